import type { BrowserCookie } from '../../tor/http/cookies.js';
import { attributesOf, siteOf } from './first-party.js';
import { importModule, service } from './gecko.js';

export { siteOf };

interface Isolator {
  newCircuitForDomain?(domain: string): void;
  clearIsolation?(): void;
}

interface GeckoCookie {
  name: string;
  value: string;
  host: string;
  path: string;
  isSecure: boolean;
  sameSite: number;
  expiry: number;
}

declare const Ci: { nsIClearDataService: Record<'CLEAR_ALL' | 'CLEAR_PASSWORDS', number> };
declare const Services: {
  obs: { notifyObservers(subject: null, topic: string): void };
  clearData: { deleteData(flags: number, callback: { onDataDeleted(failedFlags: number): void }): void };
  cookies: { getCookiesWithOriginAttributes(pattern: string, host: string): GeckoCookie[] };
};

const SAME_SITE: Partial<Record<number, string>> = { 1: 'lax', 2: 'strict' };
/** Some engines count a cookie's expiry in seconds and some in milliseconds. As seconds, this is in the year 5138. */
const LATEST_SECONDS = 1e11;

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
  // First, so that no answer still on its way can set a cookie afterwards.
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

/** The live cookies that the browser would consider for a top-level request to `site`. */
export function cookiesOf(site: string): BrowserCookie[] {
  const live = ({ expiry }: GeckoCookie): boolean => (expiry > LATEST_SECONDS ? expiry : expiry * 1000) > Date.now();
  return Services.cookies
    .getCookiesWithOriginAttributes(JSON.stringify({ ...attributesOf(site), userContextId: 0, partitionKey: '' }), site)
    .filter(live)
    .map(({ name, value, host, path, isSecure, sameSite }) => ({
      ...{ name, value, domain: host, path },
      ...{ secure: isSecure, sameSite: SAME_SITE[sameSite] },
    }));
}

function notify(topic: string): void {
  Services.obs.notifyObservers(null, topic);
}
