import type { Source } from '../../source.js';

export type Chunks = AsyncGenerator<Uint8Array, void> | Generator<Uint8Array, void>;

/** Reads forwards through bytes that may be too many to hold. */
export interface Cursor {
  readonly position: number;
  /** Gives fewer bytes than `length` at the end. */
  read(length: number): Buffer | Promise<Buffer>;
  /** Skips bytes, and tells whether there were that many left. */
  skip(length: number): boolean | Promise<boolean>;
  close(): void | Promise<void>;
}

export class SourceCursor implements Cursor {
  position = 0;

  constructor(private readonly source: Source) {}

  read(length: number): Buffer {
    const bytes = this.source.read(this.position, length);
    this.position += bytes.length;
    return bytes;
  }

  skip(length: number): boolean {
    this.position += length;
    return this.position <= this.source.size;
  }

  close(): void {}
}

export class StreamCursor implements Cursor {
  position = 0;
  #rest: Uint8Array = new Uint8Array();

  constructor(private readonly chunks: Chunks) {}

  async read(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, await this.#advance(length, bytes));
  }

  async skip(length: number): Promise<boolean> {
    return (await this.#advance(length)) === length;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  async #advance(length: number, target?: Buffer): Promise<number> {
    let passed = 0;
    while (passed < length) {
      if (this.#rest.length === 0) {
        const { done, value } = await this.chunks.next();
        if (done) break;
        this.#rest = value;
      }
      const part = this.#rest.subarray(0, length - passed);
      target?.set(part, passed);
      this.#rest = this.#rest.subarray(part.length);
      passed += part.length;
      this.position += part.length;
    }
    return passed;
  }
}
