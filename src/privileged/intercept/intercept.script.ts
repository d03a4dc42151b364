import { siteOf } from '../gecko/first-party.js';
import { service } from '../gecko/gecko.js';
import { routeOf } from '../gecko/routes.js';
import type { SocksCredentials } from '../../common/socks-credentials.js';

interface CertificateStore {
  constructX509FromBase64(der: string): unknown;
  setCertTrustFromString(certificate: unknown, trust: string): void;
}

/** The certificates are held here, since their trust ends when the objects are garbage-collected. */
const held: unknown[] = [];

/** Trusts a CA for websites. Under `security.nocertdb` the certificate store is in memory, so no file learns of it. */
export function trustAuthority(derBase64: string): void {
  const store = service('@mozilla.org/security/x509certdb;1', 'nsIX509CertDB') as CertificateStore;
  held.push(store.constructX509FromBase64(derBase64));
  store.setCertTrustFromString(held.at(-1), 'C,,');
}

/** The credentials that the browser would now use for `url` on a page of `firstParty`, or else of its own site. */
export async function circuitOf(url: string, firstParty: string | null): Promise<SocksCredentials & { site: string }> {
  const site = firstParty ?? siteOf(new URL(url).hostname);
  const route = await routeOf(url, site);
  if (!route?.username) throw new Error('it has no circuit for this site');
  return { site, username: route.username, password: route.password };
}
