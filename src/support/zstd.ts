import { Decompress } from 'fzstd';

const FRAME = 0xfd2fb528;
const SKIPPABLE_FRAME = 0x184d2a5;
const REPEATED_BYTE = 1;
/** RFC 9659 limits the window to 8 MiB. The library would allocate whatever window a site asks for. */
const LARGEST_WINDOW = 8 * 2 ** 20;

export interface ZstdOptions {
  largestWindow?: number;
  /** Starts the hash of a frame that has a checksum. Without it, none is checked. */
  startHash?: () => FrameHash;
}

export interface FrameHash {
  update(bytes: Uint8Array): void;
  /** The low 32 bits of XXH64. */
  checksum(): number;
}

/** Decodes zstd (RFC 8878), which Node 20 lacks, one block of at most 128 KiB at a time, so a reader can stop early. */
export class ZstdDecoder {
  #input: Buffer = Buffer.alloc(0);
  #toSkip = 0;
  #frame: { decoder: Decompress; checksumBytes: number; hash?: FrameHash } | undefined;
  readonly #output: Uint8Array[] = [];

  constructor(private readonly options: ZstdOptions = {}) {}

  /** Whether the input so far ends between frames. */
  get complete(): boolean {
    return !this.#frame && this.#input.length + this.#toSkip === 0;
  }

  *push(chunk: Uint8Array): Generator<Uint8Array> {
    this.#input = Buffer.concat([this.#input, chunk]);
    for (let used = this.#step(); used > 0; used = this.#step()) {
      this.#input = this.#input.subarray(used);
      yield* this.#output.splice(0);
    }
  }

  /** Takes the next header or block if all of it is here, and gives its length. */
  #step(): number {
    const input = this.#input;
    if (this.#toSkip > 0) {
      const skipped = Math.min(this.#toSkip, input.length);
      this.#toSkip -= skipped;
      return skipped;
    }
    if (!this.#frame) return input.length < 8 ? 0 : this.#startFrame(input);
    if (input.length < 3) return 0;
    const header = input.readUIntLE(0, 3);
    const last = (header & 1) === 1;
    const length =
      3 + (((header >> 1) & 3) === REPEATED_BYTE ? 1 : header >> 3) + (last ? this.#frame.checksumBytes : 0);
    if (input.length < length) return 0;
    this.#frame.decoder.push(input.subarray(0, length), last);
    const { hash } = this.#frame;
    for (const block of this.#output) hash?.update(block);
    if (last && hash && hash.checksum() !== input.readUInt32LE(length - 4)) throw new Error('its checksum is wrong');
    if (last) this.#frame = undefined;
    return length;
  }

  #startFrame(input: Buffer): number {
    if (input.readUInt32LE() >>> 4 === SKIPPABLE_FRAME) {
      this.#toSkip = input.readUInt32LE(4);
      return 8;
    }
    if (input.readUInt32LE() !== FRAME) throw new Error('it is not zstd data');
    const [flags = 0, windowByte = 0] = input.subarray(4);
    const oneSegment = (flags >> 5) & 1;
    const sizeBytes = [oneSegment, 2, 4, 8][flags >> 6] ?? 0;
    const length = 6 - oneSegment + ([0, 1, 2, 4][flags & 3] ?? 0) + sizeBytes;
    if (input.length < length) return 0;
    const window = oneSegment
      ? Buffer.concat([input.subarray(length - sizeBytes, length)], 8).readBigUInt64LE()
      : (8 + (windowByte & 7)) * 2 ** (7 + (windowByte >> 3));
    const { largestWindow = LARGEST_WINDOW, startHash } = this.options;
    if (window > largestWindow) throw new RangeError('its window is larger than HTTP allows');
    const decoder = new Decompress((block) => this.#output.push(block));
    this.#frame = { decoder, checksumBytes: flags & 4, hash: flags & 4 ? startHash?.() : undefined };
    this.#frame.decoder.push(input.subarray(0, length));
    return length;
  }
}
