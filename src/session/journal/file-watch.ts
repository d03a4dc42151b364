import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

/** Changes whenever a file's content may have. Absent if there is no regular file. */
export function stampOf(path: string): string | undefined {
  try {
    const stats = lstatSync(path, { bigint: true });
    return stats.isFile() ? `${stats.ino} ${stats.size} ${stats.ctimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

/** Finds each finished download once. Going by name, it does not take a file that was swapped for a new download. */
export class DownloadWatch {
  #seen: Set<string>;

  constructor(private readonly folder: string) {
    this.#seen = new Set(this.#names());
  }

  take(): string[] {
    const names = this.#names();
    const running = names.some((name) => name.endsWith('.part') && !this.#seen.has(name));
    const hasEnded = (name: string): boolean => {
      const stats = lstatSync(join(this.folder, name), { throwIfNoEntry: false });
      // The browser writes to a .part file, and holds the name with an empty file until that is whole.
      return stats?.isFile() === true && !name.endsWith('.part') && (stats.size > 0 || !running);
    };
    const fresh = names.filter((name) => !this.#seen.has(name) && hasEnded(name));
    this.#seen = new Set([...names.filter((name) => this.#seen.has(name)), ...fresh]);
    return fresh.map((name) => join(this.folder, name));
  }

  /** For a download that turned out to be running still. */
  putBack(name: string): void {
    this.#seen.delete(name);
  }

  #names(): string[] {
    try {
      return readdirSync(this.folder);
    } catch {
      // The folder is made with the first browser.
      return [];
    }
  }
}
