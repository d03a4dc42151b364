import { statfsSync } from 'node:fs';

/** Downloads and crawls leave this much free for everything else, or a fiftieth of a small disk. */
const RESERVE_BYTES = 64e6;

/** How much more room the folder's disk would need to take these bytes. 0 if they fit. */
export function lackingBytes(folder: string, bytes: number): number {
  const { bavail, blocks, bsize } = statfsSync(folder);
  // Some network drives give no size at all.
  if (blocks === 0) return 0;
  return Math.max(bytes + Math.min(RESERVE_BYTES, (blocks * bsize) / 50) - bavail * bsize, 0);
}
