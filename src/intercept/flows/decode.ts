import { brotliDecompressSync, constants, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { messageOf } from '../../common/errors.js';
import { decodeAs } from '../../documents/text.js';
import { ZstdDecoder } from '../../support/zstd.js';
import { bodyText } from '../../tor/http/body.js';
import { Body } from './body.js';
import type { Message } from './flow.js';
import { type Header, valuesOf, withHeader, without } from './headers.js';

const maxOutputLength = 32 * 1024 * 1024;
// These flush modes return what there is of a body that was cut, where the default would throw.
const zlibOptions = { maxOutputLength, finishFlush: constants.Z_SYNC_FLUSH };
const brotliOptions = { maxOutputLength, finishFlush: constants.BROTLI_OPERATION_FLUSH };
const MOST_CODINGS = 4;

const DECODERS = new Map<string, (bytes: Buffer) => Buffer>([
  ['identity', (bytes) => bytes],
  ['gzip', (bytes) => gunzipSync(bytes, zlibOptions)],
  ['x-gzip', (bytes) => gunzipSync(bytes, zlibOptions)],
  // Many servers leave out the zlib wrapper that "deflate" calls for, and browsers accept both.
  ['deflate', (bytes) => ((bytes.readUInt8(0) & 0x0f) === 8 ? inflateSync : inflateRawSync)(bytes, zlibOptions)],
  ['br', (bytes) => brotliDecompressSync(bytes, brotliOptions)],
  ['zstd', unzstd],
]);

function unzstd(bytes: Buffer): Buffer {
  const blocks: Uint8Array[] = [];
  let length = 0;
  for (const block of new ZstdDecoder().push(bytes)) {
    length += block.length;
    if (length > maxOutputLength) throw new RangeError(`it expands to more than ${maxOutputLength} bytes`);
    blocks.push(block);
  }
  return Buffer.concat(blocks);
}

export type Content = Pick<Message, 'headers' | 'body'>;

export interface Decoded {
  body: Body;
  /** Why `body` is still as it was sent. */
  problem?: string;
}

/** Undoes the Content-Encoding. */
export function decode({ headers, body }: Content): Decoded {
  const codings = valuesOf(headers, 'content-encoding').flatMap((value) => value.toLowerCase().match(/[^\s,]+/g) ?? []);
  if (body.form !== 'wire' || codings.length === 0 || body.bytes.length === 0) return { body };
  if (codings.length > MOST_CODINGS) return { body, problem: 'The body has too many content encodings.' };
  let bytes = body.bytes;
  for (const coding of codings.reverse()) {
    const decoder = DECODERS.get(coding);
    if (!decoder) return { body, problem: `The content encoding "${coding}" is unknown.` };
    try {
      bytes = decoder(bytes);
    } catch (error) {
      return { body, problem: `The body could not be decoded as ${coding}: ${messageOf(error)}.` };
    }
  }
  return { body: Body.of(bytes, 'decoded', body.missing) };
}

/** The text of a decoded body, or `undefined` if reading it as text would lose something. */
export function textOf({ headers, body }: Content): string | undefined {
  const { bytes, truncated } = body;
  const type = valuesOf(headers, 'content-type').join();
  const declared = body.form === 'utf8' ? undefined : bodyText(bytes, type, truncated);
  // A note tells of a guessed charset or of bytes that are not valid.
  const { text, note } = declared && !declared.note ? declared : decodeAs(bytes, 'utf-8', truncated);
  return note || text.includes('\0') ? undefined : text;
}

/** The headers, adjusted to fit a body that has been decompressed or converted since it was sent. */
export function headersFitting({ headers, body }: Content): Header[] {
  if (body.form === 'wire') return headers;
  let fitting = without(headers, ['content-encoding']);
  if (valuesOf(headers, 'content-length').length > 0) fitting = withHeader(fitting, 'content-length', `${body.size}`);
  const [type] = valuesOf(headers, 'content-type');
  const converted = body.form === 'utf8' && type !== undefined && /charset=(?!"?utf-?8)/i.test(type);
  return converted ? withHeader(fitting, 'content-type', type.replace(/charset=[^;]*/i, 'charset=utf-8')) : fitting;
}
