// Each run of 7-Zip takes a while to start, and in a solid archive it unpacks all that lies before the member.
import { crc32 } from 'node:zlib';
import type { SevenZip } from './seven-zip-program.js';

const STRETCH_BYTES = 64 * 1024 * 1024;

interface Entry {
  size: number;
  crc?: number;
}

/**
 * Once a second member is asked for, unpacks a whole stretch of the archive, which also serves the members that follow.
 */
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

  /** Gives undefined if the member must be unpacked by itself, which also reveals what is wrong with it. */
  async contentOf(entry: Entry): Promise<Buffer | undefined> {
    const start = this.#starts.get(entry) ?? 0;
    if (this.#asked++ === 0 || entry.size > STRETCH_BYTES) return undefined;
    if (!this.#stretch || start + entry.size > this.#stretch.start + this.#stretch.bytes.length) {
      // Reaching a far member this way unpacks all before it, which is a waste unless the archive is solid.
      if (!this.isSolid && start > 4 * STRETCH_BYTES) return undefined;
      const bytes = await this.program.stretch(start, Math.min(STRETCH_BYTES, this.#total - start));
      this.#stretch = { start, bytes };
    }
    const content = this.#stretch.bytes.subarray(start - this.#stretch.start).subarray(0, entry.size);
    // A member that 7-Zip could not unpack shifts all that follow it.
    return crc32(content) === entry.crc ? Buffer.from(content) : undefined;
  }
}
