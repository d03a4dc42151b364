import type { Command } from 'commander';
import type { VerifyFlags } from './verify.js';

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description('check that a web archive, a capture, or a journal and its files have not changed')
    .argument('<PATH>', "a .wacz file, a capture's manifest, a journal, or a folder of journals")
    .option('--report <FILE>', 'also write the journal as one .html page')
    .option('--files <DIR>', 'where the saved files are, if they were moved')
    .option('--expect <HASH>', 'a hash that was kept elsewhere, which it must still have')
    .action(async (path: string, flags: VerifyFlags) => {
      process.exitCode = await (await import('./verify.js')).runVerify(path, flags);
    });
}
