import { lstatSync } from 'node:fs';

/** A string that changes whenever a file's content may have. It is undefined if there is no regular file. */
export function stampOf(path: string): string | undefined {
  try {
    const stats = lstatSync(path, { bigint: true });
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : undefined;
  } catch {
    return undefined;
  }
}
