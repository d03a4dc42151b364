// zip.js reads only by the central directory, which is the first thing that a cut file loses. This makes a new one.
import type { Source } from '../../source.js';

const HEADER_BYTES = 30;
const SEARCH_BYTES = 16 * 1024;
const DESCRIPTOR = Buffer.from('PK\x07\x08', 'latin1');
const HAS_DESCRIPTOR = 8;
const IN_ZIP64 = 0xffffffff;

interface Sizes {
  crc: number;
  packed: number;
  size: number;
}

export interface LocalMember extends Sizes {
  offset: number;
  /** With its name and extra fields. */
  header: Buffer;
  isCut?: boolean;
}

export function localHeader(source: Source, offset: number): Buffer | undefined {
  const fixed = source.read(offset, HEADER_BYTES);
  if (fixed.length < HEADER_BYTES || fixed.toString('latin1', 0, 4) !== 'PK\x03\x04') return undefined;
  const length = HEADER_BYTES + fixed.readUInt16LE(26) + fixed.readUInt16LE(28);
  return offset + length <= source.size ? source.read(offset, length) : undefined;
}

/** The members that follow one another from the start of the file. */
export function* localMembers(source: Source): Generator<LocalMember> {
  let offset = 0;
  for (let header = localHeader(source, 0); header; header = localHeader(source, offset)) {
    const start = offset + header.length;
    const declared = declaredSizes(header);
    const sizes = header.readUInt16LE(6) & HAS_DESCRIPTOR ? descriptorAfter(source, start) : { ...declared, length: 0 };
    if (!sizes || start + sizes.packed > source.size) return yield { ...declared, offset, header, isCut: true };
    yield { ...sizes, offset, header };
    offset = start + sizes.packed + sizes.length;
  }
}

function declaredSizes(header: Buffer): Sizes {
  const sizes = { crc: header.readUInt32LE(14), packed: header.readUInt32LE(18), size: header.readUInt32LE(22) };
  if (sizes.packed !== IN_ZIP64 && sizes.size !== IN_ZIP64) return sizes;
  for (let at = HEADER_BYTES + header.readUInt16LE(26); at + 20 <= header.length; at += 4 + header.readUInt16LE(at + 2))
    if (header.readUInt16LE(at) === 1)
      return { ...sizes, size: header.readUIntLE(at + 4, 6), packed: header.readUIntLE(at + 12, 6) };
  return sizes;
}

/** The sizes of a member that was written as a stream. Its descriptor is the one that gives its own distance. */
function descriptorAfter(source: Source, start: number): (Sizes & { length: number }) | undefined {
  for (let position = start; position < source.size; position += SEARCH_BYTES) {
    const bytes = source.read(position, SEARCH_BYTES + DESCRIPTOR.length - 1);
    for (let at = bytes.indexOf(DESCRIPTOR); at >= 0; at = bytes.indexOf(DESCRIPTOR, at + 1)) {
      const packed = position + at - start;
      const fields = source.read(position + at, 26);
      if (fields.length < 16 || fields.readUInt32LE(8) !== packed % 2 ** 32) continue;
      const crc = fields.readUInt32LE(4);
      const isZip64 =
        fields.length >= 24 && fields.toString('latin1', 24) === 'PK' && fields.readUIntLE(8, 6) === packed;
      return isZip64
        ? { crc, packed, size: fields.readUIntLE(16, 6), length: 24 }
        : { crc, packed, size: fields.readUInt32LE(12), length: 16 };
    }
  }
  return undefined;
}

/** `source` followed by a zip64 directory of `members`. */
export function withDirectory(source: Source, members: LocalMember[]): Source {
  const records = Buffer.concat(members.map(directoryRecord));
  const count = members.length;
  const tail = Buffer.concat([
    records,
    fields([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, count], [8, count]),
    fields([8, records.length], [8, source.size]),
    fields([4, 0x07064b50], [4, 0], [8, source.size + records.length], [4, 1]),
    fields([4, 0x06054b50], [4, 0], [4, IN_ZIP64], [4, IN_ZIP64], [4, IN_ZIP64], [2, 0]),
  ]);
  const read = (position: number, length: number): Buffer => {
    const [from, to] = [position, position + length].map((at) => Math.max(at - source.size, 0));
    return Buffer.concat([source.read(position, length), tail.subarray(from, to)]);
  };
  return { name: source.name, size: source.size + tail.length, read };
}

function directoryRecord({ header, crc, packed, size, offset }: LocalMember): Buffer {
  const nameEnd = HEADER_BYTES + header.readUInt16LE(26);
  const extra = [fields([2, 1], [2, 24], [8, size], [8, packed], [8, offset])];
  for (let at = nameEnd, end; at + 4 <= header.length; at = end) {
    end = at + 4 + header.readUInt16LE(at + 2);
    if (header.readUInt16LE(at) !== 1) extra.push(header.subarray(at, end));
  }
  const extras = Buffer.concat(extra);
  return Buffer.concat([
    fields([4, 0x02014b50], [2, 45]),
    header.subarray(4, 14),
    fields([4, crc], [4, IN_ZIP64], [4, IN_ZIP64], [2, nameEnd - HEADER_BYTES], [2, extras.length]),
    fields([6, 0], [4, 0], [4, IN_ZIP64]),
    header.subarray(HEADER_BYTES, nameEnd),
    extras,
  ]);
}

function fields(...numbers: [bytes: number, value: number][]): Buffer {
  const buffer = Buffer.alloc(numbers.reduce((total, [bytes]) => total + bytes, 0));
  let at = 0;
  for (const [bytes, value] of numbers) {
    buffer.writeUIntLE(value, at, Math.min(bytes, 6));
    at += bytes;
  }
  return buffer;
}
