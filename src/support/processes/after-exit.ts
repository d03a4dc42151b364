import { spawn } from 'node:child_process';
import { Socket } from 'node:net';

/**
 * Has `shellCommand` run when this process ends in any way, SIGKILL included, and returns a function that calls it off.
 * A shell waits on a pipe that only we hold; `argument` reaches it as `$1`, never as script text.
 * Windows has no such shell, but there Node puts children in a job object that ends with it.
 */
export function runAfterExit(shellCommand: string, argument: string): () => void {
  if (process.platform === 'win32') return () => undefined;
  const watcher = spawn('/bin/sh', ['-c', `read -r _ || { ${shellCommand}; }`, 'torbrowser-mcp-cleanup', argument], {
    stdio: ['pipe', 'ignore', 'ignore'],
    cwd: '/',
    detached: true,
  });
  const pipe = watcher.stdin;
  watcher.on('error', () => undefined).unref();
  pipe.on('error', () => undefined);
  if (pipe instanceof Socket) pipe.unref();
  return () => void pipe.end('\n');
}
