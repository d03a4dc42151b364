import type { Command } from 'commander';
import { addSettingFlags } from './flags.js';

/** The commands that take a user from nothing to a working client entry. */
export function addSetupCommands(program: Command): void {
  const config = program
    .command('config')
    .description('print the entry for claude-desktop, claude-code, cursor or vscode')
    .usage('<client> [options]')
    .argument('[client]', 'claude-desktop, claude-code, cursor or vscode; the options go into its entry')
    .action(async (client: string | undefined, flags: object) => {
      (await import('./client-entry.js')).printClientEntry(client, flags);
    });
  addSettingFlags(config);
}
