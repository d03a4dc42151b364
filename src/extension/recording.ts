import { ALL_URLS, parsePattern } from '../common/extension/patterns.js';
import type { CaptureOrder, Exchange, KeptBody } from '../common/extension/protocol.js';
import type { Captured, CapturedBody } from './capture.js';

const MIB = 1024 * 1024;
export const LARGEST_RECORDED_BODY = 20 * MIB;
/** The limit for the bytes that the browser holds of bodies that are still arriving. */
const MOST_UNDER_WAY = 96 * MIB;
/** What an entry takes beyond its text, which also bounds their number. */
const ENTRY_OVERHEAD = 4096;
const PARTS_OF_PAGES = new Set(['main_frame', 'sub_frame', 'stylesheet', 'script', 'font', 'image', 'imageset']);

/** The newest entries that fit in a number of bytes. */
class Shelf {
  readonly #entries = new Map<string, { entry: Captured; size: number }>();

  constructor(private room: number) {}

  get entries(): Captured[] {
    return [...this.#entries.values()].map(({ entry }) => entry);
  }

  get(key: string): Captured | undefined {
    return this.#entries.get(key)?.entry;
  }

  put(entry: Captured): void {
    const { requestBody, responseBody, ...head } = entry;
    const bodies = (requestBody?.bytes.length ?? 0) + (responseBody?.bytes.length ?? 0);
    const size = ENTRY_OVERHEAD + JSON.stringify(head).length + bodies;
    this.#remove(entry.key);
    this.#entries.set(entry.key, { entry, size });
    this.room -= size;
    for (const oldest of this.#entries.keys()) {
      if (this.room >= 0) break;
      this.#remove(oldest);
    }
  }

  #remove(key: string): void {
    this.room += this.#entries.get(key)?.size ?? 0;
    this.#entries.delete(key);
  }
}

/** A capture of everything that never ends, and forgets the oldest to make room. */
export class Recording {
  // The two are kept apart, so that a video or a page that keeps polling does not push out the page itself.
  readonly #pageParts = new Shelf(96 * MIB);
  readonly #others = new Shelf(48 * MIB);

  /** `onDocument` is told of each top-level response, once, as it arrives. */
  constructor(
    readonly id: string,
    readonly onDocument: (document: Captured) => void,
  ) {}

  get order(): CaptureOrder {
    return {
      id: this.id,
      patterns: [parsePattern(ALL_URLS)],
      responseBodies: true,
      maxBodyBytes: LARGEST_RECORDED_BODY,
      room: MOST_UNDER_WAY,
      rolling: true,
    };
  }

  /** The oldest first. */
  get entries(): Captured[] {
    return [...this.#pageParts.entries, ...this.#others.entries].sort((one, other) => one.startedAt - other.startedAt);
  }

  add({ responseBody, ...head }: Exchange, requestBody?: KeptBody): void {
    const shelf = PARTS_OF_PAGES.has(head.type) ? this.#pageParts : this.#others;
    const before = shelf.get(head.key);
    const entry = {
      ...head,
      requestBody: before?.requestBody ?? decoded(requestBody),
      responseBody: decoded(responseBody),
    };
    shelf.put(entry);
    if (head.type === 'main_frame' && responseBody && !before?.responseBody) this.onDocument(entry);
  }
}

function decoded(body: KeptBody | undefined): CapturedBody | undefined {
  return body && { bytes: Buffer.from(body.base64, 'base64'), truncated: body.truncated };
}
