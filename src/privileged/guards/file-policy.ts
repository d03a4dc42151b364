// These functions are sent to other processes as source text, so they may use nothing from outside themselves.

interface Uri {
  scheme: string;
  spec: string;
  QueryInterface(iface: unknown): { innermostURI: Uri };
}

interface LoadInfo {
  triggeringPrincipal: { isSystemPrincipal: boolean; isAddonOrExpandedAddonPrincipal: boolean };
}

declare const Ci: { nsINestedURI: new () => object; nsIContentPolicy: { ACCEPT: number; REJECT_REQUEST: number } };
declare const ChromeUtils: { generateQI(interfaces: string[]): unknown };
declare const Components: {
  manager: {
    QueryInterface(iface: unknown): {
      registerFactory(id: unknown, name: string, contract: string, factory: object): void;
    };
  };
};
declare const Services: {
  appinfo: { remoteType: string; processID: number };
  uuid: { generateUUID(): unknown };
  catMan: {
    addCategoryEntry(category: string, entry: string, value: string, persist: boolean, replace: boolean): void;
  };
  cpmm: { sendSyncMessage(name: string, data: unknown): unknown[] };
};

/** Registers a content policy that asks `permits` about each local file that a page loads in this process. */
export function registerFilePolicy(permits: (url: string) => boolean): void {
  const { nsINestedURI, nsIContentPolicy, nsIComponentRegistrar } = Ci as typeof Ci & Record<string, unknown>;
  const shouldLoad = (uri: Uri, { triggeringPrincipal: asker }: LoadInfo): number => {
    // Gecko allows the load if a content policy throws, so every error must become a refusal.
    try {
      const inner = (uri as object) instanceof nsINestedURI ? uri.QueryInterface(nsINestedURI).innermostURI : uri;
      const exempt = inner.scheme !== 'file' || asker.isSystemPrincipal || asker.isAddonOrExpandedAddonPrincipal;
      return exempt || permits(inner.spec) ? nsIContentPolicy.ACCEPT : nsIContentPolicy.REJECT_REQUEST;
    } catch {
      return nsIContentPolicy.REJECT_REQUEST;
    }
  };
  const policy = {
    QueryInterface: ChromeUtils.generateQI(['nsIContentPolicy', 'nsIFactory']),
    createInstance: (): object => policy,
    shouldLoad,
    shouldProcess: () => nsIContentPolicy.ACCEPT,
  };
  const contract = '@torbrowser-mcp/file-policy;1';
  const registrar = Components.manager.QueryInterface(nsIComponentRegistrar);
  registrar.registerFactory(Services.uuid.generateUUID(), contract, contract, policy);
  Services.catMan.addCategoryEntry('content-policy', contract, contract, false, true);
}

/** `file:` pages run in a process of their own, which reads their subresources itself. It asks the parent first. */
export function guardFileProcess(register: typeof registerFilePolicy, question: string, greeting: string): void {
  if (Services.appinfo.remoteType !== 'file') return;
  register((url) => Services.cpmm.sendSyncMessage(question, url)[0] === true);
  Services.cpmm.sendSyncMessage(greeting, Services.appinfo.processID);
}
