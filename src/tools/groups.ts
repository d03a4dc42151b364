import type { GroupName } from '../session/config.js';
import type { GroupModule } from './define.js';

export interface Group {
  summary: string;
  /** What turning it on gives up in anonymity or safety. */
  warning?: string;
  /** A group that is off is never loaded. */
  load: () => Promise<GroupModule>;
}

export const GROUPS = {
  core: {
    summary: 'Navigate, read and operate pages; tabs, frames, downloads and files',
    load: () => import('./core/index.js'),
  },
  state: { summary: 'Cookies, web storage and saved logins', load: () => import('./state/index.js') },
  extract: { summary: 'Text, articles, links, forms, tables and search', load: () => import('./extract/index.js') },
  diagnostics: {
    summary: 'Console, versions, settings and the anonymity audit',
    load: () => import('./diagnostics/index.js'),
  },
  tor: { summary: "tor's status, circuits and identity", load: () => import('./tor/index.js') },
  'network-observe': { summary: 'The log of requests', load: () => import('./network-observe/index.js') },
  vision: {
    summary: 'Mouse and keyboard by coordinates; window size',
    warning: 'A resized window is rarer than the default one, and sites can see its size.',
    load: () => import('./vision/index.js'),
  },
  pdf: { summary: 'Save a page as PDF', load: () => import('./pdf/index.js') },
  highlight: { summary: 'Mark elements in screenshots', load: () => import('./highlight/index.js') },
  'tor-routing': {
    summary: 'Choose or exclude exits',
    warning: "Pinned exits make this client's traffic easier to tell from other Tor users'.",
    load: () => import('./tor-routing/index.js'),
  },
  'http-over-tor': {
    summary: 'HTTP requests through tor without the browser',
    warning: 'Sites see a TLS client that is not Tor Browser on these requests.',
    load: () => import('./http-over-tor/index.js'),
  },
  'onion-service': {
    summary: 'Publish a local port as an onion service',
    warning: 'The agent can open the ports named with --onion-port to anyone who learns the address.',
    load: () => import('./onion-service/index.js'),
  },
  'helper-extension': {
    summary: 'Capture bodies, add init scripts, mock and rewrite requests',
    warning: 'An extension can read and change all traffic, and sites can notice routes and init scripts.',
    load: () => import('./helper-extension/index.js'),
  },
  'proxy-intercept': {
    summary: 'Record, save and replay decrypted traffic',
    warning: 'Plaintext is visible to this process, and sites see a TLS client that is not Tor Browser.',
    load: () => import('./proxy-intercept/index.js'),
  },
  unsafe: {
    summary: 'Run privileged browser code, Node code and raw tor commands',
    warning: 'The agent, and any page that persuades it, can run code on this machine and connect outside Tor.',
    load: () => import('./unsafe/index.js'),
  },
} satisfies Record<GroupName, Group>;

export function groupNamed(name: GroupName): Group {
  return GROUPS[name];
}
