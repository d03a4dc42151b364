import type { Readable } from 'node:stream';

/** Takes exactly `count` bytes off a paused stream and leaves the rest in it for the next reader. */
export function readBytes(stream: Readable, count: number): Promise<Buffer> {
  if (count === 0) return Promise.resolve(Buffer.alloc(0));
  return new Promise((resolve, reject) => {
    const attempt = (): void => {
      const bytes = stream.read(count) as Buffer | null;
      if (bytes === null && !stream.destroyed) return;
      stream.off('readable', attempt).off('close', attempt);
      if (bytes?.length === count) resolve(bytes);
      else reject(new Error('The connection closed early.'));
    };
    stream.on('readable', attempt).on('close', attempt);
    attempt();
  });
}
