import { createHash } from 'node:crypto';
import { constants, crc32, deflateRawSync } from 'node:zlib';
import type { Member } from './zip.js';

export const PAGES = 'pages/pages.jsonl';
const HEADER = JSON.stringify({ format: 'json-pages-1.0', id: 'pages', title: 'All Pages', hasText: true });
const LAST_BLOCK = deflateRawSync(Buffer.alloc(0));

/**
 * The list of pages that a replay shows and searches. It holds all their text, so each line is compressed and hashed
 * once.
 */
export class PageList {
  readonly #blocks: Buffer[] = [];
  readonly #hash = createHash('sha256');
  #size = 0;
  #crc = 0;

  constructor(text = HEADER) {
    for (const line of text.split('\n').filter(Boolean)) this.add(line);
  }

  get count(): number {
    return this.#blocks.length - 1;
  }

  get sha256(): string {
    return this.#hash.copy().digest('hex');
  }

  get member(): Member {
    const packed = Buffer.concat([...this.#blocks, LAST_BLOCK]);
    return { name: PAGES, size: this.#size, crc: this.#crc, packed, isDeflated: true };
  }

  add(line: string): void {
    const bytes = Buffer.from(`${line}\n`);
    // A flush ends the block on a whole byte and leaves the stream open, so that blocks can be joined.
    this.#blocks.push(deflateRawSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }));
    this.#hash.update(bytes);
    this.#size += bytes.length;
    this.#crc = crc32(bytes, this.#crc);
  }
}
