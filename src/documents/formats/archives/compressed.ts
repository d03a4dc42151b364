// What gzip, bzip2, xz and Zstandard files share: each stands for the one file that it holds.
import type { Reader, ReadingContext } from '../../document.js';
import { gather, type Source, sourceOfBytes } from '../../source.js';
import type { Chunks } from './cursor.js';
import { CutShort } from './faults.js';
import { BLOCK_BYTES, tarHeader } from './tar-entries.js';
import type { PackedTar } from './tar.js';

const ENDING = /\.(gz|gzip|bz2?|bzip2|xz|zstd?)$/i;
const TRAILING_DATA_NOTE = 'The file has data after its compressed content, and that is left out.';
const CUT_NOTE = 'The compressed file is cut short, so only the start of its content was read.';

/** Gives the content of all the streams in `source`. It throws `CutShort` if the last one does not end. */
export type Decompressor = (source: Source, context: ReadingContext) => Chunks;

export function readerOf(decompress: Decompressor, { checksEachBlock = false } = {}): Reader {
  return async (source, context) => {
    const { name, url, contentType } = source;
    const origin = { name: name.replace(ENDING, ''), url, contentType };
    const unpack = (): Chunks => decompress(source, context);
    let [isCut, isTar] = [false, false];

    async function* content(): AsyncGenerator<Uint8Array> {
      let head = Buffer.alloc(0);
      try {
        for await (const chunk of unpack()) {
          if (head.length < BLOCK_BYTES) {
            head = Buffer.concat([head, chunk.subarray(0, BLOCK_BYTES)]);
            isTar = tarHeader(head) !== undefined;
          }
          yield chunk;
          if (isTar) return;
        }
      } catch (error) {
        if (!(error instanceof CutShort) || head.length === 0) throw error;
        isCut = true;
      }
    }

    const inner = sourceOfBytes(await gather(content()), origin);
    if (isTar) {
      const tar: PackedTar = { ...sourceOfBytes(inner.read(0, BLOCK_BYTES), origin), unpack, checksEachBlock };
      return context.open(tar);
    }
    if (!isCut) return context.open(inner);
    context.note(CUT_NOTE);
    const document = await context.open(inner);
    const member = document.member?.bind(document);
    if (member)
      document.member = (path) => {
        context.note(CUT_NOTE);
        return member(path);
      };
    return document;
  };
}

/** Where the next stream begins, past any padding of zeros. Undefined if there is none. */
export function nextStream(
  source: Source,
  end: number,
  signature: Buffer,
  note: ReadingContext['note'],
): number | undefined {
  for (let position = end; position < source.size; position += BLOCK_BYTES) {
    const at = source.read(position, BLOCK_BYTES).findIndex((byte) => byte !== 0);
    if (at < 0) continue;
    const start = source.read(position + at, signature.length);
    if (start.equals(signature.subarray(0, start.length))) return position + at;
    note(TRAILING_DATA_NOTE);
    break;
  }
  return undefined;
}
