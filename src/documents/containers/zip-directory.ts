// A ZIP file's central directory. zip.js takes kilobytes and a tenth of a millisecond for each entry, which is too much
// for finding one member of a large archive, so it is given only the entry that is wanted.
import { isAscii } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { damaged } from '../faults.js';
import { sliceOf, type Source, wholeOf } from '../source.js';

export const IN_ZIP64 = 0xffffffff;
export const ZIP64_FIELD = 1;
export const [STORED, DEFLATE] = [0, 8];
const FIELDS = { ntfsTimes: 0x0a, unixTimes: 0x5455, unicodeName: 0x7075 };
const LOCAL_HEADER_BYTES = 30;
const RECORD_BYTES = 46;
const END_BYTES = 22;
/** This allows for the longest ZIP comment, and for as much again of other data after the archive. */
const END_SEARCH_BYTES = 128 * 1024;
const UTF8_FLAG = 0x800;
const SECONDS_FROM_1601_TO_1970 = 11_644_473_600;

export interface CentralDirectory {
  records: ZipRecord[];
  comment: Buffer;
}

/** What the directory says of one member. Each fact is worked out when it is asked for. */
export class ZipRecord {
  constructor(readonly bytes: Buffer) {}

  get rawName(): Buffer {
    return this.bytes.subarray(RECORD_BYTES, this.#nameEnd);
  }

  /** The name read as UTF-8, which is usually wrong if `hasLegacyName` is true. */
  get name(): string {
    return this.#unicodeName ?? this.bytes.toString('utf8', RECORD_BYTES, this.#nameEnd);
  }

  get hasLegacyName(): boolean {
    return !(this.bytes.readUInt16LE(8) & UTF8_FLAG) && !isAscii(this.rawName) && this.#unicodeName === undefined;
  }

  get comment(): Buffer {
    return this.bytes.subarray(this.#extraEnd);
  }

  get isEncrypted(): boolean {
    return (this.bytes.readUInt16LE(8) & 1) === 1;
  }

  get isLink(): boolean {
    return this.bytes.readUInt16LE(40) >> 12 === 0o12;
  }

  get hasFolderMode(): boolean {
    return this.bytes.readUInt16LE(40) >> 12 === 0o4 || (this.bytes.readUInt8(38) & 0x10) !== 0;
  }

  get method(): number {
    return this.bytes.readUInt16LE(10);
  }

  /** Whether zlib alone can unpack the member. */
  get isPlain(): boolean {
    return !this.isEncrypted && (this.method === STORED || this.method === DEFLATE);
  }

  get crc(): number {
    return this.bytes.readUInt32LE(16);
  }

  get packed(): number {
    return this.#wide(20);
  }

  get size(): number {
    return this.#wide(24);
  }

  get offset(): number {
    return this.#wide(42);
  }

  /** The modification time in ISO 8601. The DOS time, which is often the only one, has no zone. */
  get modified(): string | undefined {
    const [ntfs, unix] = [this.#field(FIELDS.ntfsTimes), this.#field(FIELDS.unixTimes)];
    let seconds = 0;
    if (unix && unix.length >= 5 && unix.readUInt8() & 1) seconds = unix.readUInt32LE(1);
    else if (ntfs && ntfs.length >= 16)
      seconds = Number(ntfs.readBigUInt64LE(8) / 10_000_000n) - SECONDS_FROM_1601_TO_1970;
    if (seconds > 0) return new Date(seconds * 1000).toISOString().replace('.000', '');
    const bits = (from: number, count: number): number => (this.bytes.readUInt32LE(12) >>> from) & (2 ** count - 1);
    if (bits(21, 4) === 0 || bits(16, 5) === 0) return undefined;
    const time = Date.UTC(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), 2 * bits(0, 5));
    return new Date(time).toISOString().slice(0, 19);
  }

  get #nameEnd(): number {
    return RECORD_BYTES + this.bytes.readUInt16LE(28);
  }

  get #extraEnd(): number {
    return this.#nameEnd + this.bytes.readUInt16LE(30);
  }

  get #unicodeName(): string | undefined {
    const field = this.#field(FIELDS.unicodeName);
    const isCurrent = field && field.length > 5 && field.readUInt32LE(1) === crc32(this.rawName);
    return isCurrent ? field.toString('utf8', 5) : undefined;
  }

  #field(type: number): Buffer | undefined {
    return extraField(this.bytes, this.#nameEnd, this.#extraEnd, type);
  }

  /**
   * Reads a size or offset. The zip64 field holds those that overflow 32 bits, in the order size, packed size, offset.
   */
  #wide(place: number): number {
    const narrow = this.bytes.readUInt32LE(place);
    const field = narrow === IN_ZIP64 ? this.#field(ZIP64_FIELD) : undefined;
    if (!field) return narrow;
    const index = [24, 20, 42].filter((each) => this.bytes.readUInt32LE(each) === IN_ZIP64).indexOf(place);
    return field.readUIntLE(8 * index, 6);
  }
}

export function extraField(bytes: Buffer, start: number, end: number, type: number): Buffer | undefined {
  for (let at = start, next; at + 4 <= end; at = next) {
    next = at + 4 + bytes.readUInt16LE(at + 2);
    if (bytes.readUInt16LE(at) === type) return bytes.subarray(at + 4, Math.min(next, end));
  }
  return undefined;
}

/** The local header at `offset`, with its name and extra fields, or undefined if there is none. */
export function localHeader(source: Source, offset: number): Buffer | undefined {
  const fixed = source.read(offset, LOCAL_HEADER_BYTES);
  if (fixed.length < LOCAL_HEADER_BYTES || fixed.toString('latin1', 0, 4) !== 'PK\x03\x04') return undefined;
  const length = LOCAL_HEADER_BYTES + fixed.readUInt16LE(26) + fixed.readUInt16LE(28);
  return offset + length <= source.size ? source.read(offset, length) : undefined;
}

/** Throws if the file has no sound directory of its own. */
export function centralDirectory(source: Source): CentralDirectory {
  const tailStart = Math.max(source.size - END_SEARCH_BYTES, 0);
  const tail = source.read(tailStart, END_SEARCH_BYTES);
  for (let at = tail.length - END_BYTES; at >= 0; at--) {
    at = tail.lastIndexOf('PK\x05\x06', at, 'latin1');
    if (at < 0) break;
    const records = recordsBefore(source, tailStart + at);
    if (records) return { records, comment: tail.subarray(at + END_BYTES).subarray(0, tail.readUInt16LE(at + 20)) };
  }
  throw damaged();
}

function recordsBefore(source: Source, end: number): ZipRecord[] | undefined {
  const { length, offset, endsAt } = placeOfDirectory(source, end);
  if (length === 0) return endsAt === 0 ? [] : undefined;
  if (length > endsAt) return undefined;
  const start = source.read(offset, 4).toString('latin1') === 'PK\x01\x02' ? offset : endsAt - length;
  const bytes = wholeOf(sliceOf(source, start, length, { name: source.name }));
  const records: ZipRecord[] = [];
  for (let at = 0, next; at < bytes.length; at = next) {
    if (at + RECORD_BYTES > bytes.length || bytes.readUInt32LE(at) !== 0x02014b50) return undefined;
    next = at + RECORD_BYTES + bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
    if (next > bytes.length) return undefined;
    records.push(new ZipRecord(bytes.subarray(at, next)));
  }
  // A directory at an unexpected offset may belong to a nested ZIP file inside a truncated archive.
  const fits = (record?: ZipRecord): boolean =>
    record !== undefined && localHeader(source, record.offset)?.includes(record.rawName) === true;
  return start === offset || (fits(records[0]) && fits(records.at(-1))) ? records : undefined;
}

function placeOfDirectory(source: Source, end: number): { length: number; offset: number; endsAt: number } {
  const locator = source.read(Math.max(end - 20, 0), 20);
  const zip64At = locator.toString('latin1', 0, 4) === 'PK\x06\x07' ? locator.readUIntLE(8, 6) : end;
  const record = source.read(zip64At, 56);
  if (record.length === 56 && record.toString('latin1', 0, 4) === 'PK\x06\x06')
    return { length: record.readUIntLE(40, 6), offset: record.readUIntLE(48, 6), endsAt: zip64At };
  const plain = source.read(end, END_BYTES);
  return { length: plain.readUInt32LE(12), offset: plain.readUInt32LE(16), endsAt: end };
}

/** `source` followed by a zip64 directory of `records`. */
export function withDirectory(source: Source, records: Buffer[]): Source {
  const directory = Buffer.concat(records);
  const tail = Buffer.concat([
    directory,
    fields([4, 0x06064b50], [8, 44], [2, 45], [2, 45], [8, 0], [8, records.length], [8, records.length]),
    fields([8, directory.length], [8, source.size]),
    fields([4, 0x07064b50], [4, 0], [8, source.size + directory.length], [4, 1]),
    fields([4, 0x06054b50], [4, 0], [4, IN_ZIP64], [4, IN_ZIP64], [4, IN_ZIP64], [2, 0]),
  ]);
  const read = (position: number, length: number): Buffer => {
    const [from, to] = [position, position + length].map((at) => Math.max(at - source.size, 0));
    return Buffer.concat([source.read(position, length), tail.subarray(from, to)]);
  };
  return { name: source.name, size: source.size + tail.length, read };
}

export function fields(...numbers: [bytes: number, value: number][]): Buffer {
  const buffer = Buffer.alloc(numbers.reduce((total, [bytes]) => total + bytes, 0));
  let at = 0;
  for (const [bytes, value] of numbers) {
    buffer.writeUIntLE(value, at, Math.min(bytes, 6));
    at += bytes;
  }
  return buffer;
}
