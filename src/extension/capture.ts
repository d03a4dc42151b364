import type { Pattern } from '../common/extension/patterns.js';
import type { CaptureOrder, Exchange, KeptBody } from '../common/extension/protocol.js';

export const MOST_BODY_BYTES = 64 * 1024 * 1024;
export const MOST_ENTRIES = 5000;
/** The limit for all URLs and headers together, which a site can also make large. */
const MOST_HEAD_CHARS = 16 * 1024 * 1024;

export interface CapturedBody {
  bytes: Buffer;
  truncated: boolean;
}

export interface Captured extends Omit<Exchange, 'responseBody'> {
  requestBody?: CapturedBody;
  responseBody?: CapturedBody;
}

export interface CaptureSettings {
  patterns: Pattern[];
  responseBodies: boolean;
  maxBodyBytes: number;
}

/** What one capture has recorded. It is kept here, so that it outlives the browser. */
export class Capture {
  readonly #entries = new Map<string, Captured>();
  #room = MOST_BODY_BYTES;
  #headChars = 0;
  #dropped = 0;

  constructor(
    readonly id: string,
    private readonly settings: CaptureSettings,
  ) {}

  get order(): CaptureOrder {
    return { id: this.id, ...this.settings, room: this.#room };
  }

  get entries(): Captured[] {
    return [...this.#entries.values()].sort((one, other) => one.startedAt - other.startedAt);
  }

  /** How many requests came after the capture was full. */
  get dropped(): number {
    return this.#dropped;
  }

  add({ responseBody, ...head }: Exchange, requestBody?: KeptBody): void {
    if (this.#entries.has(head.key)) return;
    this.#headChars += JSON.stringify(head).length;
    if (this.#entries.size >= MOST_ENTRIES || this.#headChars > MOST_HEAD_CHARS) {
      this.#dropped++;
      return;
    }
    this.#entries.set(head.key, {
      ...head,
      requestBody: requestBody && this.#keep(requestBody),
      responseBody: responseBody && this.#keep(responseBody),
    });
  }

  #keep({ base64, truncated }: KeptBody): CapturedBody {
    const size = Buffer.byteLength(base64, 'base64');
    const bytes = Buffer.alloc(Math.min(size, this.#room), base64, 'base64');
    this.#room -= bytes.length;
    return { bytes, truncated: truncated || bytes.length < size };
  }
}
