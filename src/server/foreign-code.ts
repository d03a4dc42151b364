import { Writable } from 'node:stream';

/** Sends what tool modules and `unsafe` code print to stderr. Returns the only stream that still reaches stdout. */
export function shieldFromForeignCode(): Writable {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  return new Writable({ write: (chunk: Buffer, _encoding, done) => void write(chunk, () => done()) });
}
