import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from './errors.js';
import { isProcessAlive } from './process-alive.js';

export type FolderLock = { release: () => void } | { heldBy: number };

/** Claims a folder for this process, taking over from a holder that has died. */
export function lockFolder(folder: string): FolderLock {
  const file = join(folder, 'torbrowser-mcp.lock');
  const release = (): void => rmSync(file, { force: true });
  for (;;) {
    try {
      writeFileSync(file, String(process.pid), { flag: 'wx', mode: 0o600 });
      return { release };
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const written = statSync(file, { throwIfNoEntry: false });
    // An empty file is a claim being written at this moment, unless it has stayed empty.
    if (!written || (written.size === 0 && Math.abs(Date.now() - written.mtimeMs) < 1000)) continue;
    const holder = Number(readFileSync(file, { encoding: 'utf8', flag: 'a+' }));
    if (isProcessAlive(holder)) return { heldBy: holder };
    release();
  }
}
