// The one way in for everything that reads a file.
import { basename } from 'node:path';
import { ToolError } from '../common/errors.js';
import { stampOf } from '../support/files/file-stamp.js';
import { abortable, type Wait, withTimeout } from '../support/wait.js';
import { tellsOfGuess } from './charset-notes.js';
import type { Document, Settings } from './document.js';
import { KEPT_MS } from './limits.js';
import { MaskedPages } from './masked-pages.js';
import type { Finding } from './parts.js';
import { Reading } from './reading.js';
import { Turns } from './turns.js';
import type { Job, StartParser } from './worker/messages.js';

const MOST_KEPT = 3;
/** Kept back from the call's time, to give what has been read. */
const REPLY_RESERVE_MS = 1500;
/** This is longer than the longest secret, so that a part never ends inside a secret that is not yet masked. */
const MARGIN_CHARS = 8 * 1024;

export interface FileToRead {
  path: string;
  member?: string;
  contentType?: string;
  url?: string;
}

export type FileRequest = FileToRead &
  Pick<Job, 'firstPage' | 'withFacts' | 'image' | 'charset'> &
  Pick<Settings, 'password' | 'ocr' | 'plainCsv' | 'memberAsHex'>;

/** Which part of the masked text is wanted. */
export interface Span {
  offset?: number;
  chars: number;
  /** After this long, the text that has been read so far is returned. */
  patienceMs: number;
}

export interface Excerpt extends Pick<Document, 'pages' | 'feed'> {
  type: string;
  image?: Reading['image'];
  /** The masked text. It is longer than was asked, unless the file ends or the patience has run out. */
  text: string;
  /** Whether the parser has more to give. */
  unfinished: boolean;
  /** What the text lacks. */
  notes: string[];
  /** Where a new reading can go on, when a fault has ended this one. */
  resumePage?: number;
}

export interface Surroundings {
  start: StartParser;
  mask: (text: string) => string;
  settings: () => Promise<Pick<Settings, 'ocrLanguages' | 'browserArchive' | 'sevenZip'>>;
}

interface Kept {
  reading: Reading;
  users: number;
  expiry?: NodeJS.Timeout;
  masked?: { length: number; pages: MaskedPages };
}

/** Reads files with one parser at work at a time, and keeps the last few readings for those who read on. */
export class Documents {
  readonly #kept = new Map<string, Kept>();
  readonly #turns = new Turns();
  #cleared = new AbortController();

  constructor(private readonly surroundings: Surroundings) {}

  /** Throws a ToolError if nothing of the file can be read. */
  async read(request: FileRequest, span: Span, wait: Wait): Promise<Excerpt> {
    const shared = await this.surroundings.settings();
    const key = JSON.stringify([request, stampOf(request.path)]);
    const kept = this.#kept.get(key) ?? {
      reading: new Reading(request.path, jobOf(request, shared), this.surroundings.start),
      users: 0,
    };
    this.#kept.delete(key);
    this.#kept.set(key, kept);
    kept.users++;
    try {
      const text = await this.#readEnough(kept, span, wait);
      return excerptOf(kept.reading, text);
    } catch (error) {
      // The next try starts afresh, unless only this call's time was too short.
      if (!wait.signal.aborted && !(error instanceof ToolError && error.code === 'timeout')) this.#drop(key);
      throw error;
    } finally {
      kept.users--;
      clearTimeout(kept.expiry);
      if (this.#kept.get(key) === kept) kept.expiry = setTimeout(() => this.#drop(key), KEPT_MS).unref();
      const idle = [...this.#kept].filter(([, { users }]) => users === 0);
      for (const [old] of idle.slice(0, -MOST_KEPT)) this.#drop(old);
    }
  }

  /**
   * Reads a file to its end, with all of its members and by OCR where need be. Whatever cannot be read is a gap. It throws
   * only when `signal` aborts or the readings are cleared.
   */
  async *readWhole(file: FileToRead, signal: AbortSignal): AsyncGenerator<Finding> {
    const stopped = AbortSignal.any([signal, this.#cleared.signal]);
    const job = jobOf({ ...file, ocr: true }, await this.surroundings.settings());
    const { findingsOf } = await import('./whole/whole-reading.js');
    yield* findingsOf(file.path, job, { ...this.surroundings, turns: this.#turns }, stopped);
  }

  /** Ends every parser, and forgets the text and passwords. */
  async clear(): Promise<void> {
    this.#cleared.abort(
      new ToolError('cancelled', 'The reading was ended by a new identity, or because the server stops.'),
    );
    this.#cleared = new AbortController();
    const readings = [...this.#kept.values()].map(({ reading }) => reading);
    for (const key of [...this.#kept.keys()]) this.#drop(key);
    await Promise.all(readings.map((reading) => reading.stop()));
  }

  #drop(key: string): void {
    const kept = this.#kept.get(key);
    this.#kept.delete(key);
    clearTimeout(kept?.expiry);
    kept?.reading.cancel();
  }

  async #readEnough(kept: Kept, { offset = 0, chars, patienceMs }: Span, wait: Wait): Promise<string> {
    const { reading } = kept;
    const replyAt = wait.deadline - REPLY_RESERVE_MS;
    const contentAt = Math.min(Date.now() + patienceMs, replyAt);
    for (;;) {
      if (kept.masked?.length !== reading.text.length)
        kept.masked = { length: reading.text.length, pages: new MaskedPages(reading.text, this.surroundings.mask) };
      const text = kept.masked.pages.from(offset, chars + MARGIN_CHARS);
      const isLate = Date.now() >= (text ? contentAt : replyAt);
      if (reading.ended || isLate || text.length > chars + MARGIN_CHARS) return text;
      wait.progress(`Reading the ${reading.typeName}`);
      // The text is masked anew each time it grows, so asking for double keeps the total cost linear in the file's
      // size.
      const wanted = Math.max(offset + chars + 2 * MARGIN_CHARS, 2 * reading.text.length);
      const work = this.#turns.take(reading, async () => {
        if (wait.signal.aborted || Date.now() >= replyAt) return;
        const pauseAt = reading.text.length < offset ? replyAt : contentAt;
        await reading.advance({ chars: wanted, milliseconds: Math.max(pauseAt - Date.now(), 0) });
      });
      const late = new Error('late');
      await withTimeout(abortable(work, wait.signal), replyAt - Date.now() + 1, () => late).catch((error: unknown) => {
        if (error !== late) throw error;
      });
    }
  }
}

function jobOf(request: FileRequest, shared: Partial<Settings>): Omit<Job, 'descriptor'> {
  const { path, member = '', contentType, url, password, ocr, plainCsv, memberAsHex, ...wishes } = request;
  const origin = { name: basename(path), contentType, url };
  return { ...wishes, origin, member, settings: { ...shared, password, ocr, plainCsv, memberAsHex } };
}

function excerptOf(reading: Reading, text: string): Excerpt {
  const { type, typeName: subject, opened, image, fault, nextPage, job } = reading;
  const pages = opened?.pages;
  if (fault && (!opened || (pages === undefined && !reading.text)))
    throw new ToolError(fault.code, `The ${subject} ${fault.message}.`, { type });
  if (!opened) throw new ToolError('timeout', `The ${subject} is still being opened. Ask again.`);
  const excerpt = {
    type,
    pages,
    feed: opened.feed,
    image,
    text,
    unfinished: !reading.ended,
    notes: [...reading.notes],
  };
  if (reading.ended && !reading.text && !fault && !image)
    excerpt.notes.push(`The ${subject} is empty, or has no text.`);
  if (!fault) return excerpt;
  const isInPage = pages !== undefined && nextPage <= pages;
  excerpt.notes.push(
    `The text stops ${isInPage ? `before page ${nextPage}` : 'early'}: the ${subject} ${fault.message}.`,
  );
  // Earlier pages may have used up a limit, so the failed page is retried unless it was this reading's first.
  const resumePage = nextPage > (job.firstPage ?? 1) ? nextPage : nextPage + 1;
  return isInPage && resumePage <= pages ? { ...excerpt, resumePage } : excerpt;
}

/** The notes as one text. `tool` is what reads on from a page. */
export function noteOf({ notes, resumePage }: Excerpt, tool: string, ...more: (string | false)[]): string | undefined {
  const advice = resumePage !== undefined && `Go on with ${tool} and page ${resumePage}.`;
  const remedy = notes.some(tellsOfGuess) && 'If the text looks wrong, pass encoding to browser_read_document.';
  return [...notes, remedy, advice, ...more].filter(Boolean).join(' ') || undefined;
}
