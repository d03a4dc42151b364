import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';

/** Reads through one buffer, so a file of any size neither fills the memory nor holds up other work. */
export async function hashFile(path: string, signal?: AbortSignal): Promise<{ bytes: number; sha256: string }> {
  const hash = createHash('sha256');
  const buffer = Buffer.allocUnsafe(1 << 20);
  const file = await open(path);
  let bytes = 0;
  try {
    for (let count; (count = (await file.read({ buffer })).bytesRead) > 0; bytes += count) {
      signal?.throwIfAborted();
      hash.update(buffer.subarray(0, count));
    }
  } finally {
    await file.close();
  }
  return { bytes, sha256: hash.digest('hex') };
}
