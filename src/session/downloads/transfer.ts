import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import type { Browser } from '../../browser/browser.js';
import type { FileExchange } from '../../browser/downloads/file-exchange.js';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import type { HostPolicy } from '../../common/hosts.js';
import type * as IdentityScript from '../../privileged/identity/identity.script.js';
import { hashFile } from '../../support/files/file-hash.js';
import { isDiskFull } from '../../support/files/whole-file.js';
import { abortable, sleep, type Wait, withTimeout } from '../../support/wait.js';
import type { TorService } from '../../tor/service.js';
import { type Answer, ask, refusalIn } from './asking.js';
import { finish, type Finished } from './finishing.js';
import { type Places, sizeOf } from './places.js';
import { headersFor, type Placement, placementOf, validatorOf } from './ranges.js';
import { type Address, type DownloadRecord, isRepeatable, recordedUrl } from './record.js';
import { Setback, Setbacks } from './setbacks.js';
import { SpeedMeter } from './speed-meter.js';

const CHECK_MS = 500;
/** Silence of this length is a stall. Where giving up costs all that has come, or tor is still connecting, it takes longer. */
const STALL_MS = 30_000;
const LONG_STALL_MS = 120_000;
const STOPPING_MS = 5000;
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

/** The code of a transfer that ended because its file was deleted. */
export const DELETED = 'download_deleted';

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
  waitingFor: string | undefined;
  lastSetback: string | undefined;
  readonly speed = new SpeedMeter();
  readonly #stopping = new AbortController();
  readonly #setbacks = new Setbacks();
  readonly #wait: Wait;
  #browser: Browser | undefined;
  #receiving: { exchange: FileExchange; start: number } | undefined;
  /** The most bytes of this version that have been on the disk. */
  #furthest = 0;
  #wantsWhole = false;
  #usesLink = false;
  #trustsChecksum = true;
  #missedChecks = 0;

  /** `begun` is the request of the page that began it. */
  constructor(
    readonly record: DownloadRecord,
    private readonly setting: TransferSetting,
    begun?: FileExchange,
  ) {
    const progress = (step: string): void => void (this.waitingFor = step);
    this.#wait = { signal: this.#stopping.signal, deadline: Infinity, progress };
    this.done = this.#run(begun).catch((error: unknown) => this.#fail(error));
  }

  get bytes(): number {
    const { exchange, start = 0 } = this.#receiving ?? {};
    return exchange ? start + (exchange.news.received ?? 0) : this.setting.places.savedBytes(this.record);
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
    } finally {
      if (this.#missedChecks < 2 && !(exchange.news.end?.fault === undefined && this.#hasAll()))
        this.setting.places.reclaim(this.record);
    }
  }

  async #request(): Promise<void> {
    const { record, setting } = this;
    const browser = await this.#online();
    this.#checkDisk();
    const have = this.#mayResume() && !this.#wantsWhole ? sizeOf(setting.places.partOf(record)) : 0;
    const address = this.#address();
    this.waitingFor = `Waiting for ${new URL(address.url).hostname || 'the browser'} to answer`;
    const answer = await ask(
      {
        browser,
        hosts: setting.session.hosts,
        awaitAnswer: (exchange) => this.#awaitAnswer(exchange),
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
      await this.#end(answer.exchange);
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
    const address = final && !this.#usesLink ? final : link;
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
    if (start === 0 && record.final && ++this.restarts > MOST_RESTARTS) {
      this.restarts--;
      throw new ToolError('download_failed', 'The connection keeps breaking, and the site cannot resume this file.');
    }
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
    this.#checkDisk();
    await exchange.controls.appendTo(record.part);
  }

  /** Waits for the body, and checks that the disk has what the headers and the browser say. */
  async #receive(exchange: FileExchange, { start, end }: Pick<Placement, 'start' | 'end'>): Promise<void> {
    const { record, setting } = this;
    const patience = !isRepeatable(record) ? Infinity : this.#mayResume() ? STALL_MS : LONG_STALL_MS;
    const before = start > 0 ? this.#furthest : 0;
    this.waitingFor = undefined;
    this.#receiving = { exchange, start };
    this.speed.note(start);
    try {
      await this.#watch(exchange, patience, () => exchange.news.end !== undefined);
    } finally {
      await this.#end(exchange);
      this.speed.note(this.bytes);
      this.#receiving = undefined;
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

  async #awaitAnswer(exchange: FileExchange): Promise<void> {
    const { news } = exchange;
    const isAnswered = (): boolean => (news.head ?? news.redirect ?? news.end) !== undefined;
    await this.#watch(exchange, this.#mayResume() ? 2 * STALL_MS : LONG_STALL_MS, isAnswered).catch(
      async (error: unknown) => {
        await this.#end(exchange);
        throw error;
      },
    );
  }

  async #watch(exchange: FileExchange, patienceMs: number, isOver: () => boolean): Promise<void> {
    const { signal } = this.#stopping;
    signal.throwIfAborted();
    while (!isOver()) {
      await abortable(exchange.change(CHECK_MS), signal);
      if (isOver()) return;
      this.speed.note(this.bytes);
      this.#browser?.throwIfLost();
      this.#checkDisk();
      if (Date.now() - exchange.activeAt > patienceMs)
        throw new Setback({ code: 'timeout', message: `Nothing came for ${patienceMs / 1000} s.` }, { stalled: true });
    }
  }

  #checkDisk(): void {
    const { record, setting } = this;
    const { places } = setting;
    const lacksPart = (this.#receiving?.exchange.news.received ?? 0) > 0 && places.savedBytes(record) === 0;
    const isMissing = !existsSync(places.fileOf(record)) || (lacksPart && !existsSync(places.partOf(record)));
    // The browser itself moves or removes a page's download a moment before it says so.
    this.#missedChecks = isMissing ? this.#missedChecks + (this.#receiving ? 1 : 2) : 0;
    if (this.#missedChecks >= 2) throw new ToolError(DELETED, 'The file was deleted, which ended its download.');
    if (!isMissing) places.checkRoom(Math.max((record.total ?? 0) - this.bytes, 0));
  }

  async #end(exchange: FileExchange): Promise<void> {
    if (exchange.news.end) return;
    await withTimeout(exchange.controls.stop(), STOPPING_MS, () => new Error()).catch(() => undefined);
  }

  async #recover(setback: Setback): Promise<void> {
    const { record, setting } = this;
    this.#stopping.signal.throwIfAborted();
    if (!isRepeatable(record)) throw setback;
    const { pauseMs, newCircuit } = this.#setbacks.after(setback, record.final !== undefined);
    const { site } = this.#address();
    if (this.#setbacks.count % 3 === 0) this.#usesLink = !this.#usesLink;
    this.lastSetback = setback.message;
    this.waitingFor = 'Pausing before the next try';
    if (newCircuit && this.#browser) {
      const renewed = site ?? (await this.#browser.chrome('firstPartyOf', record.link.url));
      if (await this.#browser.chromeScript<typeof IdentityScript>('identity')('renewCircuit', renewed))
        setting.session.tor.activity.streams.supersede(renewed);
    }
    const resumeAt = Date.now() + pauseMs;
    while (Date.now() < resumeAt) {
      await sleep(Math.min(CHECK_MS, resumeAt - Date.now()), this.#stopping.signal);
      this.#checkDisk();
    }
  }

  async #finish(): Promise<void> {
    const { record, setting } = this;
    const { places } = setting;
    const from = existsSync(places.partOf(record)) ? places.partOf(record) : places.fileOf(record);
    this.waitingFor = 'Computing the SHA-256';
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
