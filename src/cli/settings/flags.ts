import { type Command, Option } from 'commander';
import { flagOf, SETTINGS } from './table.js';

const LAYERS_HELP = `
Settings come from the --config file, then from variables, then from flags, each
overriding the last. --max-reply-chars is "maxReplyChars" in the file and
TORBROWSER_MCP_MAX_REPLY_CHARS as a variable. Every switch has a --no- form,
such as --no-headless.`;

/** Gives a command a flag for each setting, and `--config`. `settingsFrom` reads what they parse to. */
export function addSettingFlags(command: Command): Command {
  command.option('--config <FILE>', 'JSON file of settings');
  for (const [name, { placeholder, help, repeatable, section }] of Object.entries(SETTINGS)) {
    const flags = placeholder ? `${flagOf(name)} <${placeholder}>` : flagOf(name);
    const option = new Option(flags, repeatable && placeholder !== 'LIST' ? `${help}; repeatable` : help);
    if (repeatable) option.argParser((value: string, earlier: string[] | undefined) => [...(earlier ?? []), value]);
    command.addOption(option.helpGroup(`${section}:`));
    if (!placeholder) command.addOption(new Option(negatedFlagOf(name)).hideHelp());
  }
  return command.addHelpText('after', LAYERS_HELP);
}

export function negatedFlagOf(name: string): string {
  return flagOf(name).replace('--', '--no-');
}
