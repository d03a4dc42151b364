import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf } from '../../common/errors.js';
import { isProcessAlive } from '../processes/process-alive.js';
import { holdPipe, isPipeHeld } from './owner-pipe.js';

export type FolderLock = { release: () => void } | { heldBy: number };

/** It holds the holder's process id and nothing else, which is all that version 0.1.0 writes and reads. */
const LOCK_FILE = 'torbrowser-mcp.lock';
const HOLDERS_PIPE = /^torbrowser-mcp\.lock\.(\d+)\.[\da-f]+$/;

const heldHere = new Set<string>();

/** Claims a folder for this process, taking over from a holder that has died. */
export function lockFolder(folder: string): FolderLock {
  const file = resolve(folder, LOCK_FILE);
  for (;;) {
    const holder = holderIn(file);
    if (holder !== undefined) {
      if (heldHere.has(file) || isHolderAlive(folder, holder)) return { heldBy: holder };
      if (Object.is(holderIn(file), holder)) rmSync(file, { force: true });
    }
    const release = claim(file);
    if (!release) continue;
    for (const pipe of pipesIn(folder)) if (isPipeHeld(pipe) === false) rmSync(pipe, { force: true });
    return { release };
  }
}

function claim(file: string): (() => void) | undefined {
  const dropPipe = holdPipe(`${file}.${process.pid}.${randomBytes(4).toString('hex')}`);
  try {
    writeFileSync(file, String(process.pid), { flag: 'wx', mode: 0o600 });
  } catch (error) {
    dropPipe?.();
    if (codeOf(error) === 'EEXIST') return undefined;
    throw error;
  }
  heldHere.add(file);
  return () => {
    heldHere.delete(file);
    rmSync(file, { force: true });
    dropPipe?.();
  };
}

function holderIn(file: string): number | undefined {
  const written = statSync(file, { throwIfNoEntry: false });
  // An empty file is a claim being written at this moment, unless it has stayed empty.
  if (!written || (written.size === 0 && Math.abs(Date.now() - written.mtimeMs) < 1000)) return undefined;
  return Number(readFileSync(file, { encoding: 'utf8', flag: 'a+' }));
}

function isHolderAlive(folder: string, holder: number): boolean {
  const pipes = pipesIn(folder, holder);
  if (pipes.length > 0) return pipes.some(isPipeHeld);
  // A container gives its server the same process id at every start.
  return holder !== process.pid && isProcessAlive(holder);
}

function pipesIn(folder: string, holder?: number): string[] {
  return readdirSync(folder).flatMap((name) => {
    const pid = HOLDERS_PIPE.exec(name)?.[1];
    return pid !== undefined && (holder === undefined || Number(pid) === holder) ? [join(folder, name)] : [];
  });
}
