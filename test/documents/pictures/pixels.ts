// Small pictures of print, and the files that hold them.
import { crc32, deflateSync } from 'node:zlib';
import { PDFiumLibrary } from '@hyzyla/pdfium';
import { encode } from 'jpeg-js';
import { pdf } from '../samples.js';

/** Four bytes a pixel: red, green, blue and opacity. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

let library: ReturnType<typeof PDFiumLibrary.init> | undefined;

/** Draws a PDF's content on a page of that many points, with two pixels for each. */
export async function paint(content: string, width = 220, height = 60): Promise<Pixels> {
  const page = `/CropBox[0 0 ${width} ${height}]`;
  const document = await (await (library ??= PDFiumLibrary.init())).loadDocument(pdf([content], { page }));
  const pixels = await document.getPage(0).render({ scale: 2, render: 'bitmap' });
  document.destroy();
  return pixels;
}

export const at = (x: number, y: number, text: string, size = 14) => `BT /F1 ${size} Tf ${x} ${y} Td (${text}) Tj ET `;

export const printed = (text: string) => paint(at(12, 24, text));

export function turnedRight({ width, height, data }: Pixels): Pixels {
  const [from, to] = [new Uint32Array(data.slice().buffer), new Uint32Array(width * height)];
  for (let index = 0; index < to.length; index++)
    to[index] = from[(height - 1 - (index % height)) * width + Math.floor(index / height)];
  return { width: height, height: width, data: new Uint8Array(to.buffer) };
}

export const reds = ({ data }: Pixels) => Buffer.from(data.filter((_, index) => index % 4 === 0));

function numbers(bytes: number, order: 'BE' | 'LE', ...values: number[]): Buffer {
  const buffer = Buffer.alloc(values.length * bytes);
  values.forEach((value, index) => buffer[`writeUInt${order}`](value, index * bytes, bytes));
  return buffer;
}

export function pngChunk(name: string, body: Buffer): Buffer {
  const named = Buffer.concat([Buffer.from(name), body]);
  return Buffer.concat([numbers(4, 'BE', body.length), named, numbers(4, 'BE', crc32(named))]);
}

export function png({ width, height, data }: Pixels, ...chunks: Buffer[]): Buffer {
  const rows = Array.from({ length: data.length / width / 4 }, (_, y) => [
    Buffer.of(0),
    data.subarray(y * width * 4, (y + 1) * width * 4),
  ]);
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'),
    pngChunk('IHDR', Buffer.concat([numbers(4, 'BE', width, height), Buffer.of(8, 6, 0, 0, 0)])),
    ...chunks,
    pngChunk('IDAT', deflateSync(Buffer.concat(rows.flat()))),
    pngChunk('IEND', Buffer.alloc(0)),
  ]);
}

export function jpeg(pixels: Pixels, exif?: Buffer): Buffer {
  const { data } = encode(pixels, 80);
  if (!exif) return data;
  const segment = [numbers(2, 'BE', 0xffe1, exif.length + 8), Buffer.from('Exif\0\0'), exif];
  return Buffer.concat([data.subarray(0, 2), ...segment, data.subarray(2)]);
}

/** With 128 greys each code is one byte, as long as the table of codes is cleared often. */
export function gif(...frames: Pixels[]): Buffer {
  const [CLEAR, END] = [128, 129];
  const size = numbers(2, 'LE', frames[0].width, frames[0].height);
  const palette = Buffer.from(Array.from({ length: 128 * 3 }, (_, index) => Math.floor(index / 3) * 2 + 1));
  const parts = [Buffer.from('GIF89a'), size, Buffer.of(0x86, 0, 0), palette];
  for (const frame of frames) {
    parts.push(Buffer.of(0x2c, 0, 0, 0, 0), size, Buffer.of(0, 7));
    const codes = reds(frame).map((grey) => grey >> 1);
    for (let start = 0; start < codes.length; start += 100) {
      const run = codes.subarray(start, start + 100);
      parts.push(Buffer.of(run.length + 1, CLEAR, ...run));
    }
    parts.push(Buffer.of(1, END, 0));
  }
  return Buffer.concat([...parts, Buffer.from(';')]);
}

export function riffChunk(name: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([Buffer.from(name), numbers(4, 'LE', body.length), body, Buffer.alloc(body.length % 2)]);
}

/** A string is text, a number is whole, a list holds fractions, bytes are data, and more tags are a directory. */
export interface Tags {
  [tag: number]: string | number | number[] | Buffer | Tags;
}

/** A TIFF structure, which is also what EXIF data is. */
export function tagged(...directories: Tags[]): Buffer {
  let file = Buffer.from('II*\0\0\0\0\0');
  const append = (bytes: Buffer): number => {
    const start = file.length;
    file = Buffer.concat([file, bytes, Buffer.alloc(bytes.length % 2)]);
    return start;
  };
  const write = (tags: Tags): number => {
    const entries = Object.entries(tags) as [string, Tags[number]][];
    const start = append(Buffer.concat([numbers(2, 'LE', entries.length), Buffer.alloc(entries.length * 12 + 4)]));
    for (const [index, [tag, value]] of entries.entries()) {
      const [type, count, bytes] = fieldOf(value);
      const stored = bytes.length > 4 ? numbers(4, 'LE', append(bytes)) : bytes;
      const entry = Buffer.concat([numbers(2, 'LE', Number(tag), type), numbers(4, 'LE', count), stored]);
      file.set(entry, start + 2 + 12 * index);
    }
    return start;
  };
  const fieldOf = (value: Tags[number]): [type: number, count: number, bytes: Buffer] => {
    if (typeof value === 'string') return [2, Buffer.byteLength(value) + 1, Buffer.from(`${value}\0`)];
    if (Array.isArray(value))
      return [5, value.length, numbers(4, 'LE', ...value.flatMap((each) => [Math.round(each * 100), 100]))];
    if (Buffer.isBuffer(value) && value.length === 1) return [1, 1, value];
    if (Buffer.isBuffer(value)) return [4, 1, numbers(4, 'LE', append(value))];
    return [4, 1, numbers(4, 'LE', typeof value === 'number' ? value : write(value))];
  };
  let link = 4;
  for (const tags of directories) {
    const start = write(tags);
    file.writeUInt32LE(start, link);
    link = start + 2 + 12 * Object.keys(tags).length;
  }
  return file;
}

/** The tags of one grey, deflated page of a TIFF. */
export function tiffPage(pixels: Pixels): Tags {
  const strip = deflateSync(reds(pixels));
  return { 256: pixels.width, 257: pixels.height, 258: 8, 259: 8, 262: 1, 273: strip, 279: strip.length };
}
