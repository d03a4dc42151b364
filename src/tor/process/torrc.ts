import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Bundle } from '../../bundle/layout.js';
import { messageOf, ToolError } from '../../common/errors.js';
import { readFileUpTo, readTextFile } from '../../support/files/text-file.js';
import { builtInBridges, parseBridgeLines, transportOf } from './bridges.js';
import { quote } from '../control/index.js';
import type { TorSettings } from '../settings.js';
import { parseTorrc, type TorOption, UserConnection } from './user-connection.js';

const DEEPEST_INCLUDE = 8;

export interface Torrc {
  text: string;
  /** Whether the torrc names directory authorities of its own, so that tor's state is of no use on the real network. */
  testNetwork: boolean;
  /** Whether tor will choose guards from the consensus, which it does not do with bridges or with no network. */
  choosesGuards: boolean;
  /**
   * These go on the command line. On Windows, tor opens files by the system's code page, which arguments use and a
   * torrc does not.
   */
  geoipOptions: Record<string, string>;
}

/**
 * Composes all of tor's options but ports and folders. They go in a file so that bridges and passwords stay out of
 * `ps`.
 */
export async function composeTorrc(bundle: Bundle, settings: TorSettings): Promise<Torrc> {
  const extra = readSetting(settings.torrc);
  const given = optionsIn(`${readSetting(bundle.torrcDefaults)}\n${extra}`, bundle.torWorkingDir);
  const sets = (pattern: RegExp): boolean => given.some(([name, value]) => pattern.test(`${name} ${value}`));
  const testNetwork = sets(/^(TestingTorNetwork 1|(Alternate)?DirAuthority |DirServer )/i);
  const system = testNetwork ? undefined : systemWithOwnTor();
  if (system) {
    throw new ToolError(
      'tor_start_failed',
      `This is ${system.name}, which runs its own tor. Use that one: ${system.flags}.`,
    );
  }

  // The user's bridges and proxy lead to the real network, which a test network must never touch.
  const user = testNetwork ? undefined : new UserConnection(bundle);
  const bridges = parseBridgeLines(settings.bridgeLines);
  if (settings.builtInBridges) bridges.push(...(await builtInBridges(bundle, settings.builtInBridges)));
  if (bridges.length === 0 && user && !sets(/^UseBridges /i)) bridges.push(...(await user.bridges()));
  for (const transport of bridges.flatMap((line) => transportOf(line) ?? [])) {
    if (sets(new RegExp(String.raw`^ClientTransportPlugin (\S*,)?${transport}[, ]`, 'i'))) continue;
    throw new ToolError(
      'invalid_bridge',
      `This Tor Browser has no "${transport}" transport. Use another kind of bridge.`,
    );
  }

  const before: TorOption[] = [['Log', 'notice stdout']];
  if (user && !sets(/^(Socks[45]|HTTPS)Proxy /i)) before.push(...user.route());
  const after = bridges.map((line): TorOption => ['Bridge', line]);
  if (bridges.length > 0) after.push(['UseBridges', '1']);
  return {
    text: `${format(before)}${extra}\n\n${format(after)}`,
    testNetwork,
    choosesGuards: bridges.length === 0 && !sets(/^(DisableNetwork|UseBridges) 1/i),
    geoipOptions: geoipOptions(bundle, optionsIn(extra, bundle.torWorkingDir)),
  };
}

/** The bundle's files, unless the user names others. */
function geoipOptions({ geoip, geoip6 }: Bundle, usersOwn: TorOption[]): Record<string, string> {
  const taken = new Set(usersOwn.map(([name]) => name.toLowerCase()));
  const files = Object.entries({ GeoIPFile: geoip, GeoIPv6File: geoip6 });
  return Object.fromEntries(
    files.flatMap(([name, file]) => (file && !taken.has(name.toLowerCase()) ? [[name, file]] : [])),
  );
}

function format(options: TorOption[]): string {
  return options.map(([name, value]) => `${name} ${quote(value)}\n`).join('');
}

function readSetting(file: string | undefined): string {
  try {
    return file === undefined ? '' : readTextFile(file);
  } catch (error) {
    throw new ToolError('tor_start_failed', `A torrc cannot be read: ${messageOf(error)}`);
  }
}

/** The options of a torrc and of the files that it includes. A pattern counts as its whole folder. */
function optionsIn(text: string, workingDir: string, depth = 0): TorOption[] {
  return parseTorrc(text).flatMap((option) => {
    if (option[0] !== '%include' || depth === DEEPEST_INCLUDE) return [option];
    const path = resolve(workingDir, option[1].replace(/[^\\/]*[*?][^\\/]*$/, ''));
    const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
    const files = isFolder
      ? readdirSync(path)
          .filter((name) => !name.startsWith('.'))
          .map((name) => join(path, name))
      : [path];
    return files
      .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile())
      .flatMap((file) => optionsIn(readFileUpTo(file).toString(), workingDir, depth + 1));
  });
}

/** These systems send everything through their own tor, so another would be blocked or be Tor over Tor. */
export function systemWithOwnTor(root = '/'): { name: string; flags: string } | undefined {
  const has = (file: string): boolean => existsSync(join(root, file));
  if (has('usr/share/anon-ws-base-files/workstation') || has('usr/share/whonix/marker')) {
    return { name: 'Whonix', flags: '--tor-socks 127.0.0.1:9150 --tor-control 127.0.0.1:9151' };
  }
  const release = has('etc/os-release') ? readFileSync(join(root, 'etc/os-release'), 'utf8') : '';
  const isTails = /^(ID|NAME|TAILS_PRODUCT_NAME)="?tails"?$/im.test(release);
  return isTails ? { name: 'Tails', flags: '--tor-socks 127.0.0.1:9050 --tor-control 127.0.0.1:951' } : undefined;
}
