// The package's stream unpacks all that it is given at once, so its decoder is driven here, one block at a time.
import bitIterator from 'unbzip2-stream/lib/bit_iterator.js';
import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import type { Reader } from '../../document.js';
import type { Source } from '../../source.js';
import { nextStream, readerOf } from './compressed.js';
import { CutShort } from './faults.js';

const SIGNATURE = Buffer.from('BZh');
const PIECE_BYTES = 64 * 1024;

export const open: Reader = readerOf(
  function* (source, { note }) {
    for (let start: number | undefined = 0; start !== undefined;) {
      const end: number = yield* unpackStream(source, start);
      start = nextStream(source, end, SIGNATURE, note);
    }
  },
  { checksEachBlock: true },
);

/** Yields the content of one bzip2 stream, and returns the offset at which that stream ends. */
function* unpackStream(source: Source, start: number): Generator<Uint8Array, number> {
  let position = start;
  const bits = bitIterator(() => {
    const input = source.read(position, PIECE_BYTES);
    if (input.length === 0) throw new CutShort();
    position += input.length;
    return input;
  });
  const work = new Int32Array(100_000 * bzip2.header(bits));
  const pieces: Buffer[] = [];
  let piece = Buffer.allocUnsafe(PIECE_BYTES);
  let filled = 0;
  const endPiece = (): void => {
    pieces.push(piece.subarray(0, filled));
    [piece, filled] = [Buffer.allocUnsafe(PIECE_BYTES), 0];
  };
  const put = (byte: number): void => {
    piece[filled++] = byte;
    if (filled === PIECE_BYTES) endPiece();
  };
  for (let checksum: number | null = 0; checksum !== null;) {
    checksum = bzip2.decompress(bits, put, work, work.length, checksum);
    if (filled > 0) endPiece();
    yield* pieces.splice(0);
  }
  return start + bits.bytesRead;
}
