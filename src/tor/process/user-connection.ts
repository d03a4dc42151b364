import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Bundle } from '../../bundle/layout.js';
import { dataFolders } from '../../bundle/user-data.js';
import { messageOf, ToolError } from '../../common/errors.js';
import { readTextFile } from '../../support/files/text-file.js';
import { builtInBridges, parseBridgeLines } from './bridges.js';
import { unquote } from '../control/index.js';

export type TorOption = [name: string, value: string];
type Prefs = Map<string, string>;

const BUILT_IN_SOURCE = '0';
const PROXY_OPTIONS = ['Socks4Proxy', 'Socks5Proxy', 'HTTPSProxy'];
const SAVED_ROUTE_OPTION = /^(Socks[45]Proxy\w*|HTTPSProxy\w*|ReachableAddresses)$/i;

/** How the user's own Tor Browser reaches the network. Going direct where they chose not to could expose them. */
export class UserConnection {
  readonly #bundle: Bundle;
  readonly #profiles: Prefs[];
  readonly #torrc: TorOption[];

  constructor(bundle: Bundle) {
    this.#bundle = bundle;
    const folders = dataFolders(bundle);
    this.#profiles = readAll(folders.flatMap(prefsFiles)).map(parsePrefs);
    this.#torrc = readAll(folders.map((folder) => join(folder, 'Tor', 'torrc'))).flatMap(parseTorrc);
  }

  async bridges(): Promise<string[]> {
    const prefs = this.#profileWith('bridges');
    if (!prefs && !this.#torrc.some(([name, value]) => /^UseBridges$/i.test(name) && value === '1')) return [];
    const kind = prefs?.get('bridges.builtin_type');
    if (kind && prefs?.get('bridges.source') === BUILT_IN_SOURCE) return builtInBridges(this.#bundle, kind);
    const valuesOf = (pairs: Iterable<TorOption>, key: RegExp): string[] =>
      [...pairs].filter(([name]) => key.test(name)).map(([, value]) => value);
    const inPrefs = valuesOf(prefs ?? [], /^bridges\.bridge_strings\.\d+$/);
    const lines = inPrefs.length > 0 ? inPrefs : valuesOf(this.#torrc, /^Bridge$/i);
    if (lines.length === 0) throw unusable('it is set to use bridges, but names none. Give them with --bridge');
    return parseBridgeLines(lines);
  }

  /** The options for the user's proxy, and for the ports that their firewall allows. */
  route(): TorOption[] {
    const proxy = this.#profileWith('proxy');
    const ports = this.#profileWith('firewall')?.get('firewall.allowed_ports')?.match(/\d+/g);
    const options = proxy ? proxyOptions(proxy) : this.#torrc.filter(([name]) => SAVED_ROUTE_OPTION.test(name));
    return ports ? [...options, ['ReachableAddresses', ports.map((port) => `*:${port}`).join(',')]] : options;
  }

  #profileWith(part: string): Prefs | undefined {
    return this.#profiles.find((prefs) => prefs.get(`${part}.enabled`) === 'true');
  }
}

/** Parses a torrc just enough to tell which options are set. Continuation lines are not joined. */
export function parseTorrc(text: string): TorOption[] {
  const lines = text.matchAll(/^[ \t]*\+?(%?\w+)[ \t]+("(?:[^"\\\n]|\\.)*"|[^#\n]*)/gm);
  return Array.from(lines, ([, name = '', value = '']) => [name, unquote(value.trim())]);
}

function proxyOptions(prefs: Prefs): TorOption[] {
  const [type, address, port, username, password = ''] = ['type', 'address', 'port', 'username', 'password'].map(
    (key) => prefs.get(`proxy.${key}`),
  );
  const name = PROXY_OPTIONS[Number(type)];
  if (!name || !address || !port) throw unusable('its proxy setting is incomplete. Correct it there');
  const options: TorOption[] = [[name, `${/^[^[].*:/.test(address) ? `[${address}]` : address}:${port}`]];
  if (username && name === 'Socks5Proxy') options.push([`${name}Username`, username], [`${name}Password`, password]);
  if (username && name === 'HTTPSProxy') options.push([`${name}Authenticator`, `${username}:${password}`]);
  return options;
}

function prefsFiles(dataFolder: string): string[] {
  const folder = join(dataFolder, 'Browser');
  return existsSync(folder) ? readdirSync(folder).map((profile) => join(folder, profile, 'prefs.js')) : [];
}

function readAll(files: string[]): string[] {
  try {
    return files.filter((file) => existsSync(file)).map(readTextFile);
  } catch (error) {
    throw unusable(`they cannot be read (${messageOf(error)})`);
  }
}

function parsePrefs(text: string): Prefs {
  const lines = text.matchAll(/^user_pref\("torbrowser\.settings\.([\w.]+)",\s*(.*)\);\s*$/gm);
  return new Map(Array.from(lines, ([, name = '', value = '']) => [name, unquote(value)]));
}

function unusable(why: string): ToolError {
  return new ToolError(
    'tor_start_failed',
    `tor was not started, as Tor Browser's connection settings must hold and ${why}.`,
  );
}
