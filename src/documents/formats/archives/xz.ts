import { setImmediate } from 'node:timers/promises';
import xz from 'xz-decompress';
import type { Reader } from '../../document.js';
import { damaged, unsupported } from '../../faults.js';
import { sliceOf, type Source } from '../../source.js';
import { nextStream, readerOf } from './compressed.js';
import { CutShort } from './faults.js';
import { SevenZip } from './seven-zip-program.js';

const SIGNATURE = Buffer.from('\xfd7zXZ\0', 'latin1');
const END_MARK = 'YZ';
const INPUT_BYTES = 64 * 1024;
/** The codes of XZ Embedded for a checksum, a dictionary or a filter that it cannot handle. */
const UNSUPPORTED = /error code [2346]$/;

export const open: Reader = readerOf(async function* (source, context) {
  for (let start: number | undefined = 0; start !== undefined;) {
    const end: number | undefined = yield* unpackStream(source, start);
    if (end === undefined) {
      const rest = sliceOf(source, start, source.size, { name: source.name });
      return yield* await new SevenZip(rest, 'xz', context).unpack();
    }
    start = nextStream(source, end, SIGNATURE, context.note);
  }
});

/**
 * Returns where the stream ends, or undefined if the library cannot begin it. The library does not tell how much it has
 * used, so no piece of its input goes past an end mark.
 */
async function* unpackStream(source: Source, start: number): AsyncGenerator<Uint8Array, number | undefined> {
  let position = start;
  const input = { isExhausted: false };
  const pull = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
    const bytes = source.read(position, INPUT_BYTES);
    const mark = bytes.indexOf(END_MARK);
    const isMarkDivided = bytes.length > 1 && bytes.at(-1) === END_MARK.charCodeAt(0);
    const piece = bytes.subarray(0, mark >= 0 ? mark + END_MARK.length : bytes.length - Number(isMarkDivided));
    position += piece.length;
    input.isExhausted = piece.length === 0;
    if (input.isExhausted) controller.close();
    else controller.enqueue(piece);
  };
  const reader = new xz.XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 })).getReader();
  let hasBegun = false;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      hasBegun ||= next.value.length > 0;
      yield next.value;
    }
    return position;
  } catch (error) {
    if (input.isExhausted) throw new CutShort();
    if (!UNSUPPORTED.test(String(error))) throw damaged();
    if (hasBegun) throw unsupported('is packed with options that cannot be read here');
    return undefined;
  } finally {
    // All streams share the library's memory, and a read ahead that is still under way would write into the next one's.
    await setImmediate();
    await reader.cancel().catch(() => undefined);
  }
}
