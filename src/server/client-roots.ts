import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { refuseRemotePath } from '../policy/path-names.js';

/** The local folders among the roots that a client offers. Clients on another system, or WSL, also offer ones that are not. */
export function localFolders(roots: readonly { uri: string }[]): string[] {
  return roots.flatMap(({ uri }) => {
    try {
      const path = fileURLToPath(uri);
      refuseRemotePath(path);
      statSync(path);
      return [path];
    } catch {
      return [];
    }
  });
}
