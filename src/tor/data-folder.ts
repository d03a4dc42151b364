import { copyFile, mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { lockFolder } from '../support/folder-lock.js';
import { userFolders } from '../support/user-folders.js';

export interface DataFolder {
  path: string;
  release: () => void;
}

/** tor's DataDirectory: the user's lasting one if it is wanted and free, else `temporary`, filled from it if in use. */
export async function claimDataFolder(temporary: string, keep: boolean): Promise<DataFolder> {
  await mkdir(temporary, { recursive: true, mode: 0o700 });
  if (keep) {
    const lasting = userFolders().torState;
    await mkdir(lasting, { recursive: true, mode: 0o700 });
    const lock = lockFolder(lasting);
    if ('release' in lock) return { path: lasting, release: lock.release };
    const names = (await readdir(lasting)).filter((name) => /^(state|cached-[\w.-]+)$/.test(name));
    // The other tor may replace a file meanwhile; ours then fetches what is missing.
    await Promise.allSettled(names.map((name) => copyFile(join(lasting, name), join(temporary, name))));
  }
  return { path: temporary, release: () => undefined };
}
