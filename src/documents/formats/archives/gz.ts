// Node's own gunzip drops sound output when other data follows a stream, so the streams are told apart here.
import { crc32, createInflateRaw } from 'node:zlib';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import type { Source } from '../../source.js';
import { nextStream, readerOf } from './compressed.js';
import { CutShort } from './faults.js';

const SIGNATURE = Buffer.of(0x1f, 0x8b);
const FLAGS = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };
/** Input is fed in small pieces, since deflate can expand a thousandfold and each piece's output is held at once. */
const INPUT_BYTES = 64 * 1024;

export const open: Reader = readerOf(async function* (source, { note }) {
  for (let start: number | undefined = 0; start !== undefined;) {
    const end: number = yield* inflate(source, endOfHeader(source, start));
    start = nextStream(source, end, SIGNATURE, note);
  }
});

function exactly(source: Source, position: number, length: number): Buffer {
  const bytes = source.read(position, length);
  if (bytes.length < length) throw new CutShort();
  return bytes;
}

function endOfHeader(source: Source, start: number): number {
  const flags = exactly(source, start, 10).readUInt8(3);
  let position = start + 10;
  if (flags & FLAGS.extra) position += 2 + exactly(source, position, 2).readUInt16LE();
  for (const text of [FLAGS.name, FLAGS.comment])
    if (flags & text) while (exactly(source, position++, 1).readUInt8() !== 0);
  return flags & FLAGS.headerChecksum ? position + 2 : position;
}

/** Gives one stream's content, checks it, and returns where the stream ends. */
async function* inflate(source: Source, start: number): AsyncGenerator<Buffer, number> {
  const output: Buffer[] = [];
  let wake: (error?: Error | null) => void = () => undefined;
  const inflater = createInflateRaw({ chunkSize: 128 * 1024 })
    .on('data', (chunk: Buffer) => output.push(chunk))
    .on('error', (error) => wake(error));
  let checksum = 0;
  try {
    // The inflater takes all that it is given until its stream ends.
    for (let given = 0; inflater.bytesWritten === given;) {
      const input = source.read(start + given, INPUT_BYTES);
      if (input.length === 0) throw new CutShort();
      given += input.length;
      const error = await new Promise((resolve) => inflater.write(input, (wake = resolve)));
      while (inflater.read() !== null);
      for (const chunk of output.splice(0)) {
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
      if (error) throw damaged();
    }
  } finally {
    inflater.destroy();
  }
  const end = start + inflater.bytesWritten;
  if (exactly(source, end, 8).readUInt32LE() !== checksum) throw damaged('is damaged: its checksum is wrong');
  return end + 8;
}
