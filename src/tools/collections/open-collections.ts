import { rm } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import type { Collection } from '../../collection/collection.js';
import { ToolError } from '../../common/errors.js';
import type { SessionPart } from '../../session/part.js';

interface Shared {
  collection: Collection;
  isBrief: boolean;
  uses: Set<Promise<unknown>>;
  removal: AbortController;
}

/** Holds a collection open only while a crawl or a call uses it, so that other programs can have it in between. */
export class OpenCollections implements SessionPart {
  readonly #open = new Map<string, Shared>();

  /** For work that only reads, and waits for nothing. */
  read<T>(folder: string, work: (collection: Collection) => T): Promise<T> {
    return this.use(folder, work, true);
  }

  /** `removed` aborts when the collection is about to be deleted, which then waits for the work to end. */
  async use<T>(
    folder: string,
    work: (collection: Collection, removed: AbortSignal) => T | Promise<T>,
    isBrief = false,
  ): Promise<T> {
    const [{ Collection }, { explained }] = await Promise.all([
      import('../../collection/collection.js'),
      import('../../collection/database.js'),
    ]);
    // The lock of a brief use does not hold for a long one.
    while (!isBrief && this.#open.get(folder)?.isBrief) await setImmediate();
    const shared = this.#open.get(folder) ?? {
      collection: Collection.open(folder, { isBrief }),
      isBrief,
      uses: new Set(),
      removal: new AbortController(),
    };
    this.#open.set(folder, shared);
    const { collection, uses, removal } = shared;
    removal.signal.throwIfAborted();
    const use = Promise.resolve().then(() => work(collection, removal.signal));
    uses.add(use);
    try {
      return await use;
    } catch (error) {
      throw explained(error, folder);
    } finally {
      uses.delete(use);
      if (uses.size === 0) {
        this.#open.delete(folder);
        collection.close();
      }
    }
  }

  /** Ends its crawl, and deletes the folder. Throws if another server has it. */
  async remove(folder: string): Promise<void> {
    const shared = this.#open.get(folder);
    shared?.removal.abort(new ToolError('collection_deleted', 'The collection was deleted.'));
    await Promise.allSettled([...(shared?.uses ?? [])]);
    const { claimFolder } = await import('../../collection/database.js');
    const release = claimFolder(folder);
    await rm(folder, { recursive: true, force: true }).finally(release);
  }

  /** A store that is closed is one file, which can be copied alone. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.#open.values()].flatMap(({ uses }) => [...uses]));
  }
}
