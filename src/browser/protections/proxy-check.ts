import { fileURLToPath } from 'node:url';
import { ToolError } from '../../common/errors.js';
import type { SocksEndpoint } from '../../tor/socks.js';
import type { Browser } from '../browser.js';
import type { ChromeCall } from '../core/chrome-scripts.js';
import type * as ProtectionsScript from '../../privileged/guards/protections.script.js';
import type { Route } from '../../privileged/gecko/routes.js';

/** One URL of each kind that proxy settings can treat apart. The browser is only asked about them. */
const REQUESTS = {
  'HTTPS sites': 'https://first.invalid/',
  'HTTP sites': 'http://second.invalid/',
  'onion services': 'http://third.onion/',
  'names without a dot': 'http://intranet/',
  'IP addresses': 'https://192.0.2.1/',
  localhost: 'http://localhost/',
  'loopback addresses': 'http://127.0.0.1/',
};
/** With either of these, the browser's own requests may go round the proxy. */
const BYPASS_PREFS = ['network.proxy.failover_direct', 'network.proxy.allow_bypass'];

/** What is wrong, each as a clause that holds no address. */
export type RoutingFaults = Record<'proxy' | 'dns' | 'isolation', string[]>;

export function protectionsOf(browser: Browser): ChromeCall<typeof ProtectionsScript> {
  return browser.chromeScript('protections');
}

/** Asks the browser's proxy service, since a policy, an add-on or a filter can overrule the prefs. */
export async function routingFaults(browser: Browser): Promise<RoutingFaults> {
  const routes = await protectionsOf(browser)('routesOf', Object.values(REQUESTS));
  const prefs = await protectionsOf(browser)('readPrefs', [...BYPASS_PREFS, 'network.proxy.no_proxies_on']);
  const where = (isFaulty: (route: Route | undefined) => boolean, fault: string): string[] => {
    const kinds = Object.keys(REQUESTS).filter((_kind, index) => isFaulty(routes[index] ?? undefined));
    if (kinds.length === 0) return [];
    return [`${kinds.length === routes.length ? 'all requests' : `requests to ${kinds.join(', ')}`} ${fault}`];
  };
  const [first, second] = routes;
  return {
    proxy: [
      ...where((route) => !route || !leadsTo(route, browser.plan.socks), 'would not go to tor'),
      ...where((route) => route?.hasFallback === true, 'would take another way if tor failed'),
      ...Object.keys(prefs).flatMap((name) => (prefs[name] ? [`${name} lets requests go round tor`] : [])),
    ],
    dns: where((route) => !route?.resolvesNames, 'would have their names looked up outside tor'),
    isolation:
      first?.username && second?.username && first.username !== second.username
        ? []
        : ['two sites would get the same SOCKS credentials, and so could share a circuit'],
  };
}

/** Throws unless every request of this browser, and its DNS lookup, would go to tor. */
export async function checkProxy(browser: Browser): Promise<void> {
  const { proxy, dns } = await routingFaults(browser);
  const faults = proxy.length > 0 ? proxy : dns;
  if (faults.length === 0) return;
  throw new ToolError(
    'proxy_check_failed',
    `The browser was closed before any page loaded, because ${faults.join('; ')}. A policy, an autoconfig file or an add-on overrides its proxy: the user should reinstall Tor Browser or use a new profile.`,
  );
}

function leadsTo({ type, host, port }: Route, socks: SocksEndpoint): boolean {
  if (type !== 'socks') return false;
  if ('path' in socks) return host.startsWith('file:///') && fileURLToPath(host) === socks.path;
  return host === socks.host && port === socks.port;
}
