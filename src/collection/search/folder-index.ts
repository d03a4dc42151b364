// An index of plain files. It is held in memory alone, and filled in the background.
import { messageOf, ToolError } from '../../common/errors.js';
import type { Finding } from '../../documents/parts.js';
import { memoryDatabase } from '../database.js';
import { INDEX_SCHEMA, TextIndex } from './text-index.js';

export interface ListedFile {
  /** As browser_read_document takes it. */
  name: string;
  stamp: string | undefined;
}

/** It may throw a ToolError, whose code is then the reason why the file was not searched. */
export type ReadFile = (name: string, signal: AbortSignal) => AsyncIterable<Finding>;

interface Entry extends ListedFile {
  id: number;
  outdated: AbortController;
}

/** About 150 million characters of English. */
const MOST_BYTES = 256 * 1024 * 1024;

export class FolderIndex {
  readonly index = new TextIndex(memoryDatabase());
  readonly #entries = new Map<string, Entry>();
  #reading: Promise<void> = Promise.resolve();

  constructor(
    private readonly read: ReadFile,
    private readonly mostBytes = MOST_BYTES,
  ) {
    this.index.database.exec(INDEX_SCHEMA);
  }

  /** Forgets the files that have changed or gone, at once. Resolves when all of these have been read. */
  update(files: ListedFile[]): Promise<void> {
    const stamps = new Map(files.map(({ name, stamp }) => [name, stamp]));
    for (const { name, stamp, id, outdated } of this.#entries.values()) {
      if (stamp !== undefined && stamps.get(name) === stamp) continue;
      outdated.abort();
      this.index.remove(id);
      this.#entries.delete(name);
    }
    for (const file of files.filter(({ name }) => !this.#entries.has(name))) {
      const entry = { ...file, id: this.index.add({ file: file.name, position: 0 }), outdated: new AbortController() };
      this.#entries.set(file.name, entry);
      this.#reading = this.#reading.then(() => this.#readIn(entry));
    }
    return this.#reading;
  }

  close(): void {
    for (const { outdated } of this.#entries.values()) outdated.abort();
    this.index.database.close();
  }

  async #readIn({ id, name, outdated: { signal } }: Entry): Promise<void> {
    try {
      this.#needRoom(signal);
      for await (const finding of this.read(name, signal)) {
        this.#needRoom(signal);
        if (finding.kind === 'text') this.index.addPart(id, finding);
        if (finding.kind === 'gap') this.index.addGap(id, finding);
      }
    } catch (error) {
      const reason = error instanceof ToolError ? error.code : 'unreadable';
      if (!signal.aborted) this.index.addGap(id, { reason, detail: messageOf(error) });
    }
    if (!signal.aborted) this.index.finish(id);
  }

  #needRoom(signal: AbortSignal): void {
    signal.throwIfAborted();
    const used = 'SELECT (page_count - freelist_count) * page_size AS bytes';
    const { bytes } =
      this.index.database.get(`${used} FROM pragma_page_count, pragma_freelist_count, pragma_page_size`) ?? {};
    if (Number(bytes) > this.mostBytes) throw new ToolError('too_much_text', 'The index in memory is full.');
  }
}
