import { existsSync, lstatSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import type { FileExchange } from '../../browser/downloads/file-exchange.js';
import type { Download, DownloadOwner } from '../../browser/downloads/owner.js';
import { ToolError } from '../../common/errors.js';
import type { PathPolicy } from '../../policy/paths.js';
import type { Redactor } from '../../policy/redactor.js';
import type { PageDownload } from '../../privileged/downloads/page-downloads.js';
import { hashFile } from '../../support/files/file-hash.js';
import { stampOf } from '../../support/files/file-stamp.js';
import { moveWhole, type SavedFile } from '../../support/files/whole-file.js';
import { OneAtATime } from '../../support/one-at-a-time.js';
import type { SessionPart } from '../part.js';
import { finish, type Finished } from './finishing.js';
import { Places, sizeOf } from './places.js';
import { versionOf } from './ranges.js';
import { type Address, type DownloadRecord, newRecord, recordedUrl } from './record.js';
import { RecordStore } from './record-store.js';
import { Transfer, type TransferNeeds } from './transfer.js';
import { unrecorded } from './unrecorded.js';
import { DELETED } from './watcher.js';

interface DownloadsNeeds extends TransferNeeds {
  readonly paths: PathPolicy;
  readonly files: { downloadsDir: string };
  readonly redactor: Redactor;
}

const SERVER_ENDED = { code: 'download_failed', message: 'The server ended before the download did.' };

/** Owns every download, however it began: its record, its files and its transfer. */
export class Downloads implements SessionPart, DownloadOwner {
  readonly places: Places;
  onFinished: (download: Finished) => void = () => undefined;
  readonly #store: RecordStore;
  /** By the id of the record. */
  readonly #running = new Map<string, { transfer: Transfer; ended: Promise<void> }>();
  /** Those that have ended in this run, until a call has told how. */
  readonly #unreported = new Map<string, Transfer>();
  readonly #expected = new Set<{ url: string; onBegun: (record: DownloadRecord) => void }>();
  readonly #hashes = new Map<string, Promise<string>>();
  #halted: ToolError | undefined;
  #stoppedByIdentity = 0;
  #identity = new AbortController();
  readonly #turns = new OneAtATime();

  constructor(private readonly session: DownloadsNeeds) {
    this.places = new Places(session.paths, session.files);
    this.#store = new RecordStore(session.paths, session.redactor);
  }

  /** Aborts at the next new identity. */
  get identity(): AbortSignal {
    return this.#identity.signal;
  }

  /** Keeps two calls for one URL from both finding that it has no download yet. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.run(work);
  }

  /** Every download as it is now. A record whose file was deleted or replaced goes here. */
  records(): DownloadRecord[] {
    const stored = this.#store.all().filter((record) => !this.#running.has(record.id) && this.#stillHolds(record));
    return [...stored, ...[...this.#running.values()].map(({ transfer }) => transfer.record)];
  }

  /** The same, with the files in the downloads folder that have no record. */
  all(): DownloadRecord[] {
    const records = this.records();
    return [...records, ...unrecorded(this.places, records)];
  }

  withName(name: string): DownloadRecord | undefined {
    const running = [...this.#running.values()].find(({ transfer }) => transfer.record.name === name);
    const named = running ? [running.transfer.record] : this.all().filter((each) => each.name === name && !each.moved);
    return named.find(({ path }) => path === `downloads/${name}`) ?? named[0];
  }

  /** The downloads that have this file, or will once they are complete. */
  at(path: string): DownloadRecord[] {
    const { places } = this;
    return this.all().filter((each) => [places.fileOf(each), places.goalOf(each), places.partOf(each)].includes(path));
  }

  from(url: string): DownloadRecord[] {
    return this.records().filter(({ link, final }) => [link, final].some((address) => this.#names(url, address)));
  }

  /** Its transfer in this server, if that runs or its end has not been reported. */
  transferOf({ id }: DownloadRecord): Transfer | undefined {
    return this.#running.get(id)?.transfer ?? this.#unreported.get(id);
  }

  /** Resolves once this server no longer runs it, and its record is saved. */
  ended({ id }: DownloadRecord): Promise<void> | undefined {
    return this.#running.get(id)?.ended;
  }

  reported({ id }: DownloadRecord): void {
    this.#unreported.delete(id);
  }

  bytesOf(record: DownloadRecord): number {
    return this.#running.get(record.id)?.transfer.watcher.bytes ?? this.places.savedBytes(record);
  }

  named(name: string): Download | undefined {
    const record = this.withName(name);
    if (!record) return undefined;
    return {
      name,
      path: this.places.fileOf(record),
      url: (record.final ?? record.link).url,
      contentType: record.content_type,
      size: this.bytesOf(record),
      state: record.state,
      error: record.error?.message,
      restarted: (this.transferOf(record)?.restarts ?? 0) > 0,
    };
  }

  /** Tells of a page's download from this URL before its record is on the disk, until the returned function is called. */
  expect(url: string, onBegun: (record: DownloadRecord) => void): () => void {
    const expected = { url, onBegun };
    this.#expected.add(expected);
    return () => void this.#expected.delete(expected);
  }

  adopt({ name, part, url, contentType, head, source }: PageDownload, exchange: FileExchange): Promise<void> {
    const { method, site, initiator, referrer, link } = source ?? {};
    const final = { url: recordedUrl(url), site };
    const record = newRecord(basename(name), link ? { ...link, url: recordedUrl(link.url) } : final, {
      part: part && basename(part),
      final,
      page: { method, initiator, referrer },
      content_type: head?.headers['content-type'] ?? contentType,
      unframed: head?.unframed,
      ...(head && versionOf(head)),
    });
    // The name was free, so an older record of it has lost its file.
    for (const { id, path } of this.#store.all()) if (path === record.path) void this.#store.remove(id);
    for (const expected of this.#expected) if (this.#names(expected.url, record.link)) expected.onBegun(record);
    return this.#run(record, { begun: exchange });
  }

  begin(url: string, facts: Pick<DownloadRecord, 'destination' | 'expected_sha256'>): DownloadRecord {
    const { protocol, pathname } = new URL(url);
    const name = this.#reserve(basename(facts.destination ?? (protocol === 'data:' ? '' : pathname)));
    const record = newRecord(name, { url: recordedUrl(url) }, facts);
    void this.#run(record, { givenUrl: url });
    return record;
  }

  resume(record: DownloadRecord, givenUrl: string): void {
    for (const address of [record.link, record.final]) {
      if (address?.masked && this.#names(givenUrl, address) && address.url !== recordedUrl(givenUrl))
        Object.assign(address, { url: recordedUrl(givenUrl), masked: undefined });
    }
    void this.#run(Object.assign(record, { earlier_identity: undefined }), { givenUrl });
  }

  save(record: DownloadRecord): Promise<void> {
    return this.#store.save(record);
  }

  /** Holds a file that is whole against the SHA-256 that its record now expects. */
  async check(record: DownloadRecord, sha256: string): Promise<Finished> {
    const path = this.places.fileOf(record);
    // The journal must hear of a file that only now gets its place.
    if (record.destination !== undefined) this.session.paths.resolveToChange(record.destination);
    const finished = await finish(this.places, record, path, { bytes: sizeOf(path), sha256 });
    await this.save(record);
    return finished;
  }

  /** The SHA-256 of a file that is whole. Its record goes if the file is no longer what was downloaded. */
  async sha256Of(record: DownloadRecord): Promise<string> {
    const path = this.places.fileOf(record);
    const { whole } = record;
    const { mtimeMs } = lstatSync(path);
    if (whole?.mtime_ms === mtimeMs) return whole.sha256;
    const key = `${path} ${stampOf(path) ?? ''}`;
    const hashing = this.#hashes.get(key) ?? hashFile(path).then(({ sha256 }) => sha256);
    this.#hashes.set(key, hashing);
    const sha256 = await hashing;
    // Copying a folder changes the times of its files.
    if (whole?.sha256 === sha256) await this.save({ ...record, whole: { sha256, mtime_ms: mtimeMs } });
    else if (whole) await this.#store.remove(record.id);
    return sha256;
  }

  async move(record: DownloadRecord, to: string): Promise<Pick<SavedFile, 'replaced'>> {
    const moved = await moveWhole(this.places.fileOf(record), to);
    const whole = record.whole && { ...record.whole, mtime_ms: lstatSync(to).mtimeMs };
    if (whole) await this.save({ ...record, path: this.places.relative(to), moved: true, whole });
    return moved;
  }

  /** Ends its transfer, and deletes its files and its record. Another server's transfer ends when it sees that. */
  async remove(record: DownloadRecord): Promise<void> {
    const running = this.#running.get(record.id);
    void running?.transfer.stop(new ToolError(DELETED, 'The download was cancelled.'));
    await running?.ended;
    this.#unreported.delete(record.id);
    this.places.remove(running?.transfer.record ?? record);
    await this.#store.remove(record.id);
  }

  async discard(name: string): Promise<void> {
    const record = this.withName(name);
    if (record) await this.remove(record);
  }

  browserStarted(): Promise<void> {
    this.records();
    return this.#store.settled();
  }

  async interrupt(): Promise<void> {
    const reason = new ToolError('identity_changed', 'A new identity stopped the download.');
    this.#identity.abort(reason);
    this.#identity = new AbortController();
    // The mark must not depend on the rest of the new identity succeeding.
    for (const { transfer } of this.#running.values()) transfer.record.earlier_identity = true;
    this.#stoppedByIdentity += this.#running.size;
    await this.#stopAll(reason);
    const unmarked = this.records().filter((each) => each.state === 'failed' && !each.whole && !each.earlier_identity);
    await Promise.all(unmarked.map((record) => this.save({ ...record, earlier_identity: true })));
  }

  async forget(): Promise<string[]> {
    // A page may have begun another before its tab closed.
    await this.interrupt();
    const stopped = this.#stoppedByIdentity;
    this.#stoppedByIdentity = 0;
    this.#unreported.clear();
    return stopped > 0 ? [`Downloads that were stopped: ${stopped}. Resuming one would link the two identities.`] : [];
  }

  /** Stops every transfer for good, and leaves what they have for a later server. */
  async halt(): Promise<void> {
    await this.#stopAll((this.#halted = new ToolError(SERVER_ENDED.code, SERVER_ENDED.message)));
  }

  async close(): Promise<void> {
    await this.halt();
    this.records();
    await this.#store.settled();
  }

  async #stopAll(reason: ToolError): Promise<void> {
    const running = [...this.#running.values()];
    for (const { transfer } of running) void transfer.stop(reason);
    await Promise.all(running.map(({ ended }) => ended));
  }

  #run(record: DownloadRecord, { givenUrl, begun }: { givenUrl?: string; begun?: FileExchange }): Promise<void> {
    const save = (): Promise<void> => this.save(record);
    const rename = (name: string): void => {
      if (record.destination !== undefined || name === record.name) return;
      rmSync(this.places.fileOf(record), { force: true });
      record.name = '';
      record.name = this.#reserve(name);
      record.path = `downloads/${record.name}`;
    };
    Object.assign(record, { state: 'running', owner: this.#store.owner, error: undefined });
    this.#unreported.delete(record.id);
    this.#store.showAlive(true);
    void save();
    const transfer = new Transfer(
      record,
      { session: this.session, places: this.places, save, rename, givenUrl },
      begun,
    );
    if (this.#halted) void transfer.stop(this.#halted);
    const ended = transfer.done.then(() => this.#conclude(transfer));
    this.#running.set(record.id, { transfer, ended });
    return ended;
  }

  async #conclude(transfer: Transfer): Promise<void> {
    const { record, finished, failure } = transfer;
    record.owner = undefined;
    if (finished) this.onFinished(finished);
    if (failure?.code === DELETED) this.places.remove(record);
    else this.#unreported.set(record.id, transfer);
    const saving = failure?.code === DELETED ? this.#store.remove(record.id) : this.save(record);
    this.#running.delete(record.id);
    await saving;
    this.#store.showAlive(this.#running.size > 0);
  }

  /** Replies and stored records show a URL with its secrets masked. */
  #names(url: string, address: Address | undefined): boolean {
    const masked = (text: string): string => this.session.redactor.text(text);
    const spelled = (text: string): string => (URL.canParse(text) ? new URL(text).href : text);
    return address !== undefined && spelled(masked(address.url)) === spelled(masked(recordedUrl(url)));
  }

  #reserve(wanted: string): string {
    const taken = new Set(this.records().flatMap(({ name, moved }) => (moved ? [] : name)));
    return this.places.reserve(wanted, (name) => taken.has(name));
  }

  #stillHolds(record: DownloadRecord): boolean {
    const { places } = this;
    if (!places.isPermitted(record)) return false;
    if (record.state === 'running') {
      if (this.#store.isOtherServerAlive(record.owner)) return true;
      Object.assign(record, { state: 'failed', error: SERVER_ENDED, owner: undefined });
    }
    const file = places.fileOf(record);
    // Only the browser fills the file that holds an unfinished download's name, and it then leaves no part behind.
    const mayBeFilled = record.page !== undefined && !existsSync(places.partOf(record));
    const isAsLeft = record.whole ? sizeOf(file) === record.total : sizeOf(file) === 0 || mayBeFilled;
    if (isAsLeft && existsSync(file)) return true;
    rmSync(places.partOf(record), { force: true });
    void this.#store.remove(record.id);
    return false;
  }
}
