import { Command, CommanderError } from 'commander';
import { messageOf, UsageError } from '../support/errors.js';
import { packageVersion } from '../support/package-files.js';
import { collapseSpace } from '../support/text.js';
import { addSettingFlags, settingsFrom } from './flags.js';

function buildProgram(): Command {
  const program = new Command('torbrowser-mcp')
    .description('Lets an AI agent drive Tor Browser and control its tor. With no command, serves MCP on stdio.')
    .version(packageVersion, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: () => undefined });

  addSettingFlags(program).action(async (flags: object) => {
    const settings = settingsFrom(flags);
    await (await import('./serve.js')).serve(settings);
  });
  program
    .command('demo')
    .description('browse an onion site on the offline lab through MCP, step by step')
    .option('--headless', 'show no window')
    .action(async ({ headless }: { headless?: boolean }) => {
      await (await import('./demo.js')).runDemo(settingsFrom({}).tbbRoot, headless ? ['--headless'] : []);
    });
  program
    .command('lab')
    .description('keep the offline lab running, for several servers or test runs')
    .action(async () => {
      await (await import('./lab.js')).keepLab(settingsFrom({}).tbbRoot);
    });
  return program;
}

export async function runProgram(): Promise<void> {
  // Everything that we and our children write is the owner's alone.
  process.umask(0o077);
  try {
    await buildProgram().parseAsync();
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    const usage = error instanceof CommanderError || error instanceof UsageError;
    process.stderr.write(`torbrowser-mcp: ${collapseSpace(messageOf(error)).replace(/^error: /, '')}\n`);
    process.exit(usage ? 2 : 1);
  }
}
