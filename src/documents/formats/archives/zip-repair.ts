// The central directory is the first thing that a cut ZIP file loses. A new one is made from the members' own headers.
import { extraField, fields, IN_ZIP64, localHeader, ZIP64_FIELD } from '../../containers/zip-directory.js';
import type { Source } from '../../source.js';

const HEADER_BYTES = 30;
const SEARCH_BYTES = 16 * 1024;
const DESCRIPTOR = Buffer.from('PK\x07\x08', 'latin1');
const HAS_DESCRIPTOR = 8;

interface Sizes {
  crc: number;
  packed: number;
  size: number;
}

export interface LocalMember extends Sizes {
  offset: number;
  /** The local header, with its name and extra fields. */
  header: Buffer;
  isCut?: boolean;
}

/** The members that follow one another from the start of the file. */
export function* localMembers(source: Source): Generator<LocalMember> {
  let offset = 0;
  for (let header = localHeader(source, 0); header; header = localHeader(source, offset)) {
    const start = offset + header.length;
    const declared = declaredSizes(header);
    const sizes = header.readUInt16LE(6) & HAS_DESCRIPTOR ? descriptorAfter(source, start) : { ...declared, length: 0 };
    if (!sizes || start + sizes.packed > source.size) {
      yield { ...declared, offset, header, isCut: true };
      return;
    }
    yield { ...sizes, offset, header };
    offset = start + sizes.packed + sizes.length;
  }
}

function declaredSizes(header: Buffer): Sizes {
  const sizes = { crc: header.readUInt32LE(14), packed: header.readUInt32LE(18), size: header.readUInt32LE(22) };
  const wide = extraField(header, HEADER_BYTES + header.readUInt16LE(26), header.length, ZIP64_FIELD);
  if (!wide || wide.length < 16 || (sizes.packed !== IN_ZIP64 && sizes.size !== IN_ZIP64)) return sizes;
  return { ...sizes, size: wide.readUIntLE(0, 6), packed: wide.readUIntLE(8, 6) };
}

/** Finds the data descriptor of a streamed member: the one whose packed size equals its distance from the start. */
function descriptorAfter(source: Source, start: number): (Sizes & { length: number }) | undefined {
  for (let position = start; position < source.size; position += SEARCH_BYTES) {
    const bytes = source.read(position, SEARCH_BYTES + DESCRIPTOR.length - 1);
    for (let at = bytes.indexOf(DESCRIPTOR); at >= 0; at = bytes.indexOf(DESCRIPTOR, at + 1)) {
      const packed = position + at - start;
      const found = source.read(position + at, 26);
      if (found.length < 16 || found.readUInt32LE(8) !== packed % 2 ** 32) continue;
      const crc = found.readUInt32LE(4);
      const isZip64 = found.length >= 24 && found.toString('latin1', 24) === 'PK' && found.readUIntLE(8, 6) === packed;
      return isZip64
        ? { crc, packed, size: found.readUIntLE(16, 6), length: 24 }
        : { crc, packed, size: found.readUInt32LE(12), length: 16 };
    }
  }
  return undefined;
}

export function directoryRecord({ header, crc, packed, size, offset }: LocalMember): Buffer {
  const nameEnd = HEADER_BYTES + header.readUInt16LE(26);
  const extra = [fields([2, ZIP64_FIELD], [2, 24], [8, size], [8, packed], [8, offset])];
  for (let at = nameEnd, end; at + 4 <= header.length; at = end) {
    end = at + 4 + header.readUInt16LE(at + 2);
    if (header.readUInt16LE(at) !== ZIP64_FIELD) extra.push(header.subarray(at, end));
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
