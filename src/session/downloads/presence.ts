// Lets servers that share an output folder see which of them are alive, by a file that each keeps while it downloads.
import { randomBytes } from 'node:crypto';
import { lstatSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { holdPipe, isPipeHeld } from '../../support/files/owner-pipe.js';
import { isProcessAlive } from '../../support/processes/process-alive.js';

export const OWNER_NAME = /^owner-(\d+)-[\da-f]+$/;
const TOUCH_MS = 5000;
const STALE_MS = 30_000;

export function newOwnerName(): string {
  return `owner-${process.pid}-${randomBytes(4).toString('hex')}`;
}

/** Keeps the file until the returned function is called. Where there can be no pipe, it is one that is touched often. */
export function showPresence(path: string): () => void {
  const dropPipe = holdPipe(path);
  if (dropPipe) return dropPipe;
  const touch = (): void => {
    try {
      writeFileSync(path, '', { mode: 0o600 });
    } catch {
      // A full disk stops the download too, with a better message.
    }
  };
  touch();
  const timer = setInterval(touch, TOUCH_MS).unref();
  return () => {
    clearInterval(timer);
    rmSync(path, { force: true });
  };
}

export function isPresent(path: string): boolean {
  const pid = Number(OWNER_NAME.exec(basename(path))?.[1]);
  const touchedAt = lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return isPipeHeld(path) ?? (Date.now() - touchedAt < STALE_MS && isProcessAlive(pid));
}
