// Where in a file its pictures and its EXIF data lie. The decoder gives only a first picture, and no size without decoding.
import { damaged } from '../../faults.js';
import type { Size } from './raster.js';

export interface Frame extends Size {
  /** The frame's index among a TIFF's directories, and a file header that makes it the first. */
  directory?: { index: number; header: Buffer };
}

export interface Layout {
  type: 'png' | 'jpeg' | 'tiff' | 'webp' | 'gif';
  /** Only a TIFF has more than one frame. */
  frames: Frame[];
  /** The bytes for the decoder: the file, or only the first frame of an animation. */
  still: Buffer;
  /** The bytes for the EXIF reader. */
  tagged?: Buffer;
  isAnimated?: boolean;
  /** Further pages are announced, and cannot be found. */
  isCut?: boolean;
}

const TIFF_TAGS = { subfileType: 254, width: 256, height: 257 };

export function layoutOf(bytes: Buffer): Layout {
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG') return pngLayout(bytes);
  if (start === 'RIFF') return webpLayout(bytes);
  if (start === 'GIF8') return gifLayout(bytes);
  return bytes[0] === 0xff ? jpegLayout(bytes) : tiffLayout(bytes);
}

export function frameOf({ frames }: Layout, page: number): Frame {
  const frame = frames[page - 1];
  if (!frame) throw damaged();
  return frame;
}

function pngLayout(bytes: Buffer): Layout {
  const frames = [{ width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) }];
  const isAnimated = bytes.subarray(0, bytes.indexOf('IDAT')).includes('\0\0\0\x08acTL');
  return { type: 'png', frames, still: bytes, tagged: bytes, isAnimated };
}

function gifLayout(bytes: Buffer): Layout {
  const frames = [{ width: bytes.readUInt16LE(6), height: bytes.readUInt16LE(8) }];
  const afterPalette = (at: number, flags: number): number => at + (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = afterPalette(13, bytes.readUInt8(10));
  for (let isPicture = false; !isPicture;) {
    isPicture = bytes.readUInt8(at) === 0x2c;
    at = isPicture ? afterPalette(at + 10, bytes.readUInt8(at + 9)) + 1 : at + 2;
    while (bytes.readUInt8(at) > 0) at += bytes.readUInt8(at) + 1;
    at++;
  }
  // The decoder would unpack every frame, so the file is ended after the first.
  const still = Buffer.concat([bytes.subarray(0, at), Buffer.from(';')]);
  return { type: 'gif', frames, still, isAnimated: bytes.includes('\0,', at) || bytes[at] === 0x2c };
}

function jpegLayout(bytes: Buffer): Layout {
  for (let at = 2; ;) {
    while (bytes.readUInt8(at) !== 0xff || bytes.readUInt8(at + 1) === 0xff) at++;
    const marker = bytes.readUInt8(at + 1);
    if (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker)) {
      const frames = [{ width: bytes.readUInt16BE(at + 7), height: bytes.readUInt16BE(at + 5) }];
      return { type: 'jpeg', frames, still: bytes, tagged: bytes };
    }
    at += 2 + bytes.readUInt16BE(at + 2);
  }
}

function webpLayout(bytes: Buffer): Layout {
  const chunks = webpChunks(bytes.subarray(12));
  const firstFrame = chunks.get('ANMF')?.subarray(16);
  const picture = firstFrame ? webpChunks(firstFrame) : chunks;
  const [lossy, lossless] = [picture.get('VP8 '), picture.get('VP8L')];
  const coded = lossy ?? lossless;
  if (!coded) throw damaged();
  const sides = coded.readUInt32LE(lossy ? 6 : 1);
  const frame = lossy
    ? { width: sides & 0x3fff, height: (sides >> 16) & 0x3fff }
    : { width: (sides & 0x3fff) + 1, height: ((sides >> 14) & 0x3fff) + 1 };
  const exif = chunks.get('EXIF');
  return {
    type: 'webp',
    frames: [frame],
    still: firstFrame ? riffChunk('RIFF', Buffer.from('WEBP'), riffChunk(lossy ? 'VP8 ' : 'VP8L', coded)) : bytes,
    tagged: exif?.subarray(exif.indexOf('Exif\0\0') === 0 ? 6 : 0),
    isAnimated: firstFrame !== undefined,
  };
}

/** The first chunk of each name. */
function webpChunks(bytes: Buffer): Map<string, Buffer> {
  const chunks = new Map<string, Buffer>();
  for (let at = 0; at + 8 <= bytes.length;) {
    const [name, size] = [bytes.toString('latin1', at, at + 4), bytes.readUInt32LE(at + 4)];
    if (!chunks.has(name)) chunks.set(name, bytes.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
  return chunks;
}

function riffChunk(name: string, ...parts: Buffer[]): Buffer {
  const [head, body] = [Buffer.alloc(8, name), Buffer.concat(parts)];
  head.writeUInt32LE(body.length, 4);
  return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
}

function tiffLayout(bytes: Buffer): Layout {
  const isLittle = bytes[0] === 0x49;
  const read = (at: number, size: number): number => {
    if (size === 8) return Number(isLittle ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return isLittle ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  };
  const isBigTiff = read(2, 2) === 43;
  const [pointerSize, countSize, entrySize] = isBigTiff ? [8, 8, 20] : [4, 2, 12];
  const frames: Frame[] = [];
  const layout: Layout = { type: 'tiff', frames, still: bytes, tagged: bytes };
  const seen = new Set<number>();
  for (let link = pointerSize, directory; (directory = read(link, pointerSize)) !== 0;) {
    const entries = directory + countSize;
    const end = entries > bytes.length ? Infinity : entries + read(directory, countSize) * entrySize;
    if (seen.has(directory) || end + pointerSize > bytes.length) {
      layout.isCut = true;
      break;
    }
    seen.add(directory);
    const tags = new Map<number, number>();
    for (let at = entries; at < end && read(at, 2) <= TIFF_TAGS.height; at += entrySize)
      tags.set(read(at, 2), read(at + 4 + pointerSize, { 3: 2, 16: pointerSize }[read(at + 2, 2)] ?? 4));
    const [width = 0, height = 0] = [tags.get(TIFF_TAGS.width), tags.get(TIFF_TAGS.height)];
    const header = Buffer.concat([bytes.subarray(0, pointerSize), bytes.subarray(link, link + pointerSize)]);
    const isThumbnail = frames.length > 0 && (tags.get(TIFF_TAGS.subfileType) ?? 0) % 2 === 1;
    if (!isThumbnail) frames.push({ width, height, directory: { index: seen.size - 1, header } });
    link = end;
  }
  if (frames.length === 0) throw damaged();
  return layout;
}
