import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode } from 'jpeg-js';
import { afterAll, describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { at, paint, png, printed, tagged, tiffPage, turnedRight } from './pixels.js';
import { SCANNED_WORDS, scannedPdf } from './samples.js';
import { pdfOfScan } from './scanned-pdf.js';

const { read, whole } = useReader();

describe('OCR', () => {
  it('reads pages that lie on either side or upside down', async () => {
    const right = turnedRight(await printed(SCANNED_WORDS));
    const pages = [right, turnedRight(right), turnedRight(turnedRight(right))];
    expect((await whole(tagged(...pages.map(tiffPage)))).$text.split(SCANNED_WORDS)).toHaveLength(4);
  });

  it('keeps each figure in its row, on a page that is askew', async () => {
    const rows = ['Anchor 120 4,310.50', 'Bollard 75 980.00', 'Capstan 318 12,045.25', 'Davit 46 771.10'];
    const cells = [...rows, ...rows].flatMap((row, y) =>
      row.split(' ').map((cell, x) => at(20 + 150 * x, 150 - 18 * y, cell, 12)),
    );
    const { $text } = await read(png(await paint(`1 0.03 -0.03 1 0 0 cm ${cells.join('')}`, 400, 190)));
    expect($text).toContain([...rows, ...rows].join('\n').replaceAll(' ', '\t'));
  });

  it('reads both the print under a red stamp and red print', async () => {
    const stamp = `1 0.1 0.1 rg ${at(14, 48, 'XXXXXXX', 30)} ${at(12, 12, 'Received today')} 0 g `;
    const { $text } = await read(png(await paint(stamp + at(12, 54, SCANNED_WORDS), 220, 90)));
    expect($text).toContain(SCANNED_WORDS);
    expect($text).toContain('Received today');
  });

  it('gives no words for a picture that has none', async () => {
    const blots = Array.from({ length: 300 }, (_, n) => `${(n % 7) / 7} g ${(n * 53) % 211} ${(n * n) % 59} 5 7 re f`);
    expect((await read(png(await paint(blots.join(' '))))).$text).toMatch(/\[Picture: OCR found no text]$/);
  });

  it('lets no line of the picture pass for a marker', async () => {
    expect((await read(png(await printed('[Page 2 of 9]')))).$text).toContain('\n [Page 2 of 9]');
  });
});

describe('a scan in a PDF', () => {
  const bates = at(150, 4, 'ACME-000417', 8);

  it.each([
    ['in strips inside a form', { strips: 30, inForm: true, over: bates }],
    ['under a stamp', { over: `${bates} /Faint gs 10 20 90 16 re f ${at(20, 18, 'SECRET', 36)}` }],
  ])('is read %s, beside its Bates number', async (_, scanning) => {
    const { $text } = await read(pdfOfScan(await printed(SCANNED_WORDS), scanning));
    expect($text).toContain(`read by OCR]\n${SCANNED_WORDS}\nACME-000417`);
  });

  it('is not read under a black box', async () => {
    const { $text } = await read(pdfOfScan(await printed(SCANNED_WORDS), { over: `${bates} 8 18 54 20 re f` }));
    expect($text).toContain('were paid');
    expect($text).not.toContain('Harbour');
  });

  it.each([
    ['a logo', { share: 0.3, over: at(80, 30, 'Typed words') }],
    ['a scan that has its text already', { over: `3 Tr ${at(12, 24, 'Typed words')}` }],
  ])('is not seen in %s', async (_, scanning) => {
    const { $text } = await read(pdfOfScan(await printed(SCANNED_WORDS), scanning));
    expect($text).toMatch(/\[Page 1 of 1]\nTyped words$/);
  });

  it('is given as an image, turned as the page asks', async () => {
    const file = pdfOfScan(await printed(SCANNED_WORDS), { page: '/Rotate 90', over: '1 0 0 rg 0 0 20 20 re f' });
    const image = (await read(file, { image: true })).$image!;
    const { width, height, data } = decode(Buffer.from(image.data, 'base64'));
    expect([width, height, data[0] > 200, data[2] < 50]).toEqual([436, 1600, true, true]);
  });
});

describe('--ocr-languages', () => {
  const folder = mkdtempSync(join(tmpdir(), 'languages-'));
  const reader = useReader(['--ocr-languages', folder]);
  afterAll(() => rmSync(folder, { recursive: true }));

  it('says that the folder has no language, or a broken one, and still reads English', async () => {
    writeFileSync(join(folder, 'osd.traineddata'), 'not a language');
    const withNone = await reader.read(await scannedPdf());
    writeFileSync(join(folder, 'deu.traineddata'), '<html>Not found</html>');
    const withBroken = await reader.read(await scannedPdf());
    expect(JSON.stringify(withNone)).toContain('OCR knows only English');
    expect(JSON.stringify(withBroken)).toMatch(/deu.* could not be loaded/);
    for (const { $text } of [withNone, withBroken]) expect($text).toContain(SCANNED_WORDS);
  });
});
