import type { IncomingMessage } from 'node:http';
import { pipeline, Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { type DecodedText, decodeText } from '../../documents/text.js';
import { ZstdDecoder } from '../../support/zstd.js';

type Chunks = AsyncIterable<Uint8Array>;

const MOST_CODINGS = 4;
const ZLIB_METHOD = 8;
const chunkSize = 256 * 1024;
/** Office files must not match: they are ZIP archives, though their types contain "openxmlformats" or ".xml.". */
const TEXT_TYPE = /^[^;]*(text\/|json|[/+]xml|javascript)/i;

const DECODERS = new Map<string, (chunks: Chunks) => Chunks>([
  ['gzip', (chunks) => through(chunks, () => createGunzip({ chunkSize }))],
  ['x-gzip', (chunks) => through(chunks, () => createGunzip({ chunkSize }))],
  // Browsers accept deflate with or without the zlib header.
  [
    'deflate',
    (chunks) =>
      through(chunks, (first) => (first % 16 === ZLIB_METHOD ? createInflate : createInflateRaw)({ chunkSize })),
  ],
  ['br', (chunks) => through(chunks, () => createBrotliDecompress({ chunkSize }))],
  ['zstd', fromZstd],
]);

/** A response's body with its Content-Encoding undone, as far as a cap. Nothing is decoded before it is read. */
export class CappedBody implements AsyncIterable<Uint8Array> {
  bytes = 0;
  /** Whether there was more than the cap. */
  cut = false;

  constructor(
    private readonly response: IncomingMessage,
    private readonly maxBytes: number,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const codings = this.response.headers['content-encoding']?.toLowerCase().match(/[\w-]+/g) ?? [];
    if (codings.length > MOST_CODINGS) throw new Error('it has too many content encodings');
    // As in a browser, a coding that is unknown leaves the bytes as they are.
    const decoded = codings.reduceRight<Chunks>(
      (chunks, name) => DECODERS.get(name)?.(chunks) ?? chunks,
      this.response,
    );
    try {
      for await (const chunk of decoded) {
        const part = chunk.subarray(0, this.maxBytes - this.bytes);
        this.bytes += part.length;
        this.cut = part.length < chunk.length;
        yield part;
        if (this.cut) return;
      }
    } finally {
      if (!this.response.readableEnded) this.response.destroy();
    }
  }
}

/** Decodes a body as text, or gives undefined if its content type is not a text type. */
export function bodyText(bytes: Buffer, contentType: string, cut: boolean): DecodedText | undefined {
  return bytes.length > 0 && !TEXT_TYPE.test(contentType) ? undefined : decodeText(bytes, { contentType, cut });
}

/**
 * Pipes a body through a decoder. An empty body, as that of HEAD, stays empty, where a decoder would call it truncated.
 */
async function* through(chunks: Chunks, create: (firstByte: number) => Transform): AsyncGenerator<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  const first = await iterator.next();
  if (first.done) return;
  const decoder = create(first.value[0] ?? 0);
  decoder.write(first.value);
  // A fault of the source reaches the reader through the decoder, which the pipeline destroys with it.
  yield* pipeline(Readable.from({ [Symbol.asyncIterator]: () => iterator }), decoder, () => undefined);
}

async function* fromZstd(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const decoder = new ZstdDecoder();
  for await (const chunk of chunks) yield* decoder.push(chunk);
  if (!decoder.complete) throw new Error('the zstd data ends early');
}
