import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { userFolders } from '../../../src/support/files/user-folders.js';

/** For a hook that may be the first to need something, and so has to install it. */
export const INSTALL_TIMEOUT_MS = 15 * 60_000;

/** A folder whose name follows from what it is made of. Each kind has its own parent, which is what `makeOnce` locks. */
export function cacheFolder(kind: string, ...ingredients: (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const ingredient of ingredients) hash.update(ingredient).update('\0');
  return join(userFolders().cache, 'apps', kind, hash.digest('hex').slice(0, 12));
}
