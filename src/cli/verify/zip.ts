import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';

const SIGNATURE = { end: 0x06054b50, locator64: 0x07064b50, listed: 0x02014b50, local: 0x04034b50 };
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;
const LONGEST_END = 20 + 22 + 0xffff;
const LARGEST_DIRECTORY = 64 * 1024 * 1024;

export interface ZipEntry {
  name: string;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

/** Lists a zip file by its central directory, as the programs that replay an archive do. It may be of any size. */
export async function listZip(path: string, fileSize: number): Promise<ZipEntry[]> {
  const tail = await bytesAt(path, Math.max(fileSize - LONGEST_END, 0), LONGEST_END);
  let end = tail.length - 22;
  while (end >= 0 && tail.readUInt32LE(end) !== SIGNATURE.end) end--;
  if (end < 0) throw new Error('it is no zip file, or its end is cut off');
  try {
    let [size, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
    if (end >= 20 && tail.readUInt32LE(end - 20) === SIGNATURE.locator64) {
      const end64 = await bytesAt(path, Number(tail.readBigUInt64LE(end - 12)), 56);
      [size, start] = [Number(end64.readBigUInt64LE(40)), Number(end64.readBigUInt64LE(48))];
    }
    if (size > LARGEST_DIRECTORY) throw new RangeError();
    return entriesIn(await bytesAt(path, start, size));
  } catch (error) {
    throw new Error("its zip file's directory is damaged", { cause: error });
  }
}

function entriesIn(directory: Buffer): ZipEntry[] {
  const entries: ZipEntry[] = [];
  for (let at = 0; at < directory.length;) {
    if (directory.readUInt32LE(at) !== SIGNATURE.listed) throw new RangeError();
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const large = zip64Values(directory.subarray(nameEnd, extraEnd));
    const amountAt = (place: number): number => {
      const amount = directory.readUInt32LE(at + place);
      return amount === IN_ZIP64 ? (large.shift() ?? amount) : amount;
    };
    entries.push({
      name: directory.toString('utf8', at + 46, nameEnd),
      method: directory.readUInt16LE(at + 10),
      crc: directory.readUInt32LE(at + 16),
      size: amountAt(24),
      packedSize: amountAt(20),
      offset: amountAt(42),
    });
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return entries;
}

function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const length = Math.floor(extra.readUInt16LE(at + 2) / 8);
    return Array.from({ length }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + index * 8)));
  }
  return [];
}

/** An entry's bytes in pieces. It throws at their end if they are not what the directory says. */
export async function* contentOf(path: string, entry: ZipEntry): AsyncGenerator<Buffer> {
  const name = Buffer.from(entry.name);
  const header = await bytesAt(path, entry.offset, 30 + name.length);
  if (!header.subarray(30).equals(name) || header.readUInt32LE(0) !== SIGNATURE.local)
    throw new Error('its zip header is damaged');
  if (entry.method !== STORED && entry.method !== DEFLATED) throw new Error('it is packed in an unknown way');
  const start = entry.offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  let [size, crc] = [0, 0];
  if (entry.packedSize > 0) {
    const packed = createReadStream(path, { start, end: start + entry.packedSize - 1 });
    const pieces = entry.method === STORED ? packed : pipeline(packed, createInflateRaw(), () => undefined);
    for await (const piece of pieces as AsyncIterable<Buffer>) {
      size += piece.length;
      if (size > entry.size) break;
      crc = crc32(piece, crc);
      yield piece;
    }
  }
  if (size !== entry.size || crc !== entry.crc) throw new Error("it does not have the zip file's checksum");
}

async function bytesAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position).finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}
