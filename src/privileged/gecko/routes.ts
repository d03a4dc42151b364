import { attributesOf, type OriginAttributes } from './first-party.js';
import { importModule, service } from './gecko.js';

const PROXY_RESOLVES_HOST = 1;

interface Channel {
  loadInfo: { originAttributes: OriginAttributes };
}

interface ProxyInfo {
  type: string;
  host: string;
  port: number;
  flags: number;
  username: string;
  password: string;
  failoverProxy: ProxyInfo | null;
}

interface ProxyService {
  asyncResolve(
    channel: Channel,
    flags: number,
    callback: { onProxyAvailable(request: unknown, channel: Channel, proxy: ProxyInfo | null): void },
  ): void;
}

export interface Route extends Pick<ProxyInfo, 'type' | 'host' | 'port' | 'username' | 'password'> {
  resolvesNames: boolean;
  hasFallback: boolean;
}

/** The proxy that a request for `url` on a page of `site` would get, after every filter. Null is a direct connection. */
export function routeOf(url: string, site: string): Promise<Route | null> {
  const { NetUtil } = importModule('resource://gre/modules/NetUtil.sys.mjs') as {
    NetUtil: { newChannel(options: object): Channel };
  };
  // The channel is never opened. It only puts the question to the domain isolator, whose own methods are private.
  const channel = NetUtil.newChannel({ uri: url, loadUsingSystemPrincipal: true });
  channel.loadInfo.originAttributes = attributesOf(site);
  const proxies = service('@mozilla.org/network/protocol-proxy-service;1', 'nsIProtocolProxyService') as ProxyService;
  return new Promise((resolve) => {
    proxies.asyncResolve(channel, 0, {
      onProxyAvailable: (_request, _channel, proxy) => resolve(proxy && describe(proxy)),
    });
  });
}

function describe({ type, host, port, username, password, flags, failoverProxy }: ProxyInfo): Route {
  const resolvesNames = (flags & PROXY_RESOLVES_HOST) !== 0;
  return { type, host, port, username, password, resolvesNames, hasFallback: failoverProxy !== null };
}
