import { delimiter } from 'node:path';
import { UsageError } from '../../common/errors.js';
import { didYouMean } from '../../support/nearest.js';
import { resolveTypedPath } from '../../support/files/user-folders.js';
import { readConfigFile } from './config-file.js';
import { type LayeredSettings, readSettings } from './resolve-config.js';
import { flagOf, type Setting, SETTINGS, type Settings } from './table.js';

const PREFIX = 'TORBROWSER_MCP_';
const CONFIG_VARIABLE = `${PREFIX}CONFIG`;
/**
 * The checkbox in the MCP bundle's form sets this. It says "false" when nobody has touched it, so only "true" counts.
 */
const HEADLESS_CHECKBOX = `${PREFIX}FORM_HEADLESS`;

export function variableOf(name: string): string {
  return PREFIX + flagOf(name).slice(2).replaceAll('-', '_').toUpperCase();
}

/** The settings of a parsed command line, over those of the environment, over those of the config file. */
export function settingsFrom(flags: object, env: NodeJS.ProcessEnv = process.env): LayeredSettings {
  const { configFile, ...overFile } = settingsOverFile(flags, env);
  return configFile === undefined ? overFile : { ...override(readConfigFile(configFile), overFile), configFile };
}

/** What the variables and flags say, with the config file named but not read. */
export function settingsOverFile(flags: object, env: NodeJS.ProcessEnv = process.env): LayeredSettings {
  const { config = env[CONFIG_VARIABLE]?.trim() || undefined, ...rest }: { config?: string } = flags;
  if (config?.trim() === '') throw new UsageError('--config names no file.');
  const tbbRoot = readSettings({ tbbRoot: env.TBB_ROOT?.trim() || undefined }, () => 'TBB_ROOT');
  const checked: Settings = env[HEADLESS_CHECKBOX] === 'true' ? { headless: true } : {};
  const settings = [tbbRoot, checked, readVariables(env), readSettings(rest)].reduce(override);
  return config === undefined ? settings : { ...settings, configFile: resolveTypedPath(config) };
}

function override(lower: Settings, higher: Settings): Settings {
  // The unsafe group has two ways in, and turning it off must close both.
  const caps = higher.unsafe === false ? lower.caps?.filter((name) => name !== 'unsafe') : undefined;
  return { ...lower, ...(caps && { caps }), ...higher };
}

function readVariables(env: NodeJS.ProcessEnv): Settings {
  const known = new Map(Object.entries(SETTINGS).map((entry) => [variableOf(entry[0]), entry]));
  const raw: Record<string, unknown> = {};
  for (const [variable, value] of Object.entries(env)) {
    if (variable === CONFIG_VARIABLE || variable === HEADLESS_CHECKBOX) continue;
    if (!variable.toUpperCase().startsWith(PREFIX) || !value?.trim()) continue;
    const entry = known.get(variable.toUpperCase());
    if (!entry) {
      const endings = [...known.keys(), CONFIG_VARIABLE].map((name) => name.slice(PREFIX.length));
      // The names are compared without their shared prefix, which would make every name look similar.
      const hint = didYouMean(variable.slice(PREFIX.length), endings).replace('mean ', `mean ${PREFIX}`);
      throw new UsageError(`The variable ${variable} is not a setting.${hint}`);
    }
    raw[entry[0]] = valuesIn(value, entry[1]);
  }
  return readSettings(raw, variableOf);
}

/** A variable stands for a repeated flag with one value a line, or with paths joined as in PATH. */
function valuesIn(text: string, setting: Setting<unknown>): string | string[] {
  if (!setting.repeatable) return text;
  const holdsPaths = setting.placeholder === 'FILE' || setting.placeholder === 'DIR';
  return text
    .split('\n')
    .flatMap((line) => (holdsPaths ? line.split(delimiter) : line))
    .filter((value) => value.trim());
}
