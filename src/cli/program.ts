import { Command, CommanderError, Help, Option } from 'commander';
import { codeOf, messageOf, UsageError } from '../common/errors.js';
import { didYouMean } from '../support/nearest.js';
import { packageVersion } from '../support/files/package-files.js';
import { collapseSpace } from '../common/text.js';
import { addSettingFlags } from './settings/flags.js';
import { settingsFrom } from './settings/layers.js';
import { addSetupCommands } from './setup/commands.js';
import { addVerifyCommand } from './verify/command.js';

function buildProgram(): Command {
  const program = new Command('torbrowser-mcp')
    .description('Lets an AI agent drive Tor Browser and control its tor. With no command, serves MCP on stdio.')
    .usage('[command] [options]')
    .version(packageVersion, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .configureHelp({ subcommandTerm: (command) => command.name(), formatHelp: withCommandsFirst })
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: () => undefined });

  addSetupCommands(program);
  addVerifyCommand(program);
  program
    .command('search')
    .description('search the text of a collection, a folder or a file, with no tor and no browser')
    .argument('<DIR>', 'a collection, a folder or a file')
    .argument('<QUERY...>', 'words, "a phrase", prefix*, OR, -word')
    .addOption(new Option('--order <ORDER>', 'best first, or as crawled').choices(['rank', 'crawl']).default('rank'))
    // A word to exclude looks like an option.
    .allowUnknownOption()
    .action(async (place: string, words: string[], { order }: { order: 'rank' | 'crawl' }) => {
      process.exitCode = await (await import('./search.js')).runSearch(place, words, order);
    });
  addSettingFlags(
    program
      .command('doctor')
      .description('test this install from the files to a page through Tor; the output is fit for a bug report')
      .option('--json', 'print one JSON object'),
  ).action(async ({ json = false, ...flags }: { json?: boolean }) => {
    const settings = settingsFrom(flags);
    await (await import('./doctor/index.js')).runDoctor(settings, json);
  });
  program
    .command('demo')
    .description('check, collect and search an onion site on the offline lab, step by step')
    .option('--headless', 'show no window')
    .action(async ({ headless }: { headless?: boolean }) => {
      await (await import('./demo.js')).runDemo(settingsFrom({}).tbbRoot, headless ? ['--headless'] : []);
    });
  program
    .command('lab')
    .description('keep the offline lab running, for several servers or test runs')
    .option('--slow', "add Tor's delays, dead onions and sites that stall")
    .action(async ({ slow }: { slow?: boolean }) => {
      await (await import('./lab.js')).keepLab(settingsFrom({}).tbbRoot, slow);
    });

  return addSettingFlags(program)
    .helpCommand('help [command]', "print a command's help")
    .allowExcessArguments()
    .hook('preSubcommand', (_program, command) => {
      if (Object.keys(program.opts()).length === 0) return;
      throw new UsageError(`Options go after the command: torbrowser-mcp ${command.name()} [options].`);
    })
    .action(async (flags: object) => {
      const [stray] = program.args;
      if (stray !== undefined) {
        throw new UsageError(
          `"${stray}" belongs to no option. Quote a value with spaces, join a list with commas, and give a switch no value.`,
        );
      }
      const settings = settingsFrom(flags);
      await (await import('./serve.js')).serve(settings);
    });
}

function withCommandsFirst(command: Command, helper: Help): string {
  const text = Help.prototype.formatHelp.call(helper, command, helper);
  return text.replace(/^(Options:[^]*)\n(Commands:[^]*)/m, '$2\n$1');
}

/** Checks the command's name before parsing, which would first complain of the options of a mistyped command. */
function checkCommand(program: Command, [first, second]: string[]): void {
  const word = first === 'help' ? second : first;
  const names = program.commands.map((command) => command.name());
  if (word === undefined || word.startsWith('-') || names.includes(word)) return;
  const hint = didYouMean(word, names) || ` The commands are ${names.join(', ')}; with none, it serves MCP.`;
  throw new UsageError(`"${word}" is not a command.${hint}`);
}

export async function runProgram(): Promise<void> {
  // Everything that we and our children write is the owner's alone.
  process.umask(0o077);
  // A reader such as `head` may leave before we have finished printing.
  process.stdout.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE') process.exitCode = 1;
  });
  try {
    const program = buildProgram();
    const words = process.argv.slice(2);
    checkCommand(program, words);
    // Left to guess, commander takes the script's path for an argument under Electron, as in Claude Desktop.
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    const usage = error instanceof CommanderError || error instanceof UsageError;
    process.stderr.write(`torbrowser-mcp: ${collapseSpace(messageOf(error)).replace(/^error: /, '')}\n`);
    process.exit(usage ? 2 : 1);
  }
}
