import { siteOf } from '../gecko/first-party.js';
import { service } from '../gecko/gecko.js';
import { type Route, routeOf } from '../gecko/routes.js';

export type PrefValue = string | number | boolean | null;

declare const Services: {
  prefs: Record<'PREF_BOOL' | 'PREF_INT' | 'PREF_STRING', number> & {
    getPrefType(name: string): number;
    getBoolPref(name: string): boolean;
    getIntPref(name: string): number;
    getStringPref(name: string): string;
  };
};

/** The proxy route that each URL would get as a top-level page. Nothing is sent. */
export function routesOf(urls: string[]): Promise<(Route | null)[]> {
  return Promise.all(urls.map((url) => routeOf(url, siteOf(new URL(url).hostname))));
}

/** The values in force, with null for a pref that this build lacks. */
export function readPrefs(names: string[]): Record<string, PrefValue> {
  const { prefs } = Services;
  const read = (name: string): PrefValue => {
    const type = prefs.getPrefType(name);
    if (type === prefs.PREF_BOOL) return prefs.getBoolPref(name);
    if (type === prefs.PREF_INT) return prefs.getIntPref(name);
    return type === prefs.PREF_STRING ? prefs.getStringPref(name) : null;
  };
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

export function certificateState(): { checksOff: boolean; exceptions: number } {
  const overrides = service('@mozilla.org/security/certoverride;1', 'nsICertOverrideService') as {
    securityCheckDisabled: boolean;
    getOverrides(): unknown[];
  };
  return { checksOff: overrides.securityCheckDisabled, exceptions: overrides.getOverrides().length };
}
