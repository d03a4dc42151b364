import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { PathPolicy } from '../../policy/paths.js';
import type { Redactor } from '../../policy/redactor.js';
import { writeWhole } from '../../support/files/whole-file.js';
import { isPresent, newOwnerName, OWNER_NAME, showPresence } from './presence.js';
import { type Address, type DownloadRecord, recordShape } from './record.js';

/** Beside the downloads and not among them, since sites name those, and a sandboxed browser may write there. */
export const RECORDS_FOLDER = 'download-records';

/** The records on the disk, which other servers may share. What could not be written there is kept in memory. */
export class RecordStore {
  /** The name of this server in the records that it runs, and of the file that shows it to be alive. */
  readonly owner = newOwnerName();
  /** Undefined for one that was removed while a save was under way. */
  readonly #unwritten = new Map<string, DownloadRecord | undefined>();
  /** The URLs that hold a secret, which stay in this run's memory. */
  readonly #unmasked = new Map<string, Pick<DownloadRecord, 'link' | 'final'>>();
  #writing = Promise.resolve();
  #leave: (() => void) | undefined;

  constructor(
    private readonly paths: PathPolicy,
    private readonly redactor: Redactor,
  ) {}

  get folder(): string {
    return join(this.paths.outputDir, RECORDS_FOLDER);
  }

  all(): DownloadRecord[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    const stored = names.flatMap((name) => this.#read(name) ?? []).filter(({ id }) => !this.#unwritten.has(id));
    return [...stored, ...this.#unwritten.values()].filter((record) => record !== undefined);
  }

  /** Never rejects: a full disk must not also hide what became of a download. */
  save(record: DownloadRecord): Promise<void> {
    const saved = structuredClone(record);
    this.#unwritten.set(record.id, saved);
    return this.#inTurn(record.id, saved, async () => {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      await writeWhole(this.#pathOf(record.id), [`${JSON.stringify(this.#masked(saved), null, 2)}\n`]);
    });
  }

  remove(id: string): Promise<void> {
    this.#unwritten.set(id, undefined);
    return this.#inTurn(id, undefined, () => {
      rmSync(this.#pathOf(id), { force: true });
      this.#tidy();
    });
  }

  /** Resolves once all that was saved or removed so far has reached the disk. */
  settled(): Promise<void> {
    return this.#writing;
  }

  /** Lets other servers see that this one is alive, for as long as it runs a download. */
  showAlive(alive: boolean): void {
    if (alive && !this.#leave) {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      this.#leave = showPresence(join(this.folder, this.owner));
    } else if (!alive) {
      this.#leave?.();
      this.#leave = undefined;
      this.#tidy();
    }
  }

  isOtherServerAlive(owner = ''): boolean {
    return owner !== this.owner && OWNER_NAME.test(owner) && isPresent(join(this.folder, owner));
  }

  #inTurn(id: string, latest: DownloadRecord | undefined, change: () => unknown): Promise<void> {
    const write = async (): Promise<void> => {
      if (this.#unwritten.get(id) !== latest) return;
      await change();
      if (this.#unwritten.get(id) === latest) this.#unwritten.delete(id);
    };
    return (this.#writing = this.#writing.then(write).catch(() => undefined));
  }

  /** Removes the files of dead servers, and the folder once it is empty. */
  #tidy(): void {
    try {
      const owners = readdirSync(this.folder).filter((name) => OWNER_NAME.test(name));
      for (const path of owners.map((name) => join(this.folder, name))) if (!isPresent(path)) rmSync(path);
      if (![...this.#unwritten.values()].some(Boolean)) rmdirSync(this.folder);
    } catch {
      // It is gone already, or still holds records.
    }
  }

  /** A damaged record, or one of a later format, is left alone. */
  #read(name: string): DownloadRecord | undefined {
    if (!name.endsWith('.json')) return undefined;
    try {
      const record = recordShape.parse(JSON.parse(readFileSync(join(this.folder, name), 'utf8')));
      return name === `${record.id}.json` ? { ...record, ...this.#unmasked.get(record.id) } : undefined;
    } catch {
      return undefined;
    }
  }

  #masked(record: DownloadRecord): DownloadRecord {
    const masked = (address: Address): Address => {
      const url = this.redactor.text(address.url);
      return url === address.url ? address : { ...address, url, masked: true };
    };
    const { id, link, final, page, error } = record;
    const referrer = page?.referrer === this.redactor.text(page?.referrer ?? '') ? page.referrer : undefined;
    const stored = { link: masked(link), final: final && masked(final), page: page && { ...page, referrer } };
    if (stored.link !== link || stored.final !== final) this.#unmasked.set(id, { link, final });
    else this.#unmasked.delete(id);
    return { ...record, ...stored, error: this.redactor.value(error) };
  }

  #pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }
}
