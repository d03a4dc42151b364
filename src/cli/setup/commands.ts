import type { Command } from 'commander';
import { addSettingFlags } from '../settings/flags.js';
import type { InstallFlags } from './install.js';

/** The commands that take a user from nothing to a working client entry. */
export function addSetupCommands(program: Command): void {
  program
    .command('install')
    .description('fetch, verify and unpack Tor Browser, or update it (Linux)')
    .option('--proxy <URL>', 'download through a socks5:// or http:// proxy (default: HTTPS_PROXY or ALL_PROXY)')
    .option('--mirror <URL>', 'take the archive from this copy of dist.torproject.org/torbrowser')
    .option('--from <FILE>', 'install this archive, which has its signature beside it as FILE.asc')
    .option('--key <FILE>', 'read the signing key from a file; it must still be the pinned key')
    .option('--release <VERSION>', 'install this version, without asking which is current')
    .option('--allow-downgrade', 'replace a newer install')
    .action(async (flags: InstallFlags) => {
      await (await import('./install.js')).runInstall(flags);
    });
  const config = program
    .command('config')
    .description('print the entry for claude-desktop, claude-code, codex, cursor, gemini or vscode')
    .usage('<client> [options]')
    .argument('[client]', 'the MCP client; the options go into its entry')
    .action(async (client: string | undefined, flags: object) => {
      (await import('./client-entry.js')).printClientEntry(client, flags);
    });
  addSettingFlags(config);
}
