import { spawnSync } from 'node:child_process';
import { cliPath } from '../../src/support/files/package-files.js';
import { tempFolder } from '../harness/temp-folder.js';

/** Runs the built program to its end in an empty home folder. With stdin closed, the server ends at once. */
export function runCli(args: string[], { env = {}, home = tempFolder(), program = [cliPath] } = {}) {
  const variables = { SystemRoot: process.env.SystemRoot, HOME: home, USERPROFILE: home, ...env };
  return spawnSync(process.execPath, [...program, ...args], { cwd: home, env: variables, input: '', encoding: 'utf8' });
}
