import { decode } from 'jpeg-js';
import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { gif, jpeg, png, pngChunk, printed, riffChunk, tagged, type Tags, tiffPage, turnedRight } from './pixels.js';
import { fixture, SAMPLES, SCANNED_WORDS } from './samples.js';

const { read, refusal, whole } = useReader();
const white = (width: number, height: number) => ({
  width,
  height,
  data: new Uint8Array(width * height * 4).fill(255),
});
const webp = (...chunks: Buffer[]) => riffChunk('RIFF', Buffer.from('WEBP'), ...chunks);
/** It announces the features of a WebP of 440 by 120 pixels. */
const features = (flags: number) => riffChunk('VP8X', Buffer.of(flags, 0, 0, 0, 183, 1, 0, 119, 0, 0));

describe('text', () => {
  it.each(SAMPLES)('reads a $type by OCR, and says so', async ({ make, type, words }) => {
    const reply = await read(await make());
    expect(reply.type).toBe(type);
    expect(reply.$text).toContain('Size: 440 × 120 pixels');
    expect(reply.$text).toContain(`: read by OCR]\n${words}`);
    expect(JSON.stringify(reply)).toContain('OCR can misread');
  });

  it('reads each page of a fax, and can begin at any', async () => {
    expect((await whole(fixture('fax.tif'))).$text).toContain(
      `[Page 1 of 2: read by OCR]\n${SCANNED_WORDS}\n\n[Page 2 of 2: read by OCR]\nSecond sheet`,
    );
    expect((await read(fixture('fax.tif'), { page: 2 })).$text).toBe('[Page 2 of 2: read by OCR]\nSecond sheet');
  });

  it('names a page of a TIFF that it cannot read, skips a thumbnail, and tells of missing pages', async () => {
    const page = tiffPage(await printed('Second sheet'));
    const last = tagged({ ...page, 259: 34712 }, { 254: 1, ...page }, page, { 256: 1 });
    const reply = await whole(last.subarray(0, -8));
    expect(reply.$text).toContain('[Page 1 of 2: not read]\n\n[Page 2 of 2: read by OCR]\nSecond sheet');
    expect(JSON.stringify(reply)).toMatch(/later pages are missing.*Page 1 is not read: it .* stores its pixels/);
  });

  it('reads the first frame of an animation, and says so', async () => {
    const frame = riffChunk('ANMF', Buffer.alloc(16), fixture('scan.webp').subarray(12));
    for (const file of [gif(await printed(SCANNED_WORDS), await printed('Later')), webp(features(2), frame, frame)]) {
      const reply = await read(file);
      expect(reply.$text).toMatch(/were paid$/);
      expect(JSON.stringify(reply)).toContain('only the first frame');
    }
  });

  it('gives the metadata of a picture with too many pixels, and refuses the rest', async () => {
    const reply = await read(png({ ...white(20_000, 1), height: 20_000 }));
    expect(reply.$text).toContain('Size: 20000 × 20000 pixels');
    expect(JSON.stringify(reply)).toContain('too large to read');
  });
});

describe('EXIF', () => {
  const tags: Tags = {
    270: 'Quay at Århus',
    271: 'Lumen Corp.',
    272: 'LX 5',
    305: 'Darkroom 2',
    306: '2024:03:10 08:00:00',
    315: 'Ida Berg',
    34665: { 36867: '2024:03:09 23:30:05', 36881: '-03:00' },
    34853: { 1: 'S', 2: [33, 51, 36], 3: 'W', 4: [70, 30, 0], 5: Buffer.of(1), 6: [12.5] },
  };
  const files = {
    jpeg: jpeg(white(8, 8), tagged(tags)),
    png: png(white(8, 8), pngChunk('eXIf', tagged(tags))),
    tiff: tagged({ ...tiffPage(white(8, 8)), ...tags }),
    webp: webp(features(8), fixture('scan.webp').subarray(12), riffChunk('EXIF', tagged(tags))),
  };

  it.each(Object.entries(files))('gives that of a %s', async (_, file) => {
    expect((await read(file, { image: true })).$text).toContain(
      [
        'Description: Quay at Århus',
        'Author: Ida Berg',
        'Camera: Lumen Corp. LX 5',
        'Program: Darkroom 2',
        'Taken: 2024-03-09T23:30:05-03:00',
        'Modified: 2024-03-10T08:00:00',
        'Place (latitude, longitude): -33.860000, -70.500000',
        'Altitude: -12.5 m',
      ].join('\n'),
    );
  });

  it('gives no time or place for the zeros of a camera that knew neither', async () => {
    const zeros = { 306: '0000:00:00 00:00:00', 34853: { 1: 'N', 2: [0, 0, 0], 3: 'E', 4: [0, 0, 0], 6: [0] } };
    expect((await read(jpeg(white(8, 8), tagged(zeros)), { image: true })).$text?.trim()).toBe(
      '[Metadata]\nSize: 8 × 8 pixels',
    );
  });
});

describe('image', () => {
  const imageOf = async (file: Buffer, more = {}) => {
    const image = (await read(file, { image: true, ...more })).$image!;
    return Buffer.from(image.data, 'base64');
  };

  it('gives a small picture as it is', async () => {
    expect(await imageOf(png(white(30, 20)))).toEqual(png(white(30, 20)));
  });

  it('scales a large one down', async () => {
    expect(decode(await imageOf(png(white(3200, 100))))).toMatchObject({ width: 1600, height: 50 });
  });

  it('gives the page of a TIFF that is asked for', async () => {
    const file = tagged(tiffPage(white(30, 20)), tiffPage(white(50, 10)));
    expect(decode(await imageOf(file, { page: 2 }))).toMatchObject({ width: 50, height: 10 });
  });

  it('gives a TIFF that is stored in tiles', async () => {
    const tile = { 322: 16, 323: 16, 324: Buffer.alloc(256, 200), 325: 256 };
    const { width, data } = decode(await imageOf(tagged({ 256: 12, 257: 10, 258: 8, 259: 1, 262: 1, ...tile })));
    expect([width, Math.round(data[0] / 10)]).toEqual([12, 20]);
  });

  it('turns a photo as its EXIF asks', async () => {
    const upright = white(32, 16);
    upright.data.fill(0, 0, 32 * 4 * 4);
    const { width, data } = decode(await imageOf(jpeg(turnedRight(upright), tagged({ 274: 8 }))));
    expect([width, data[0] < 50, data.at(-2)! > 200]).toEqual([32, true, true]);
  });

  it('refuses a picture that is cut', async () => {
    const file = png(await printed(SCANNED_WORDS)).subarray(0, 400);
    expect(JSON.stringify(await refusal(file, { image: true }))).toContain('is damaged');
  });
});
