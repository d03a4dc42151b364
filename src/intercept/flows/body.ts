const EMPTY = Buffer.alloc(0);

/** `wire` is as sent. `decoded` has its Content-Encoding undone. `utf8` is also converted from its declared charset. */
export type BodyForm = 'wire' | 'decoded' | 'utf8';

/** The start of a message body, and the size of all of it. */
export class Body {
  #buffer: Buffer = EMPTY;
  #kept = 0;
  #size = 0;

  constructor(readonly form: BodyForm = 'wire') {}

  static of(bytes: Buffer, form: BodyForm = 'wire', missing = 0): Body {
    const body = new Body(form);
    body.#buffer = bytes;
    body.#kept = bytes.length;
    body.#size = bytes.length + Math.max(missing, 0);
    return body;
  }

  get bytes(): Buffer {
    return this.#buffer.subarray(0, this.#kept);
  }

  get size(): number {
    return this.#size;
  }

  /** How many bytes were not kept. */
  get missing(): number {
    return this.#size - this.#kept;
  }

  get truncated(): boolean {
    return this.missing > 0;
  }

  /** The bytes of memory that the body holds. */
  get weight(): number {
    return this.#buffer.length;
  }

  /** Copies, since a chunk may be a small view that would pin a large socket buffer. */
  append(chunk: Buffer, limit: number): void {
    const wanted = this.truncated ? this.#kept : Math.min(this.#kept + chunk.length, limit);
    this.#size += chunk.length;
    if (wanted <= this.#kept) return;
    if (wanted > this.#buffer.length) this.#resize(Math.min(Math.max(wanted, this.#kept * 2), limit));
    this.#kept += chunk.copy(this.#buffer, this.#kept, 0, wanted - this.#kept);
  }

  /** Keeps at most `limit` bytes, and gives back the room that was set aside for more. */
  trim(limit = this.#kept): void {
    this.#kept = Math.min(this.#kept, limit);
    if (this.#kept < this.#buffer.length) this.#resize(this.#kept);
  }

  #resize(capacity: number): void {
    const buffer = Buffer.allocUnsafeSlow(capacity);
    this.#buffer.copy(buffer, 0, 0, this.#kept);
    this.#buffer = buffer;
  }
}
