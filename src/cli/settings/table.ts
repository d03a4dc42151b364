import { DEFAULT_GROUPS, OPT_IN_GROUPS } from '../../session/config.js';
import * as read from './values.js';

export interface Setting<Value> {
  section: string;
  help: string;
  /** The value's name in the help. A switch has none. */
  placeholder?: string;
  /** The flag may be given several times, and its values add up. */
  repeatable?: boolean;
  read: read.Reader<Value>;
}

function section(
  name: string,
): <Value>(placeholder: string | undefined, reader: read.Reader<Value>, help: string) => Setting<Value> {
  return (placeholder, reader, help) => ({ section: name, placeholder, read: reader, help });
}

function repeatable<Value>(setting: Setting<Value[]>): Setting<Value[]> {
  return { ...setting, repeatable: true };
}

const SWITCH = undefined;
const browser = section('Browser');
const tools = section('Tools');
const guards = section('Files and guards');
const tor = section('Tor');
const server = section('Server');

/** Every setting, under its flag's name in camelCase. Flags, variables, the config file and the library all read this. */
export const SETTINGS = {
  tbbRoot: browser('DIR', read.path, 'Tor Browser folder (default: TBB_ROOT, then the usual places)'),
  headless: browser(SWITCH, read.boolean, 'show no window (the default when there is no display)'),
  sandbox: browser(SWITCH, read.boolean, 'keep even an exploited browser from your network and files (Linux)'),
  securityLevel: browser('LEVEL', read.oneOf(['standard', 'safer', 'safest']), 'standard (default), safer or safest'),
  profileMode: browser('MODE', read.oneOf(['ephemeral', 'persistent']), 'ephemeral (default) or persistent'),
  profilePath: browser('DIR', read.path, 'folder of the persistent profile'),
  storageState: browser('FILE', read.existing('file'), 'logins to start with: a storage state or cookies.txt'),
  driver: browser(
    'LINK',
    read.oneOf(['auto', 'geckodriver', 'marionette']),
    'auto (default), geckodriver or marionette',
  ),
  geckodriverPath: browser('FILE', read.existing('file'), 'geckodriver to use'),

  caps: repeatable(
    tools(
      'LIST',
      read.commaList(read.oneOf([...OPT_IN_GROUPS, ...DEFAULT_GROUPS])),
      `groups to add: ${OPT_IN_GROUPS.join(', ')}`,
    ),
  ),
  disableCaps: repeatable(
    tools('LIST', read.commaList(read.oneOf(DEFAULT_GROUPS)), `default groups to drop: ${DEFAULT_GROUPS.join(', ')}`),
  ),
  unsafe: tools(SWITCH, read.boolean, 'add the unsafe group: the agent can run any code on this machine'),
  slim: tools(SWITCH, read.boolean, 'list only the everyday tools of the default groups'),
  toolModule: repeatable(tools('FILE', read.list(read.existing('file')), 'ES module that adds tools')),

  outputDir: guards('DIR', read.path, 'where files and downloads go (default: a private per-user folder)'),
  journal: guards('DIR', read.path, 'keep a record of every call here, with the hashes of saved files'),
  allowedRoot: repeatable(guards('DIR', read.list(read.existing('folder')), 'a further folder that tools may read')),
  allowUnrestrictedFileAccess: guards(SWITCH, read.boolean, 'let tools read and write anywhere'),
  allowedHosts: repeatable(guards('LIST', read.commaList(read.host), 'reach only these hosts and their subdomains')),
  blockedHosts: repeatable(guards('LIST', read.commaList(read.host), 'never reach these hosts or their subdomains')),
  onionOnly: guards(SWITCH, read.boolean, 'reach only onion services'),
  secrets: guards('FILE', read.existing('file'), 'dotenv file of values that the agent can type but not see'),

  bridge: repeatable(tor('LINE', read.bridgeLines, 'connect through this bridge')),
  bridges: tor('KIND', read.oneOf(['obfs4', 'snowflake', 'meek']), 'use built-in bridges: obfs4, snowflake or meek'),
  torrc: tor('FILE', read.existing('file'), 'extra torrc lines'),
  socksPort: tor('PORT', read.port, "tor's SOCKS port (default: a free one)"),
  controlPort: tor('PORT', read.port, "tor's control port (default: a free one)"),
  torSocks: tor('ADDRESS', read.endpoint, 'SOCKS address of a running tor to use: host:port or unix:PATH'),
  torControl: tor('ADDRESS', read.endpoint, "that tor's control address"),
  torControlPassword: tor('TEXT', read.verbatim, 'its password; safer in the config file or a variable'),
  ephemeralTor: tor(SWITCH, read.boolean, 'keep no tor state: new guards and a slow start each time'),
  revealGuards: tor(SWITCH, read.boolean, 'show the first hop in replies, which can identify you'),
  onionAuthDir: tor('DIR', read.existing('folder'), 'folder of .auth_private keys for protected onions'),
  onionPort: repeatable(tor('PORT', read.commaList(read.port), 'local port that onion-service may publish')),
  checkUrl: tor('URL', read.webUrl, 'page for tor_check_identity (default: check.torproject.org)'),

  lab: server(SWITCH, read.boolean, 'use an offline practice network, with no anonymity'),
  prestart: server(SWITCH, read.boolean, 'start tor and the browser with the client, which connects to Tor unasked'),
  ocrLanguages: server(
    'DIR',
    read.existing('folder'),
    'folder of Tesseract .traineddata files, for scans not in English',
  ),
  maxReplyChars: server('N', read.integer(2000, 10_000_000), 'longest reply, in characters (default: 40000 bytes)'),
  callTimeout: server('SECONDS', read.integer(1, 3600), 'longest call (default: 50, as clients hang up at 60)'),
  logLevel: server(
    'LEVEL',
    read.oneOf(['debug', 'info', 'warning', 'error']),
    'debug, info (default), warning or error',
  ),
  transport: server('NAME', read.oneOf(['stdio']), 'stdio, the only one'),
};

export type SettingName = keyof typeof SETTINGS;

/** Settings as the user gave them, each one checked; what they left out is absent. */
export type Settings = { [Name in SettingName]?: ReturnType<(typeof SETTINGS)[Name]['read']> };

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
