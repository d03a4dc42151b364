import { type Config, DEFAULT_GROUPS, OPT_IN_GROUPS } from '../../session/config.js';
import { DEFAULT_REPLY_BUDGET } from '../../session/reply-budget.js';
import { messageOf, UsageError } from '../../common/errors.js';
import { didYouMean } from '../../support/nearest.js';
import { userFolders } from '../../support/files/user-folders.js';
import { flagOf, type SettingName, SETTINGS, type Settings } from './table.js';

/** Settings from all their sources, and the file that some came from. */
export type LayeredSettings = Settings & Pick<Config, 'configFile'>;

/** Checks raw values by setting name. `label` gives a name as the user wrote it, for errors. */
export function readSettings(raw: object, label: (name: string) => string = flagOf, base = process.cwd()): Settings {
  const given = Object.entries(raw).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([name, value]) => {
      if (!Object.hasOwn(SETTINGS, name)) {
        throw new UsageError(`${label(name)} is not a setting.${didYouMean(name, Object.keys(SETTINGS))}`);
      }
      try {
        return [name, SETTINGS[name as SettingName].read(value, base)];
      } catch (error) {
        throw new UsageError(`${label(name)}: ${messageOf(error)}`);
      }
    }),
  );
}

/** Fills in the defaults and refuses settings that contradict one another. */
export function resolveConfig(settings: LayeredSettings): Config {
  checkCombination(settings);
  const {
    caps = [],
    disableCaps = [],
    unsafe,
    toolModule,
    allowedRoot,
    bridge,
    bridges,
    onionPort,
    ...rest
  } = settings;
  const { lab: _lab, transport: _transport, ...same } = rest;
  return {
    slim: false,
    ...DEFAULT_REPLY_BUDGET,
    ...(settings.maxReplyChars !== undefined && { replyUnit: 'characters' }),
    callTimeout: 50,
    logLevel: 'info',
    headless: false,
    driver: 'auto',
    profileMode: 'ephemeral',
    securityLevel: 'standard',
    outputDir: userFolders().output,
    allowUnrestrictedFileAccess: false,
    allowedHosts: [],
    blockedHosts: [],
    onionOnly: false,
    ephemeralTor: false,
    revealGuards: false,
    checkUrl: 'https://check.torproject.org/',
    ...same,
    groups: [
      ...DEFAULT_GROUPS.filter((name) => !disableCaps.includes(name)),
      ...OPT_IN_GROUPS.filter((name) => caps.includes(name) || (unsafe && name === 'unsafe')),
    ],
    toolModules: toolModule ?? [],
    allowedRoots: allowedRoot ?? [],
    bridgeLines: bridge ?? [],
    builtInBridges: bridges,
    onionPorts: onionPort ?? [],
  };
}

function checkCombination(settings: Settings): void {
  const { profileMode, profilePath, socksPort, controlPort, torSocks, torControl, allowedHosts } = settings;
  const isSet = (name: SettingName): boolean => [settings[name] ?? []].flat().some(Boolean);
  const refuseBeside = (name: SettingName, others: SettingName[]): void => {
    const other = others.find(isSet);
    if (isSet(name) && other) throw new UsageError(`${flagOf(name)} cannot be used with ${flagOf(other)}.`);
  };
  if (profileMode === 'persistent' && !profilePath)
    throw new UsageError('--profile-mode persistent needs --profile-path.');
  if (socksPort && socksPort === controlPort) throw new UsageError('--socks-port and --control-port must differ.');
  if (torControl && !torSocks) throw new UsageError('--tor-control needs --tor-socks.');
  // Read as "no limit", an empty list would do the opposite of what it says.
  if (allowedHosts?.length === 0) throw new UsageError('--allowed-hosts names no host. Leave it out to allow all.');
  refuseBeside('torSocks', ['socksPort', 'controlPort', 'torrc', 'bridge', 'bridges', 'lab']);
  refuseBeside('lab', ['bridges']);
}
