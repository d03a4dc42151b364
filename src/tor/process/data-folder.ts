import { copyFile, mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { lockFolder } from '../../support/files/folder-lock.js';
import { userFolders } from '../../support/files/user-folders.js';
import { sleep } from '../../support/wait.js';
import type { TorControl } from '../control/index.js';

const GUARDS_WAIT_MS = 30_000;

export interface DataFolder {
  path: string;
  /** This is the persistent folder, and no guards have been saved in it yet. */
  lacksGuards?: boolean;
  release: () => void;
}

/**
 * Chooses tor's DataDirectory: the user's persistent one if it is wanted and free, or else `temporary`, which gets a
 * copy of it if it is in use. With `waitForGuards`, which can end the wait, another tor that is just choosing its first
 * guards is given time to save them.
 */
export async function claimDataFolder(
  temporary: string,
  keep: boolean,
  waitForGuards?: AbortSignal,
): Promise<DataFolder> {
  await mkdir(temporary, { recursive: true, mode: 0o700 });
  if (keep) {
    const lasting = userFolders().torState;
    await mkdir(lasting, { recursive: true, mode: 0o700 });
    const lock = lockFolder(lasting);
    if ('release' in lock) return { path: lasting, lacksGuards: !(await hasGuards(lasting)), release: lock.release };
    const end = Date.now() + GUARDS_WAIT_MS;
    while (waitForGuards && Date.now() < end && !(await hasGuards(lasting))) await sleep(100, waitForGuards);
    const names = (await readdir(lasting)).filter((name) => /^(state|cached-[\w.-]+)$/.test(name));
    // The other tor may replace a file meanwhile; ours then fetches what is missing.
    await Promise.allSettled(names.map((name) => copyFile(join(lasting, name), join(temporary, name))));
  }
  return { path: temporary, release: () => undefined };
}

/**
 * Under Tor Browser's AvoidDiskWrites, tor saves new guards only after ten minutes. DROPTIMEOUTS makes it save at once,
 * and on a first run there are no learnt time-outs to lose.
 */
export async function saveGuardsOnceChosen(control: TorControl): Promise<void> {
  await control.waitForBootstrap();
  await control.dropTimeouts();
}

async function hasGuards(folder: string): Promise<boolean> {
  return /^Guard /m.test(await readFile(join(folder, 'state'), 'utf8').catch(() => ''));
}
