import { displayVariables } from '../../browser/launch/display.js';
import { findBundle } from '../../bundle/find.js';
import { messageOf, UsageError } from '../../common/errors.js';
import { didYouMean } from '../../support/nearest.js';
import { cliPath } from '../../support/files/package-files.js';
import { CLIENTS, type Launch } from './clients.js';
import { negatedFlagOf } from '../settings/flags.js';
import { print, printAside } from '../print.js';
import { type LayeredSettings, resolveConfig } from '../settings/resolve-config.js';
import { settingsFrom, settingsOverFile, variableOf } from '../settings/layers.js';
import { flagOf, type SettingName, SETTINGS } from '../settings/table.js';

/** The temporary folders of npx, pnpm dlx, yarn dlx and bunx. */
const THROW_AWAY_FOLDER = /[\\/](_npx|dlx(-\d+)?|bunx-[^\\/]+)[\\/]/;

/** Prints the entry alone on stdout, so that it can be piped, and what to do with it on stderr. */
export function printClientEntry(name: string | undefined, flags: object): void {
  const client = CLIENTS.get(name ?? '');
  if (!client) {
    const names = [...CLIENTS.keys()];
    throw new UsageError(`Name one of these clients: ${names.join(', ')}.${didYouMean(name ?? '', names)}`);
  }
  const all = settingsFrom(flags);
  resolveConfig(all);
  // A client starts the server in another folder and without this shell's variables, so the entry must carry them.
  const carried = settingsOverFile(flags);
  if (!all.lab) {
    try {
      const { root } = findBundle(all.tbbRoot);
      if (all.tbbRoot === undefined) carried.tbbRoot = root;
    } catch (error) {
      printAside(`Warning: ${messageOf(error)}\n`);
    }
  }
  if (THROW_AWAY_FOLDER.test(cliPath)) {
    printAside(
      'Warning: this copy runs from the cache of npx or a tool like it, and the entry stops working when that is cleared. ' +
        'For a lasting entry, install the package with `npm install --global` and run this command again.\n',
    );
  }
  const launch = launchWith(carried);
  if ([launch.command, ...launch.args, ...Object.values(launch.env ?? {})].some((text) => client.expands?.test(text))) {
    printAside(
      'Warning: a value in this entry holds a "$", which this client takes for the start of a variable. ' +
        'Put that setting in a config file, and name the file with --config.\n',
    );
  }
  printAside(`${client.advice(process.platform)}\n`);
  print(client.entry({ ...launch, display: all.headless ? {} : displayVariables() }, process.platform));
}

function launchWith({ configFile, torControlPassword, ...settings }: LayeredSettings): Launch {
  const flags = Object.entries(settings).flatMap(([name, value]) => flagsFor(name as SettingName, value));
  return {
    command: process.execPath,
    args: [cliPath, ...(configFile === undefined ? [] : ['--config', configFile]), ...flags],
    // The password goes in a variable, since other users of the machine can read a command line.
    ...(torControlPassword !== undefined && { env: { [variableOf('torControlPassword')]: torControlPassword } }),
  };
}

function flagsFor(name: SettingName, value: NonNullable<LayeredSettings[SettingName]>): string[] {
  if (typeof value === 'boolean') return [value ? flagOf(name) : negatedFlagOf(name)];
  const values = [value].flat().map(String);
  const joined = SETTINGS[name].placeholder === 'LIST' ? [values.join(',')] : values;
  return joined.flatMap((text) => [flagOf(name), text]);
}
