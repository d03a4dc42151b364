// Each run of 7-Zip takes a while to start, and in a solid archive it unpacks all that lies before the member.
import { crc32 } from 'node:zlib';
import type { SevenZip } from './seven-zip-program.js';

const STRETCH_BYTES = 64 * 1024 * 1024;

interface Entry {
  size: number;
  crc?: number;
}

/** From the second member that is asked for, unpacks a stretch of the archive at once, for the members that follow. */
export class Neighbours {
  readonly #starts = new Map<Entry, number>();
  readonly #total: number;
  #asked = 0;
  #stretch: { start: number; bytes: Buffer } | undefined;

  constructor(
    private readonly program: SevenZip,
    entries: Entry[],
    private readonly isSolid: boolean,
  ) {
    let start = 0;
    for (const entry of entries) {
      this.#starts.set(entry, start);
      start += entry.size;
    }
    this.#total = start;
  }

  /** Undefined if the member must be unpacked by itself, which also tells what is wrong with it. */
  async contentOf(entry: Entry): Promise<Buffer | undefined> {
    const start = this.#starts.get(entry) ?? 0;
    if (this.#asked++ === 0 || entry.size > STRETCH_BYTES) return undefined;
    if (!this.#stretch || start + entry.size > this.#stretch.start + this.#stretch.bytes.length) {
      // To get there, all that lies before would be unpacked, which only a solid archive needs anyway.
      if (!this.isSolid && start > 4 * STRETCH_BYTES) return undefined;
      const bytes = await this.program.stretch(start, Math.min(STRETCH_BYTES, this.#total - start));
      this.#stretch = { start, bytes };
    }
    const content = this.#stretch.bytes.subarray(start - this.#stretch.start).subarray(0, entry.size);
    // A member that 7-Zip could not unpack shifts all that follow it.
    return crc32(content) === entry.crc ? Buffer.from(content) : undefined;
  }
}
