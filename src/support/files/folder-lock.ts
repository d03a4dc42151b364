import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { codeOf } from '../../common/errors.js';
import { isProcessAlive } from '../processes/process-alive.js';
import { holdPipe, isPipeHeld } from './owner-pipe.js';
import { isDiskFull } from './whole-file.js';

export type FolderLock = { release: () => void } | { heldBy: number };

/** The lock file holds only the holder's process id, since that is all that version 0.1.0 writes and reads. */
const LOCK_FILE = 'torbrowser-mcp.lock';
const HOLDERS_PIPE = /^torbrowser-mcp\.lock\.(\d+)\.[\da-f]+$/;

const heldHere = new Set<string>();

/**
 * Options for a folder that is often locked only for a moment, since making the holder's named pipe starts a process.
 */
export interface BriefHolds {
  /** This hold is a brief one, and gets no pipe. */
  isBrief: boolean;
  /** For this long a holder without a pipe counts as alive, since its process id may be of another PID namespace. */
  longestMs: number;
}

/** Claims a folder for this process, taking over from a holder that has died. */
export function lockFolder(
  folder: string,
  { isBrief, longestMs }: BriefHolds = { isBrief: false, longestMs: 0 },
): FolderLock {
  const file = resolve(folder, LOCK_FILE);
  for (;;) {
    const holder = holderIn(file);
    if (holder !== undefined) {
      if (heldHere.has(file) || isHolderAlive(folder, holder, longestMs)) return { heldBy: holder };
      if (Object.is(holderIn(file), holder)) rmSync(file, { force: true });
    }
    const release = claim(file, isBrief);
    if (!release) continue;
    for (const pipe of pipesIn(folder)) if (isPipeHeld(pipe) === false) rmSync(pipe, { force: true });
    return { release };
  }
}

function claim(file: string, isBrief: boolean): (() => void) | undefined {
  const dropPipe = isBrief ? undefined : holdPipe(`${file}.${process.pid}.${randomBytes(4).toString('hex')}`);
  try {
    writeFileSync(file, String(process.pid), { flag: 'wx', mode: 0o600 });
  } catch (error) {
    dropPipe?.();
    if (codeOf(error) === 'EEXIST') return undefined;
    // A full disk leaves the file empty, which would look like someone's claim.
    if (isDiskFull(error)) rmSync(file, { force: true });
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

function isHolderAlive(folder: string, holder: number, longestBriefMs: number): boolean {
  const pipes = pipesIn(folder, holder);
  if (pipes.length > 0) return pipes.some(isPipeHeld);
  const claimedAt = statSync(join(folder, LOCK_FILE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Math.abs(Date.now() - claimedAt) < longestBriefMs) return true;
  // A container gives its server the same process id at every start.
  return holder !== process.pid && isProcessAlive(holder);
}

function pipesIn(folder: string, holder?: number): string[] {
  return readdirSync(folder).flatMap((name) => {
    const pid = HOLDERS_PIPE.exec(name)?.[1];
    return pid !== undefined && (holder === undefined || Number(pid) === holder) ? [join(folder, name)] : [];
  });
}
