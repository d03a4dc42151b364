// The archive that one run of many pages adds to.
import { existsSync } from 'node:fs';
import { codeOf } from '../../common/errors.js';
import type { Session } from '../../session/session.js';
import { OneAtATime } from '../../support/one-at-a-time.js';
import { ArchiveFiles, archivePath, type SavedArchive } from './archive-file.js';

/** Each save rewrites a file's list of pages, so one file for a whole site would take quadratic time. */
export const PAGES_IN_A_VOLUME = 250;

/** Chooses the file for each page, one page at a time, and tells the journal while a file has no steady hash. */
export class Volumes {
  readonly #first: string;
  readonly #turns = new OneAtATime();
  #number = 1;
  #pages = 0;
  #added = 0;
  #latest: SavedArchive | undefined;
  #endGrowing: (() => Promise<void>) | undefined;

  /** Without `mayBeSeveral`, a page that does not fit in the first file is refused. */
  constructor(
    private readonly session: Session,
    name: string,
    private readonly mayBeSeveral: boolean,
  ) {
    this.#first = archivePath(session, name);
    while (mayBeSeveral && existsSync(this.#nameOf(this.#number + 1))) this.#number++;
  }

  /** Throws for a file that may not be added to. */
  async check(signal: AbortSignal): Promise<void> {
    this.#pages = await this.session.part(ArchiveFiles).check(this.#path, signal);
  }

  add<Added extends { saved: SavedArchive }>(addTo: (path: string) => Promise<Added>): Promise<Added> {
    return this.#turns.run(async () => {
      if (this.mayBeSeveral && this.#pages >= PAGES_IN_A_VOLUME) await this.#beginNext();
      try {
        return await this.#addToCurrent(addTo);
      } catch (error) {
        if (!this.mayBeSeveral || codeOf(error) !== 'archive_full' || this.#pages === 0) throw error;
        await this.#beginNext();
        return this.#addToCurrent(addTo);
      }
    });
  }

  /** Waits for the pages that are being added, and says what has become of the archive. */
  settle(): Promise<Partial<SavedArchive> & { added: number; volumes?: number }> {
    return this.#turns.run(async () => {
      await this.#stopGrowing();
      const volumes = this.#pages > 0 ? this.#number : this.#number - 1;
      return { ...this.#latest, added: this.#added, volumes: volumes > 1 ? volumes : undefined };
    });
  }

  /** The file that gets the next page. */
  get #path(): string {
    return archivePath(this.session, this.#nameOf(this.#number));
  }

  async #addToCurrent<Added extends { saved: SavedArchive }>(addTo: (path: string) => Promise<Added>): Promise<Added> {
    const path = this.#path;
    this.#endGrowing ??= this.session.journal?.growing(path);
    const added = await addTo(path);
    this.#latest = added.saved;
    this.#pages = added.saved.pages;
    this.#added++;
    return added;
  }

  async #beginNext(): Promise<void> {
    await this.#stopGrowing();
    this.#number++;
    this.#pages = 0;
  }

  async #stopGrowing(): Promise<void> {
    await this.#endGrowing?.();
    this.#endGrowing = undefined;
  }

  #nameOf(number: number): string {
    return number === 1 ? this.#first : this.#first.replace(/(?=\.wacz$)/i, `.${number}`);
  }
}
