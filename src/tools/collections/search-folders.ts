import { FolderIndex } from '../../collection/search/folder-index.js';
import { KEPT_MS } from '../../documents/limits.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { readerOf } from './search-files.js';

interface Kept {
  index: FolderIndex;
  users: number;
  expiry?: NodeJS.Timeout;
}

/** Keeps the index of the file or folder that was searched last, for the next query and the next page of hits. */
export class SearchedFolders implements SessionPart {
  readonly #kept = new Map<string, Kept>();

  constructor(private readonly session: Session) {}

  async use<T>(path: string, member: string, work: (index: FolderIndex) => Promise<T>): Promise<T> {
    const key = JSON.stringify([path, member]);
    for (const [other, { users }] of this.#kept) if (other !== key && users === 0) this.#drop(other);
    const kept = this.#kept.get(key) ?? { index: new FolderIndex(readerOf(this.session, member)), users: 0 };
    this.#kept.set(key, kept);
    clearTimeout(kept.expiry);
    kept.users++;
    try {
      return await work(kept.index);
    } finally {
      if (--kept.users === 0 && this.#kept.get(key) === kept)
        kept.expiry = setTimeout(() => this.#drop(key), KEPT_MS).unref();
    }
  }

  /** Comes before the parsers are ended, which would otherwise be started again for the next file. */
  interrupt(): Promise<void> {
    this.close();
    return Promise.resolve();
  }

  close(): void {
    for (const key of this.#kept.keys()) this.#drop(key);
  }

  #drop(key: string): void {
    const kept = this.#kept.get(key);
    this.#kept.delete(key);
    clearTimeout(kept?.expiry);
    kept?.index.close();
  }
}
