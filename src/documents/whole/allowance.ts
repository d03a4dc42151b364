// How much one file may cost when it is read to its end. docs/documents.md states each of these.
import { MEGABYTE, MOST_TEXT_CHARS } from '../limits.js';
import type { ParserMessage } from '../worker/messages.js';

const MOST_MEMBERS = 50_000;
const MOST_PARSERS = 100;

/** Most limits grow with the size of the file, so that a large leak is read and a small bomb is not. */
export class Allowance {
  #members = 0;
  #chars = 0;
  #bytes = 0;
  parsers = 0;
  milliseconds = 0;

  constructor(private readonly fileBytes: number) {}

  count(message: ParserMessage): void {
    if (message.kind === 'text') this.#chars += message.text.length;
    if (message.kind === 'identified') this.#bytes += message.bytes ?? 0;
    if (message.kind === 'entered' && message.stage === 'text' && message.trail.length > 0) this.#members++;
  }

  /** The limit that has been passed, as a predicate of the file. */
  get excess(): string | undefined {
    const size = this.fileBytes;
    if (this.#members > MOST_MEMBERS) return `has more than ${MOST_MEMBERS} members`;
    if (this.#chars > MOST_TEXT_CHARS + 20 * size) return 'has too much text for its size';
    if (this.#bytes > 1024 * MEGABYTE + 100 * size) return 'unpacks to too much for its size';
    if (this.milliseconds > (10 + (2 * size) / MEGABYTE) * 60_000) return 'takes too long for its size';
    return this.parsers > MOST_PARSERS ? 'has too many pages or members that fail' : undefined;
  }
}
