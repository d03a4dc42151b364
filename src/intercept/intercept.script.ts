import { attributesOf, type OriginAttributes, siteOf } from '../browser/chrome/first-party.js';
import { importModule, service } from '../browser/chrome/gecko.js';
import type { SocksCredentials } from '../tor/socks.js';

interface CertificateStore {
  constructX509FromBase64(der: string): unknown;
  setCertTrustFromString(certificate: unknown, trust: string): void;
}

interface Channel {
  loadInfo: { originAttributes: OriginAttributes };
}

interface ProxyService {
  asyncResolve(
    channel: Channel,
    flags: number,
    callback: { onProxyAvailable(request: unknown, channel: Channel, proxy: SocksCredentials | null): void },
  ): void;
}

/** The trust ends when the certificate object is collected. */
const held: unknown[] = [];

/** Trusts a CA for websites. Under `security.nocertdb` the certificate store is in memory, so no file learns of it. */
export function trustAuthority(derBase64: string): void {
  const store = service('@mozilla.org/security/x509certdb;1', 'nsIX509CertDB') as CertificateStore;
  held.push(store.constructX509FromBase64(derBase64));
  store.setCertTrustFromString(held.at(-1), 'C,,');
}

/** The credentials that the browser would now use for `url` on a page of `firstParty`, or else of its own site. */
export function circuitOf(url: string, firstParty: string | null): Promise<SocksCredentials & { site: string }> {
  const site = firstParty ?? siteOf(new URL(url).hostname);
  const { NetUtil } = importModule('resource://gre/modules/NetUtil.sys.mjs') as {
    NetUtil: { newChannel(options: object): Channel };
  };
  // The channel is never opened. It only puts the question to the domain isolator, whose own methods are private.
  const channel = NetUtil.newChannel({ uri: url, loadUsingSystemPrincipal: true });
  channel.loadInfo.originAttributes = attributesOf(site);
  const proxies = service('@mozilla.org/network/protocol-proxy-service;1', 'nsIProtocolProxyService') as ProxyService;
  return new Promise((resolve, reject) => {
    proxies.asyncResolve(channel, 0, {
      onProxyAvailable(_request, _channel, proxy) {
        if (proxy?.username) resolve({ site, username: proxy.username, password: proxy.password });
        else reject(new Error('it has no circuit for this site'));
      },
    });
  });
}
