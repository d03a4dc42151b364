import { importModule, service } from '../gecko/gecko.js';

export { siteOf } from '../gecko/first-party.js';

interface Isolator {
  newCircuitForDomain?(domain: string): void;
  clearIsolation?(): void;
}

declare const Ci: { nsIClearDataService: Record<'CLEAR_ALL' | 'CLEAR_PASSWORDS', number> };
declare const Services: {
  obs: { notifyObservers(subject: null, topic: string): void };
  clearData: { deleteData(flags: number, callback: { onDataDeleted(failedFlags: number): void }): void };
};

function isolator(): Isolator | undefined {
  const found = importModule(
    'resource://gre/modules/TorDomainIsolator.sys.mjs',
    'moz-src:///toolkit/components/tor-launcher/TorDomainIsolator.sys.mjs',
  ) as { TorDomainIsolator?: Isolator } | undefined;
  return found?.TorDomainIsolator;
}

/** Gives a site new SOCKS credentials. False if this browser offers no way to. */
export function renewCircuit(site: string): boolean {
  const found = isolator();
  found?.newCircuitForDomain?.(site);
  return found?.newCircuitForDomain !== undefined;
}

/**
 * Drops whatever a site could know this browser by, once its tabs are closed. Tor Browser's own New Identity cannot be
 * used, because it also replaces the window that WebDriver is attached to.
 */
export async function clearEverything(): Promise<void> {
  // Connections are cut first, so that no response still on its way can set a cookie afterwards.
  notify('net:cancel-all-connections');
  isolator()?.clearIsolation?.();
  const { CLEAR_ALL, CLEAR_PASSWORDS } = Ci.nsIClearDataService;
  const failed = await new Promise<number>((onDataDeleted) => {
    Services.clearData.deleteData(CLEAR_ALL & ~CLEAR_PASSWORDS, { onDataDeleted });
  });
  const tls = service('@mozilla.org/psm;1', 'nsINSSComponent') as { clearSSLExternalAndInternalSessionCache(): void };
  tls.clearSSLExternalAndInternalSessionCache();
  notify('browser:purge-session-history');
  // The private session's storage is kept apart, and goes only when that session ends.
  notify('last-pb-context-exited');
  if (failed !== 0) throw new Error(`some site data could not be cleared, with flags ${failed.toString(16)}`);
}

function notify(topic: string): void {
  Services.obs.notifyObservers(null, topic);
}
