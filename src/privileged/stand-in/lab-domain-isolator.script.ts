import { service, Services } from './gecko.js';

const CATCH_ALL = '--unknown--';
const CATCH_ALL_LIFE_MS = 10 * 60_000;
const RELOAD_BYPASSING_CACHE = 0x100 | 0x200;

interface OriginAttributes {
  firstPartyDomain: string;
  userContextId: number;
}

interface ProxyInfo {
  host: string;
  port: number;
  flags: number;
  failoverTimeout: number;
  failoverProxy: ProxyInfo | null;
}

interface ProxyFilter {
  applyFilter(
    channel: { loadInfo: { originAttributes: OriginAttributes } },
    proxy: ProxyInfo | null,
    callback: { onProxyFilterResult(proxy: ProxyInfo | null): void },
  ): void;
}

interface ProxyService {
  registerChannelFilter(filter: ProxyFilter, position: number): void;
  newProxyInfoWithAuth(...parts: unknown[]): ProxyInfo;
}

interface TabBrowser {
  contentPrincipal: { originAttributes: OriginAttributes };
  documentURI: { spec: string } | null;
  currentURI: unknown;
  reloadWithFlags(flags: number): void;
}

/** Gives each first party SOCKS credentials of its own, with the API and format of Tor Browser's module. */
class DomainIsolator {
  readonly #domainNonces = new Map<string, string>();
  readonly #contextNonces = new Map<number, string>();
  #catchAllSince = Date.now();

  init(): void {
    const proxies = service('@mozilla.org/network/protocol-proxy-service;1', 'nsIProtocolProxyService') as ProxyService;
    const applyFilter: ProxyFilter['applyFilter'] = (channel, proxy, callback) => {
      if (!proxy || Services.prefs.getBoolPref('extensions.torbutton.use_nontor_proxy')) {
        callback.onProxyFilterResult(proxy);
        return;
      }
      const { host, port, flags, failoverTimeout, failoverProxy } = proxy;
      const [user, password] = this.#credentials(channel.loadInfo.originAttributes);
      callback.onProxyFilterResult(
        proxies.newProxyInfoWithAuth(
          'socks',
          host,
          port,
          user,
          password,
          '',
          '',
          flags,
          failoverTimeout,
          failoverProxy,
        ),
      );
    };
    proxies.registerChannelFilter({ applyFilter }, 0);
  }

  newCircuitForBrowser(browser: TabBrowser): void {
    this.newCircuitForDomain(this.getDomainForBrowser(browser));
    browser.reloadWithFlags(RELOAD_BYPASSING_CACHE);
  }

  newCircuitForDomain(domain: string): void {
    const key = domain || CATCH_ALL;
    this.#domainNonces.delete(key);
    if (key === CATCH_ALL) this.#catchAllSince = Date.now();
  }

  clearIsolation(): void {
    this.#domainNonces.clear();
    this.#contextNonces.clear();
  }

  getDomainForBrowser(browser: TabBrowser): string {
    const onErrorPage = /^about:(neterror|certerror|httpsonlyerror)\b/.test(browser.documentURI?.spec ?? '');
    if (onErrorPage) return Services.eTLD.getSchemelessSite(browser.currentURI);
    return browser.contentPrincipal.originAttributes.firstPartyDomain;
  }

  /** Tor Browser's own module also returns no circuit while it has no control connection. */
  getCircuit(): never[] {
    return [];
  }

  #credentials({ firstPartyDomain, userContextId }: OriginAttributes): [string, string] {
    const domain = firstPartyDomain || CATCH_ALL;
    if (domain === CATCH_ALL && Date.now() - this.#catchAllSince > CATCH_ALL_LIFE_MS) this.newCircuitForDomain(domain);
    return [
      `${domain}:${userContextId}`,
      nonce(this.#domainNonces, domain) + nonce(this.#contextNonces, userContextId),
    ];
  }
}

function nonce<Key>(nonces: Map<Key, string>, key: Key): string {
  const value = nonces.get(key) ?? Services.uuid.generateUUID().toString().replace(/[{}-]/g, '');
  nonces.set(key, value);
  return value;
}

export const TorDomainIsolator = new DomainIsolator();
