import { existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { lockFolder } from '../../support/files/folder-lock.js';
import { userFolders } from '../../support/files/user-folders.js';
import { until } from '../../support/wait.js';

const LOCK_PATIENCE_MS = 20 * 60_000;

export function cachePath(...names: string[]): string {
  return join(userFolders().cache, 'lab', ...names);
}

/** Runs `work` while no other caller, in any process, holds `folder`. */
export async function whileLocked<T>(folder: string, work: () => Promise<T>): Promise<T> {
  await mkdir(folder, { recursive: true });
  const lock = await until(() => {
    const attempt = lockFolder(folder);
    return 'release' in attempt && attempt;
  }, AbortSignal.timeout(LOCK_PATIENCE_MS));
  try {
    return await work();
  } finally {
    lock.release();
  }
}

/** Has `fill` make `folder` unless it exists. It appears whole or not at all. Its parent folder is locked meanwhile. */
export async function makeOnce(folder: string, fill: (draft: string) => Promise<void>): Promise<string> {
  if (existsSync(folder)) return folder;
  await whileLocked(dirname(folder), async () => {
    if (existsSync(folder)) return;
    const draft = `${folder}.draft`;
    await rm(draft, { recursive: true, force: true });
    await mkdir(draft);
    await fill(draft);
    await rename(draft, folder);
  });
  return folder;
}
