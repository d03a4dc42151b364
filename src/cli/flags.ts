import { type Command, Option } from 'commander';
import { readSettings } from './resolve-config.js';
import { flagOf, SETTINGS, type Settings } from './settings.js';

/** Gives a command a flag for each setting. */
export function addSettingFlags(command: Command): Command {
  for (const [name, { placeholder, help, repeatable, section }] of Object.entries(SETTINGS)) {
    const flags = placeholder ? `${flagOf(name)} <${placeholder}>` : flagOf(name);
    const option = new Option(flags, repeatable && placeholder !== 'LIST' ? `${help}; repeatable` : help);
    if (repeatable) option.argParser((value: string, earlier: string[] | undefined) => [...(earlier ?? []), value]);
    command.addOption(option.helpGroup(`${section}:`));
  }
  return command;
}

/** The settings of a parsed command line, over those of the environment. */
export function settingsFrom(flags: object): Settings {
  return { ...readSettings({ tbbRoot: process.env.TBB_ROOT || undefined }, () => 'TBB_ROOT'), ...readSettings(flags) };
}
