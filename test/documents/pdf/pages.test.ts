import { deflateSync } from 'node:zlib';
import { PDFiumLibrary } from '@hyzyla/pdfium';
import { beforeAll, describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';
import { pdf } from '../samples.js';
import { at, stream } from './samples.js';

const reader = useReader();
const WORDS = 'Dues rise to 417 crowns';
const SCAN = 'q 612 0 0 792 0 0 cm /Scan Do Q\n';
const STAMP = at(450, 30, 'HB-000123');
let picture: string;

beforeAll(async () => {
  const library = await PDFiumLibrary.init();
  const page = (await library.loadDocument(pdf([at(50, 600, WORDS, 24)]))).getPage(0);
  const { data, width, height } = await page.render({ scale: 1.5, render: 'bitmap', colorSpace: 'Gray' });
  library.destroy();
  const entries = `/Subtype/Image/Width ${width}/Height ${height}/ColorSpace/DeviceGray/BitsPerComponent 8/Filter/FlateDecode`;
  picture = stream(deflateSync(data).toString('latin1'), entries);
});

const withPicture = (pages: string[], image = picture) =>
  pdf(pages, { resources: `/XObject<</Scan ${4 + 2 * pages.length} 0 R>>`, more: [image] });
const mixed = () => withPicture([at(50, 700, 'Cover sheet'), SCAN, SCAN + STAMP, '']);

describe('the scans in a PDF', () => {
  it('are read by OCR and marked, and a stamp is given once', async () => {
    const { $text, note } = await reader.whole(mixed());
    expect($text.trim().split('\n\n')).toEqual([
      '[Page 1 of 4]\nCover sheet',
      `[Page 2 of 4: read by OCR]\n${WORDS}`,
      `[Page 3 of 4: read by OCR]\n${WORDS}\nHB-000123`,
      '[Page 4 of 4: no text; it is blank, or a scan or picture]',
    ]);
    expect(note.match(/OCR can misread/g)).toHaveLength(1);
  });

  it('are marked as unread by browser_output_read', async () => {
    const { text, note } = await reader.server.call('browser_output_read', { filename: reader.save(mixed()) });
    expect(text).toContain('[Page 2 of 4: no text; it is blank, or a scan or picture]\n');
    expect(text).toContain('[Page 3 of 4: has a picture whose text is not read]\nHB-000123\n');
    expect(note).toContain('browser_read_document reads scans by OCR');
  });

  it('are named if they cannot be read', async () => {
    const entries = '/Subtype/Image/Width 9000/Height 9000/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/FlateDecode';
    const huge = stream(deflateSync(Buffer.alloc(100_000)).toString('latin1'), entries);
    const { $text, note } = await reader.whole(withPicture([SCAN, at(50, 700, 'After')], huge));
    expect($text).toContain('[Page 1 of 2: may be a scan, and could not be read by OCR]\n\n[Page 2 of 2]\nAfter');
    expect(note).toContain('Page 1 could not be read by OCR');
  });

  it('are marked if OCR finds nothing in them', async () => {
    const { $text, note } = await reader.whole(withPicture([`${SCAN} 1 g 0 0 612 792 re f`]));
    expect($text.trim()).toBe('[Page 1 of 1: OCR found no text in its pictures]');
    expect(note).toContain('OCR found no text');
  });

  it('do not include a page with a logo', async () => {
    const { $text, note } = await reader.read(
      withPicture([`q 60 0 0 60 50 720 cm /Scan Do Q ${at(50, 700, 'Dear Sir')}`]),
    );
    expect([$text.trim(), note]).toEqual(['[Page 1 of 1]\nDear Sir', undefined]);
  });
});

it('reads by OCR a page whose font does not say which its characters are', async () => {
  const privateUse = '1 begincodespacerange <00> <ff> endcodespacerange 1 beginbfrange <21> <7a> <e021> endbfrange';
  const parts = { font: '/Subtype/Type1/BaseFont/Helvetica/ToUnicode 6 0 R', more: [stream(privateUse)] };
  const { $text } = await reader.whole(pdf([at(50, 600, WORDS, 24)], parts));
  expect($text.trim()).toBe(`[Page 1 of 1: read by OCR]\n${WORDS}`);
});
