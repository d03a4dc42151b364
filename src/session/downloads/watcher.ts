import { existsSync } from 'node:fs';
import type { FileExchange } from '../../browser/downloads/file-exchange.js';
import { ToolError } from '../../common/errors.js';
import { abortable, sleep, withTimeout } from '../../support/wait.js';
import type { Places } from './places.js';
import type { DownloadRecord } from './record.js';
import { Setback } from './setbacks.js';
import { SpeedMeter } from './speed-meter.js';

const CHECK_MS = 500;
const STOPPING_MS = 5000;

/** The code of a transfer that ended because its file was deleted. */
export const DELETED = 'download_deleted';

/** Does a transfer's waiting, and ends it at a stall, a lost browser, a deleted file or a disk that is nearly full. */
export class Watcher {
  readonly speed = new SpeedMeter();
  #receiving: { exchange: FileExchange; start: number } | undefined;
  #wasMissing = false;

  constructor(
    private readonly record: DownloadRecord,
    private readonly places: Places,
    private readonly stopped: AbortSignal,
    private readonly checkBrowser: () => void,
  ) {}

  /** The browser writes in blocks, so its own count is mostly ahead of the disk. */
  get bytes(): number {
    const { exchange, start = 0 } = this.#receiving ?? {};
    return Math.max(start + (exchange?.news.received ?? 0), this.places.savedBytes(this.record));
  }

  /** Resolves once the exchange has an answer, a redirect or an end. It stops the exchange if it throws. */
  async answer(exchange: FileExchange, patienceMs: number): Promise<void> {
    const { news } = exchange;
    try {
      await this.#until(exchange, patienceMs, () => (news.head ?? news.redirect ?? news.end) !== undefined);
    } catch (error) {
      await this.stop(exchange);
      throw error;
    }
  }

  /** Waits for a body that belongs at `start`. However this ends, the browser writes no more. */
  async body(exchange: FileExchange, start: number, patienceMs: number): Promise<void> {
    this.#receiving = { exchange, start };
    this.speed.note(start);
    try {
      await this.#until(exchange, patienceMs, () => exchange.news.end !== undefined);
    } finally {
      await this.stop(exchange);
      this.speed.note(this.bytes);
      this.#receiving = undefined;
    }
  }

  async pause(milliseconds: number): Promise<void> {
    const resumeAt = Date.now() + milliseconds;
    while (Date.now() < resumeAt) {
      await sleep(Math.min(CHECK_MS, resumeAt - Date.now()), this.stopped);
      this.checkDisk();
    }
  }

  async stop(exchange: FileExchange): Promise<void> {
    if (exchange.news.end) return;
    await withTimeout(exchange.controls.stop(), STOPPING_MS, () => new Error()).catch(() => undefined);
  }

  checkDisk(): void {
    const { record, places } = this;
    const hasBytes = (this.#receiving?.exchange.news.received ?? 0) > 0;
    const lacksPart = hasBytes && places.savedBytes(record) === 0 && !existsSync(places.partOf(record));
    const isMissing = lacksPart || !existsSync(places.fileOf(record));
    // The browser itself moves or removes a page's download a moment before it says so.
    if (isMissing && (this.#wasMissing || !this.#receiving))
      throw new ToolError(DELETED, 'The file was deleted, which ended its download.');
    this.#wasMissing = isMissing;
    if (!isMissing) places.checkRoom(Math.max((record.total ?? 0) - this.bytes, 0));
  }

  async #until(exchange: FileExchange, patienceMs: number, isOver: () => boolean): Promise<void> {
    this.stopped.throwIfAborted();
    while (!isOver()) {
      await abortable(exchange.change(CHECK_MS), this.stopped);
      if (isOver()) return;
      this.speed.note(this.bytes);
      this.checkBrowser();
      this.checkDisk();
      if (Date.now() - exchange.activeAt > patienceMs)
        throw new Setback({ code: 'timeout', message: `Nothing came for ${patienceMs / 1000} s.` }, { stalled: true });
    }
  }
}
