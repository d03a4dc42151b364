import { execFileSync } from 'node:child_process';
import { closeSync, constants, lstatSync, openSync, renameSync, rmSync } from 'node:fs';
import { codeOf } from '../../common/errors.js';

// A process id means nothing in another PID namespace, and is given out again. A named pipe has a reader for exactly
// as long as its owner lives, for all who see the folder. Unlike a socket, it fits any path and answers at once.

/** Makes a named pipe and holds it until the returned function is called. Undefined where there can be none. */
export function holdPipe(path: string): (() => void) | undefined {
  if (process.platform === 'win32') return undefined;
  // The pipe is made under a temporary name, and renamed once it is held.
  const draft = `${path}.new`;
  try {
    // A client may pass on no PATH, and `command -p` needs none.
    const script = 'command -p mkfifo -m 600 -- "$1" || mkfifo -m 600 -- "$1"';
    execFileSync('/bin/sh', ['-c', script, 'torbrowser-mcp', draft], { stdio: 'ignore' });
  } catch {
    // Some file systems, such as FAT, have no named pipes.
    return undefined;
  }
  let reader: number | undefined = openSync(draft, constants.O_RDONLY | constants.O_NONBLOCK);
  renameSync(draft, path);
  return () => {
    rmSync(path, { force: true });
    if (reader !== undefined) closeSync(reader);
    reader = undefined;
  };
}

/** Whether a living process holds that pipe. Undefined if it is not there. */
export function isPipeHeld(path: string): boolean | undefined {
  try {
    if (!lstatSync(path).isFIFO()) return undefined;
    closeSync(openSync(path, constants.O_WRONLY | constants.O_NONBLOCK));
    return true;
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? undefined : codeOf(error) !== 'ENXIO';
  }
}
