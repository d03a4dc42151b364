// Writes a ZIP file in two parts: a body that only grows, and an ending that is replaced. Libraries write whole files.
import { createHash } from 'node:crypto';
import { crc32, deflateRawSync } from 'node:zlib';

/** The last bytes of a ZIP file, which say where its directory is. */
export const END_RECORD_BYTES = 22;
export const MOST_MEMBERS = 0xffff;
const SIGNATURE = { local: 0x04034b50, listed: 0x02014b50, end: 0x06054b50 };
const [ZIP_VERSION, UTF8_NAMES, DEFLATED] = [20, 0x800, 8];
/** Every member is dated 1 January 2000, since ZIP stores local time, which would give away the user's time zone. */
const NO_DATE = (20 << 9) | (1 << 5) | 1;

export interface Member {
  name: string;
  size: number;
  crc: number;
  packed: Uint8Array;
  isDeflated: boolean;
}

export interface ZipEnding {
  /** Where the body ends. */
  start: number;
  size: number;
  /** The ending's bytes for an offset in the file. At any offset past the body, they complete the same ZIP file. */
  placedAt(offset: number): Buffer;
}

export function stored(name: string, bytes: Uint8Array): Member {
  return { name, size: bytes.length, crc: crc32(bytes), packed: bytes, isDeflated: false };
}

export function deflated(name: string, bytes: Uint8Array): Member {
  return { ...stored(name, bytes), packed: deflateRawSync(bytes), isDeflated: true };
}

/** Remembers enough of the members so far to end the file and to hash it, without their bytes. */
export class ZipBody {
  #size = 0;
  readonly #directory: Buffer[] = [];
  readonly #hash = createHash('sha256');

  /** Gives the bytes that go at the body's end. */
  add(member: Member): Uint8Array[] {
    const parts = [localHeader(member), member.packed];
    this.#directory.push(listing(member, this.#size));
    for (const part of parts) this.#hash.update(part);
    this.#size += sizeOf(parts);
    return parts;
  }

  /** The ending: some last members, followed by the central directory of all members. */
  ending(members: Member[]): ZipEnding {
    const earlier = [...this.#directory];
    const placedAt = (offset: number): Buffer => {
      const parts: Uint8Array[] = [];
      const directory = [...earlier];
      for (const member of members) {
        directory.push(listing(member, offset + sizeOf(parts)));
        parts.push(localHeader(member), member.packed);
      }
      return Buffer.concat([...parts, ...directory, endRecord(directory, offset + sizeOf(parts))]);
    };
    return { start: this.#size, size: placedAt(0).length, placedAt };
  }

  sha256With(ending: ZipEnding): string {
    return this.#hash.copy().update(ending.placedAt(this.#size)).digest('hex');
  }
}

export function sizeOf(parts: Uint8Array[]): number {
  return parts.reduce((sum, { length }) => sum + length, 0);
}

/** The fields that a member's header and its line in the directory share. */
function description({ name, size, crc, packed, isDeflated }: Member): Buffer {
  const fields = Buffer.alloc(26);
  fields.writeUInt16LE(ZIP_VERSION, 0);
  fields.writeUInt16LE(UTF8_NAMES, 2);
  fields.writeUInt16LE(isDeflated ? DEFLATED : 0, 4);
  fields.writeUInt16LE(NO_DATE, 8);
  fields.writeUInt32LE(crc, 10);
  fields.writeUInt32LE(packed.length, 14);
  fields.writeUInt32LE(size, 18);
  fields.writeUInt16LE(Buffer.byteLength(name), 22);
  return fields;
}

function localHeader(member: Member): Buffer {
  const start = Buffer.alloc(4);
  start.writeUInt32LE(SIGNATURE.local);
  return Buffer.concat([start, description(member), Buffer.from(member.name)]);
}

function listing(member: Member, offset: number): Buffer {
  const fields = Buffer.alloc(46);
  fields.writeUInt32LE(SIGNATURE.listed, 0);
  fields.writeUInt16LE(ZIP_VERSION, 4);
  fields.set(description(member), 6);
  fields.writeUInt32LE(offset, 42);
  return Buffer.concat([fields, Buffer.from(member.name)]);
}

function endRecord(directory: Buffer[], offset: number): Buffer {
  const fields = Buffer.alloc(END_RECORD_BYTES);
  fields.writeUInt32LE(SIGNATURE.end, 0);
  fields.writeUInt16LE(directory.length, 8);
  fields.writeUInt16LE(directory.length, 10);
  fields.writeUInt32LE(sizeOf(directory), 12);
  fields.writeUInt32LE(offset, 16);
  return fields;
}
