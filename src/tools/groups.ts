import type { GroupName } from '../session/config.js';

export interface Group {
  summary: string;
  /** What turning it on gives up in anonymity or safety. */
  warning?: string;
}

export const GROUPS = {
  core: {
    summary: 'Navigate, read and operate pages; tabs, frames, downloads and files',
  },
  state: { summary: 'Cookies, web storage and saved logins' },
  extract: { summary: 'Text, articles, links, forms, tables and search' },
  diagnostics: {
    summary: 'Console, versions, settings and the anonymity audit',
  },
  tor: { summary: "tor's status, circuits and identity" },
  'network-observe': { summary: 'The log of requests' },
  vision: {
    summary: 'Mouse and keyboard by coordinates; window size',
    warning: 'A resized window is rarer than the default one, and sites can see its size.',
  },
  pdf: { summary: 'Save a page as PDF' },
  archive: {
    summary: 'Save pages as web archives that open offline',
    warning: 'An extension sees all traffic, and the latest of it is held in memory.',
  },
  highlight: { summary: 'Mark elements in screenshots' },
  'tor-routing': {
    summary: 'Choose or exclude exits',
    warning: "Pinned exits make this client's traffic easier to tell from other Tor users'.",
  },
  'http-over-tor': {
    summary: 'HTTP requests through tor without the browser',
    warning: 'Sites see a TLS client that is not Tor Browser on these requests.',
  },
  'onion-service': {
    summary: 'Publish a local port as an onion service',
    warning: 'The agent can open the ports named with --onion-port to anyone who learns the address.',
  },
  'helper-extension': {
    summary: 'Capture bodies, add init scripts, mock and rewrite requests',
    warning: 'An extension can read and change all traffic, and sites can notice routes and init scripts.',
  },
  'proxy-intercept': {
    summary: 'Record, save and replay decrypted traffic',
    warning: 'Plaintext is visible to this process, and sites see a TLS client that is not Tor Browser.',
  },
  unsafe: {
    summary: 'Run privileged browser code, Node code and raw tor commands',
    warning: 'The agent, and any page that persuades it, can run code on this machine and connect outside Tor.',
  },
} satisfies Record<GroupName, Group>;

export function groupNamed(name: GroupName): Group {
  return GROUPS[name];
}
