import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import type { Browser } from '../../browser/browser.js';
import type { FileExchange } from '../../browser/downloads/file-exchange.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import type { HostPolicy } from '../../common/hosts.js';
import type * as IdentityScript from '../../privileged/identity/identity.script.js';
import { hashFile } from '../../support/files/file-hash.js';
import { isDiskFull } from '../../support/files/whole-file.js';
import type { Wait } from '../../support/wait.js';
import type { TorService } from '../../tor/service.js';
import { type Answer, ask, refusalIn } from './asking.js';
import { finish, type Finished } from './finishing.js';
import { type Places, sizeOf } from './places.js';
import { headersFor, type Placement, placementOf, validatorOf } from './ranges.js';
import { type Address, type DownloadRecord, isRepeatable, recordedUrl } from './record.js';
import { Setback, Setbacks } from './setbacks.js';
import { Watcher } from './watcher.js';

/** Silence of this length is a stall. Where giving up costs all that has come, or tor is still connecting, it takes longer. */
const STALL_MS = 30_000;
const LONG_STALL_MS = 120_000;
const MOST_RESTARTS = 5;

export interface TransferNeeds {
  readonly hosts: HostPolicy;
  readonly tor: TorService;
  readonly runningBrowser: Browser | undefined;
  browser(wait: Wait): Promise<Browser>;
  explainFailure(url: string, since: number, wait: Wait): Promise<ToolError | undefined>;
}

export interface TransferSetting {
  session: TransferNeeds;
  places: Places;
  save: () => Promise<void>;
  /** Gives the download the name that its first answer has for it. */
  rename?: (name: string) => void;
  /** The URL as it was given, with the login or the data that a record does not keep. */
  givenUrl?: string;
}

/** Carries one download to its end, over as many requests as that takes, one at a time. */
export class Transfer {
  /** Never rejects. The record says how it ended. */
  readonly done: Promise<void>;
  finished: Finished | undefined;
  failure: ToolError | undefined;
  /** The byte from which it last went on, and how often it had to begin again. */
  resumedFrom: number | undefined;
  restarts = 0;
  /** What it waits for while no bytes can come. */
  step: string | undefined;
  lastSetback: string | undefined;
  readonly watcher: Watcher;
  readonly #stopping = new AbortController();
  readonly #setbacks = new Setbacks();
  readonly #wait: Wait;
  #browser: Browser | undefined;
  /** The most bytes of this version that have been on the disk. */
  #furthest = 0;
  /** The last answer to a range could not be used. */
  #wantsWhole = false;
  #usesLink = false;
  /** False once parts that were joined on the strength of the expected SHA-256 have failed it. */
  #trustsChecksum = true;

  /** `begun` is the request of the page that began it. */
  constructor(
    readonly record: DownloadRecord,
    private readonly setting: TransferSetting,
    begun?: FileExchange,
  ) {
    const progress = (step: string): void => void (this.step = step);
    this.#wait = { signal: this.#stopping.signal, deadline: Infinity, progress };
    this.watcher = new Watcher(record, setting.places, this.#stopping.signal, () => this.#browser?.throwIfLost());
    this.done = this.#run(begun).catch((error: unknown) => this.#fail(error));
  }

  stop(reason: ToolError): Promise<void> {
    this.#stopping.abort(reason);
    return this.done;
  }

  async #run(begun: FileExchange | undefined): Promise<void> {
    if (!begun) this.setting.places.reclaim(this.record);
    for (let first = begun; !this.finished; first = undefined) {
      try {
        if (first) await this.#followPage(first);
        else if (this.#hasAll()) await this.#finish();
        else await this.#request();
      } catch (error) {
        if (!(error instanceof Setback)) throw error;
        await this.#recover(error);
      }
    }
  }

  #hasAll(): boolean {
    const { record, setting } = this;
    return setting.places.savedBytes(record) === record.total && (record.total > 0 || record.final !== undefined);
  }

  async #followPage(exchange: FileExchange): Promise<void> {
    this.#browser = this.setting.session.runningBrowser;
    try {
      await this.#receive(exchange, { start: 0, end: this.record.total });
    } catch (error) {
      this.setting.places.reclaim(this.record);
      throw error;
    }
  }

  async #request(): Promise<void> {
    const { record, setting } = this;
    const browser = await this.#online();
    this.watcher.checkDisk();
    const have = this.#mayResume() && !this.#wantsWhole ? sizeOf(setting.places.partOf(record)) : 0;
    const address = this.#address();
    this.step = `Waiting for ${new URL(address.url).hostname || 'the browser'} to answer`;
    const answer = await ask(
      {
        browser,
        hosts: setting.session.hosts,
        awaitAnswer: (exchange) => this.watcher.answer(exchange, this.#mayResume() ? 2 * STALL_MS : LONG_STALL_MS),
        explain: (url, since) => setting.session.explainFailure(url, since, this.#wait),
      },
      address,
      record.page,
      headersFor(record, have),
    );
    try {
      const placement = this.#judge(answer, have);
      if (!placement) return;
      await this.#accept(answer, placement);
      await this.#receive(answer.exchange, placement);
    } finally {
      await this.watcher.stop(answer.exchange);
    }
  }

  /** A lost tor is brought back. A lost browser is not, since the user may have closed it, and its logins are gone. */
  async #online(): Promise<Browser> {
    const { session } = this.setting;
    this.#browser?.throwIfLost();
    const ready = session.tor.ready(this.#wait).catch((error: unknown) => {
      this.#stopping.signal.throwIfAborted();
      throw error instanceof ToolError ? new Setback(error) : error;
    });
    if (this.#browser) await ready;
    [, this.#browser] = await Promise.all([ready, session.browser(this.#wait)]);
    this.#stopping.signal.throwIfAborted();
    return this.#browser;
  }

  #mayResume(): boolean {
    const { expected_sha256, total, decoded } = this.record;
    const isCheckable = this.#trustsChecksum && expected_sha256 !== undefined && total !== undefined && !decoded;
    return validatorOf(this.record) !== undefined || isCheckable;
  }

  /** The address that answered last keeps to one mirror. The link is for when that fails, as a signed URL does in time. */
  #address(): Address {
    const { link, final } = this.record;
    const address = (this.#usesLink ? [link, final] : [final, link]).find((each) => each && !each.masked);
    if (!address)
      throw new ToolError('download_failed', 'Its URL holds a secret, which was not stored. Start it from its page.');
    const { givenUrl } = this.setting;
    return givenUrl !== undefined && recordedUrl(givenUrl) === address.url ? { ...address, url: givenUrl } : address;
  }

  /** Undefined if another request should be sent at once. */
  #judge(answer: Answer, have: number): Placement | undefined {
    const { record } = this;
    const refusesRange = answer.head.status === 416 && have > 0;
    const refusal = refusesRange ? undefined : refusalIn(answer, record.final && (record.content_type ?? ''));
    if (refusal) {
      const hasOtherWay = !this.#usesLink && record.final !== undefined && record.final.url !== record.link.url;
      if (refusal instanceof Setback || !hasOtherWay) throw refusal;
      this.#usesLink = true;
      return undefined;
    }
    const placement = refusesRange ? undefined : placementOf(answer.head, record, have);
    if (!placement && have === 0)
      throw new ToolError('bad_response', 'The site sent a part of the file that does not fit, in place of the whole.');
    this.#wantsWhole = !placement;
    return placement;
  }

  async #accept({ exchange, head, from }: Answer, { start, version }: Placement): Promise<void> {
    const { record, setting } = this;
    const part = setting.places.partOf(record);
    const restarts = start === 0 && (this.#furthest > 0 || sizeOf(part) > 0);
    if (restarts && this.restarts === MOST_RESTARTS)
      throw new ToolError('download_failed', 'The connection keeps breaking, and the site cannot resume this file.');
    if (restarts) this.restarts++;
    if (!record.final && exchange.news.fileName) setting.rename?.(exchange.news.fileName);
    // The old bytes go before the record names the new version, so that a kill in between joins nothing.
    writeFileSync(part, '', { flag: 'a', mode: 0o600 });
    truncateSync(part, start);
    Object.assign(record, version, {
      link: { site: from.site, ...record.link },
      final: { ...from, url: recordedUrl(from.url) },
      content_type: start === 0 ? head.headers['content-type'] : record.content_type,
      unframed: (head.unframed && version.total === undefined) ?? undefined,
      unproven: start > 0 && validatorOf(version) === undefined,
    } satisfies Partial<DownloadRecord>);
    this.resumedFrom = start > 0 ? start : undefined;
    this.#usesLink = false;
    await setting.save();
    this.watcher.checkDisk();
    await exchange.controls.appendTo(record.part);
  }

  /** Waits for the body, and checks that the disk has what the headers and the browser say. */
  async #receive(exchange: FileExchange, { start, end }: Pick<Placement, 'start' | 'end'>): Promise<void> {
    const { record, setting } = this;
    const patience = !isRepeatable(record) ? Infinity : this.#mayResume() ? STALL_MS : LONG_STALL_MS;
    const before = start > 0 ? this.#furthest : 0;
    this.step = undefined;
    try {
      await this.watcher.body(exchange, start, patience);
    } finally {
      this.#furthest = Math.max(before, setting.places.savedBytes(record));
      if (this.#furthest > before) this.#setbacks.count = 0;
    }
    const { end: { fault } = {}, received = 0 } = exchange.news;
    const saved = setting.places.savedBytes(record);
    if (fault === 'cancelled') throw new ToolError('download_failed', 'The download was stopped in the browser.');
    if (fault === 'NS_ERROR_FILE_NO_DEVICE_SPACE' || (!fault && saved < start + received))
      throw setting.places.diskFull();
    if (fault?.startsWith('NS_ERROR_FILE_'))
      throw new ToolError('file_error', `The browser could not write the file (${fault}).`);
    if (saved > (end ?? Infinity)) {
      setting.places.reclaim(record);
      truncateSync(setting.places.partOf(record), start);
      this.#wantsWhole = true;
      throw new Setback({ code: 'bad_response', message: 'The site sent more bytes than it had announced.' });
    }
    if (end === undefined ? fault : saved < end) {
      const message = `The connection broke after ${saved} bytes${fault ? ` (${fault})` : ''}.`;
      throw new Setback({ code: 'download_failed', message });
    }
    record.total ??= saved;
    if (saved === record.total) return;
    // Some servers send a long range in slices.
    if (!this.#mayResume() || saved <= before)
      throw new Setback({ code: 'bad_response', message: 'The site sends only a part of the file.' });
  }

  async #recover(setback: Setback): Promise<void> {
    const { record, setting } = this;
    this.#stopping.signal.throwIfAborted();
    if (!isRepeatable(record)) throw setback;
    const { pauseMs, newCircuit } = this.#setbacks.after(setback, record.final !== undefined);
    const { site } = this.#address();
    if (this.#setbacks.count % 3 === 0) this.#usesLink = !this.#usesLink;
    this.lastSetback = setback.message;
    this.step = 'Pausing before the next try';
    if (newCircuit && this.#browser) {
      const renewed = site ?? (await this.#browser.chrome('firstPartyOf', record.link.url));
      if (await this.#browser.chromeScript<typeof IdentityScript>('identity')('renewCircuit', renewed))
        setting.session.tor.activity.streams.supersede(renewed);
    }
    await this.watcher.pause(pauseMs);
  }

  async #finish(): Promise<void> {
    const { record, setting } = this;
    const { places } = setting;
    const from = existsSync(places.partOf(record)) ? places.partOf(record) : places.fileOf(record);
    this.step = 'Computing the SHA-256';
    const sum = await hashFile(from, this.#stopping.signal);
    if (record.unproven && sum.sha256 !== record.expected_sha256) {
      this.#trustsChecksum = false;
      truncateSync(from);
      return;
    }
    this.#stopping.signal.throwIfAborted();
    this.finished = await finish(places, record, from, sum);
  }

  #fail(error: unknown): void {
    const cause: unknown = this.#stopping.signal.aborted ? this.#stopping.signal.reason : error;
    if (isDiskFull(cause)) this.failure = this.setting.places.diskFull();
    else if (cause instanceof ToolError) this.failure = cause;
    else
      this.failure = new ToolError(codeOf(cause) ? 'file_error' : 'internal_error', `It failed: ${messageOf(cause)}.`);
    this.record.state = 'failed';
    this.record.error = { code: this.failure.code, message: this.failure.message };
  }
}
