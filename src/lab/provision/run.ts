import { execFile } from 'node:child_process';
import { ToolError } from '../../common/errors.js';

export interface RunOptions {
  cwd?: string;
  input?: string;
}

/** Runs a program to its end and gives its stdout. A failure quotes the end of its output. */
export function run(command: string, args: readonly string[], { cwd, input }: RunOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, env: { ...process.env, LC_ALL: 'C' }, maxBuffer: 64 << 20 };
    const child = execFile(command, args, options, (error, stdout, stderr) => {
      const detail = (): string => `${stdout}${stderr}`.trim().slice(-1000);
      if (error) reject(setupError(`\`${[command, ...args].join(' ')}\` failed: ${detail() || error.message}`));
      else resolve(stdout);
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}

export function setupError(message: string): ToolError {
  return new ToolError('lab_setup_failed', message);
}
