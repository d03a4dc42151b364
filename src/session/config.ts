import type { BrowserSettings } from '../browser/launch/plan.js';
import type { HostRules } from '../common/hosts.js';
import type { LogLevel } from '../support/log.js';
import type { TorSettings } from '../tor/settings.js';

export const DEFAULT_GROUPS = ['core', 'state', 'extract', 'diagnostics', 'tor', 'network-observe'] as const;
export const OPT_IN_GROUPS = [
  'vision',
  'pdf',
  'archive',
  'highlight',
  'tor-routing',
  'http-over-tor',
  'onion-service',
  'helper-extension',
  'proxy-intercept',
  'unsafe',
] as const;

export type GroupName = (typeof DEFAULT_GROUPS)[number] | (typeof OPT_IN_GROUPS)[number];

/** The validated settings of one session. Paths are absolute. `cli/settings/table.ts` describes each. */
export interface Config extends BrowserSettings, TorSettings, HostRules {
  groups: readonly GroupName[];
  slim: boolean;
  toolModules: string[];
  ocrLanguages?: string;
  /** The longest reply, in `replyUnit`. No reply has more characters than this in either unit. */
  maxReplyChars: number;
  /** The unit is bytes of UTF-8, unless the user has set `maxReplyChars`. */
  replyUnit: 'bytes' | 'characters';
  /** Seconds that a call may take unless its own `timeout` asks for more. */
  callTimeout: number;
  /** Start tor and the browser when a client connects. */
  prestart?: boolean;
  logLevel: LogLevel;
  configFile?: string;

  tbbRoot?: string;
  securityLevel: 'standard' | 'safer' | 'safest';
  storageState?: string;

  outputDir: string;
  journal?: string;
  allowedRoots: string[];
  allowUnrestrictedFileAccess: boolean;
  secrets?: string;

  onionPorts: number[];
  checkUrl: string;
}
