// The few parts of Firefox's privileged API that the stand-in uses.

export type Prefs = Record<string, boolean | number | string>;

export interface PrefBranch {
  getBoolPref(name: string, fallback?: boolean): boolean;
  getIntPref(name: string, fallback?: number): number;
  setBoolPref(name: string, value: boolean): void;
  setIntPref(name: string, value: number): void;
  setStringPref(name: string, value: string): void;
}

interface Gecko {
  Services: {
    prefs: PrefBranch & {
      getDefaultBranch(root: string): PrefBranch;
      prefIsLocked(name: string): boolean;
      lockPref(name: string): void;
      unlockPref(name: string): void;
      addObserver(name: string, observer: () => void): void;
    };
    obs: { addObserver(observer: () => void, topic: string): void };
    env: { exists(name: string): boolean; get(name: string): string; set(name: string, value: string): void };
    io: { newURI(url: string): unknown };
    eTLD: { getSchemelessSite(uri: unknown): string };
    uuid: { generateUUID(): { toString(): string } };
  };
  Components: {
    classes: Record<string, { getService(type: unknown): unknown } | undefined>;
    interfaces: Record<string, unknown>;
  };
  ChromeUtils: { importESModule(url: string): unknown };
}

export const { Services, Components, ChromeUtils } = globalThis as unknown as Gecko;

export function service(contract: string, type: string): unknown {
  return Components.classes[contract]?.getService(Components.interfaces[type]);
}

export function setPrefs(branch: PrefBranch, prefs: Prefs): void {
  for (const [name, value] of Object.entries(prefs)) {
    if (typeof value === 'boolean') branch.setBoolPref(name, value);
    else if (typeof value === 'number') branch.setIntPref(name, value);
    else branch.setStringPref(name, value);
  }
}
