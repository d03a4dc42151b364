// Word wraps a file that is embedded in a document in a Compound File of its own.
import CFB from 'cfb';
import { streamsOf } from '../../containers/compound-file.js';
import { type Source, sourceOfBytes } from '../../source.js';

const SIGNATURE = 'd0cf11e0';
const SECTOR_BYTES = 512;
const TABLE_SECTORS_AT = 44;

/** The file inside an OLE wrapper. An old Office file is its own wrapper, and is given as it is. */
export function unwrapped(source: Source): Source {
  if (source.read(0, 4).toString('hex') !== SIGNATURE) return source;
  const streams = streamsOf(source);
  const native = streams.get('\x01Ole10Native');
  const whole = streams.get('Package') ?? streams.get('package_stream') ?? streams.get('CONTENTS');
  if (whole) return sourceOfBytes(whole, { name: source.name });
  return native ? packagedFile(native.subarray(4), source.name) : source;
}

/** Windows' Packager puts a label and two paths before the file. Other programs store their bytes bare. */
export function packagedFile(native: Buffer, name: string): Source {
  const head = /^\x02\0([^\0]*)\0[^\0]*\0\0\0\x03\0/.exec(native.toString('latin1', 0, 4096)); // eslint-disable-line no-control-regex
  if (!head) return sourceOfBytes(native, { name });
  const start = head[0].length + 4 + native.readUInt32LE(head[0].length) + 4;
  return sourceOfBytes(native.subarray(start, start + native.readUInt32LE(start - 4)), { name: head[1] ?? name });
}

export function compoundFile(streams: Iterable<[string, Buffer]>): Buffer {
  const file = CFB.utils.cfb_new();
  for (const [path, bytes] of streams) CFB.utils.cfb_add(file, path, bytes, { unsafe: true });
  const written = CFB.write(file, { type: 'buffer' }) as Buffer;
  // cfb marks the spare places of its sector table as used, and anydoc refuses a file that lacks those sectors.
  const sectors = 1 + written.readUInt32LE(TABLE_SECTORS_AT) * (SECTOR_BYTES / 4);
  return Buffer.concat([written], sectors * SECTOR_BYTES);
}
