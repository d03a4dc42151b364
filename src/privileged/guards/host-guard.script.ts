import { HostPolicy, type HostRules } from '../../common/hosts.js';

interface Channel {
  QueryInterface(iface: unknown): Channel;
  URI: { asciiHost: string };
  proxyInfo: { type: string } | null;
  loadInfo: { loadingPrincipal: { addonId: string | null } | null };
  cancel(reason: number): void;
}

declare const Ci: Record<'nsIHttpChannel' | 'nsIProxiedChannel', unknown>;
declare const Cr: { NS_ERROR_BLOCKED_BY_POLICY: number };
declare const Services: { obs: { addObserver(observer: (subject: Channel) => void, topic: string): void } };

/**
 * Blocks forbidden hosts in the parent process, at a stage that every request passes before it connects. That includes
 * each hop of a redirect, and a WebSocket's handshake.
 */
export function enforce(rules: HostRules): void {
  const policy = new HostPolicy(rules);
  // These globals are read now, since their window can be closed while the browser runs on.
  const { nsIHttpChannel, nsIProxiedChannel } = Ci;
  const blocked = Cr.NS_ERROR_BLOCKED_BY_POLICY;

  Services.obs.addObserver((subject) => {
    const channel = subject.QueryInterface(nsIHttpChannel);
    let permitted = false;
    try {
      const host = channel.URI.asciiHost;
      permitted =
        !policy.forbiddenBy(host.includes(':') ? `[${host}]` : host) ||
        isBridgeRequest(channel.QueryInterface(nsIProxiedChannel));
    } finally {
      if (!permitted) channel.cancel(blocked);
    }
  }, 'http-on-before-connect');
}

/** Only the helper extension is given a route past the proxy, and only to its bridge. */
function isBridgeRequest({ URI, proxyInfo, loadInfo }: Channel): boolean {
  return URI.asciiHost === '127.0.0.1' && !proxyInfo && Boolean(loadInfo.loadingPrincipal?.addonId);
}
