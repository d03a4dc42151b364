import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { run } from '../../../src/lab/provision/run.js';
import { png, printed } from '../../documents/pictures/pixels.js';
import { SCANNED_WORDS } from '../../documents/pictures/samples.js';
import { useReader } from '../../documents/reader.js';
import { convertWithLibreOffice, ensureDocumentPrograms } from '../software/office.js';

const PASSWORD = 'pier';
const RUSSIAN = 'Портовые сборы были уплачены полностью в марте';
const LETTER = `<meta charset="utf-8"><body style="font-family: DejaVu Sans"><p>${SCANNED_WORDS}</p>
  <p style="page-break-before: always">${RUSSIAN}</p>`;
const LOCKED = JSON.stringify({
  EncryptFile: { type: 'boolean', value: 'true' },
  DocumentOpenPassword: { type: 'string', value: PASSWORD },
});

const folder = mkdtempSync(join(tmpdir(), 'scans-'));
const languages = mkdtempSync(join(tmpdir(), 'languages-'));
const { read } = useReader();
const withLanguages = useReader(['--ocr-languages', languages]);
let letter: Buffer;
let russianData: string;

beforeAll(async () => {
  await ensureDocumentPrograms();
  [letter] = await convertWithLibreOffice('letter.html', LETTER, `pdf:writer_web_pdf_Export:${LOCKED}`);
  writeFileSync(join(folder, 'letter.pdf'), letter);
  const installed = '/usr/share/tesseract-ocr';
  russianData = join(installed, readdirSync(installed)[0], 'tessdata', 'rus.traineddata');
});
afterAll(() => [folder, languages].forEach((each) => rmSync(each, { recursive: true })));

/** The top of a page, as poppler draws it. */
async function scan(page: number, options: string) {
  const out = mkdtempSync(join(folder, 'scan-'));
  const area = `-f ${page} -l ${page} -r 150 -H 220 -upw ${PASSWORD}`;
  await run('pdftoppm', [...`${area} ${options}`.split(' '), join(folder, 'letter.pdf'), join(out, 'page')]);
  return readFileSync(join(out, readdirSync(out)[0]));
}

describe('pictures that real programs write', () => {
  it.each([
    '-png',
    '-jpeg -jpegopt progressive=y',
    '-tiff -mono -tiffcompression ccittfax4',
    '-tiff -tiffcompression lzw',
    '-tiff -tiffcompression deflate',
    '-tiff -gray -tiffcompression jpeg',
  ])('reads that of pdftoppm %s', async (options) => {
    expect((await read(await scan(1, options))).$text).toContain(`read by OCR]\n${SCANNED_WORDS}`);
  });

  it('reads a WebP and a GIF of LibreOffice', async () => {
    const files = await convertWithLibreOffice('scan.png', png(await printed(SCANNED_WORDS)), 'webp', 'gif');
    for (const file of files) expect((await read(file)).$text).toContain(SCANNED_WORDS);
  });

  it('draws a page of a PDF that has a password', async () => {
    const { $image } = await read(letter, { image: true, password: PASSWORD });
    expect((await read(Buffer.from($image!.data, 'base64'))).$text).toContain(SCANNED_WORDS);
  });
});

describe('another language', () => {
  it('is not passed off as English', async () => {
    const reply = await read(await scan(2, '-png'));
    expect(reply.$text).toMatch(/\[\?]|\[illegible]/);
    expect(JSON.stringify(reply)).toMatch(/do not rely on.*--ocr-languages/);
  });

  it('is read with --ocr-languages, beside a file that is cut', async () => {
    writeFileSync(join(languages, 'rus.traineddata.gz'), gzipSync(readFileSync(russianData), { level: 1 }));
    writeFileSync(join(languages, 'bul.traineddata'), readFileSync(russianData).subarray(0, 500_000));
    const reply = await withLanguages.read(await scan(2, '-png'));
    expect(reply.$text).toContain(RUSSIAN);
    expect(JSON.stringify(reply)).toMatch(/bul.* could not be loaded/);
  });

  it('names the languages that it uses of a folder with too many', async () => {
    for (const name of 'abcdefgh') copyFileSync(russianData, join(languages, `${name}.traineddata`));
    const reply = await withLanguages.read(await scan(1, '-png'));
    expect(JSON.stringify(reply)).toContain('It uses eng, a, b, c, d, e, f, and leaves out');
  });
});
