import { ZstdDecoder } from '../../../support/zstd.js';
import type { Reader } from '../../document.js';
import { tooLarge } from '../../faults.js';
import { megabytes } from '../../limits.js';
import { chunksOf } from '../../source.js';
import { readerOf } from './compressed.js';
import { CutShort } from './faults.js';
import { Xxh64 } from './xxh64.js';

/** This is the largest window that the zstd program itself accepts by default. */
const LARGEST_WINDOW_BYTES = 128 * 1024 * 1024;

export const open: Reader = readerOf(function* (source) {
  const decoder = new ZstdDecoder({ largestWindow: LARGEST_WINDOW_BYTES, startHash: () => new Xxh64() });
  try {
    for (const chunk of chunksOf(source)) yield* decoder.push(chunk);
  } catch (error) {
    const isWindow = error instanceof RangeError && error.message.includes('window');
    throw isWindow ? tooLarge(`needs a window of over ${megabytes(LARGEST_WINDOW_BYTES)}`) : error;
  }
  if (!decoder.complete) throw new CutShort();
});
