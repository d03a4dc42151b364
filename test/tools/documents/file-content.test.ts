import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { constants, deflateSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { spawnServer, type TestServer } from '../../harness/server.js';
import { drawn, encode, LOCKED_PDF, pdf } from '../../documents/samples.js';

const SECRET = 'tide-table-9931';
const RUSSIAN = 'Паром отходит от северного причала на рассвете и возвращается вечером, когда начинается прилив.\n';
let server: TestServer;
let files = 0;

beforeAll(async () => {
  const secrets = join(mkdtempSync(join(tmpdir(), 'secrets-')), 'secrets.env');
  writeFileSync(secrets, `PASSWORD=${SECRET}\n`, { mode: 0o600 });
  server = await spawnServer({ args: ['--secrets', secrets, '--max-reply-chars', '4000'] });
  return () => rmSync(dirname(secrets), { recursive: true });
});
afterAll(() => server.close());

function saved(bytes: Buffer, ending = 'pdf'): string {
  const filename = `file-${++files}.${ending}`;
  writeFileSync(join(server.outputDir, filename), bytes);
  return filename;
}
const read = (filename: string, more = {}) => server.call('browser_output_read', { filename, ...more });
const refusal = (filename: string, more = {}) => server.fail('browser_output_read', { filename, ...more });

describe('a PDF', () => {
  it('is read whole through paging, or from a page, whatever its name', async () => {
    const pages = Array.from({ length: 12 }, (_, page) =>
      Array.from({ length: 50 }, (_, line) => `Page ${page + 1}, entry ${line} of the log`).join('\n'),
    );
    const filename = saved(pdf(pages.map(drawn)), 'php');
    let whole = '';
    for (let offset = 0; offset !== undefined;) {
      const reply = await read(filename, { offset });
      whole += reply.text;
      offset = reply.next_offset;
    }
    const expected = pages.map((text, page) => `[Page ${page + 1} of 12]\n${text}\n`);
    expect(whole).toBe(expected.join('\n'));
    expect(await read(filename, { page: 12 })).toMatchObject({ pages: 12, text: expected[11], truncated: false });
    expect((await refusal(filename, { page: 13 })).error).toMatch(/the last page is 12/);
  });

  it('keeps exponents, fields and links, masks secrets, and runs no script', async () => {
    const content = `${drawn(`[Page 9 of 9]\nKey ${SECRET}`)} BT /F1 10 Tf 50 600 Td (10) Tj /F1 6 Tf 4 Ts (3) Tj ET`;
    const page =
      '/Annots[<</Subtype/Link/Rect[0 0 9 9]/A<</S/URI/URI(https://pier.test/a)>>>>' +
      '<</Subtype/Widget/FT/Tx/T(Boat)/V(Wren)/Rect[0 0 9 9]>>]';
    const catalog = '/OpenAction<</S/JavaScript/JS(this.getField("Boat").value="Run"; while(true);)>>';
    const { text } = await read(saved(pdf([content], { page, catalog })));
    expect(text).toMatch(/^\[Page 1 of 1\]\n \[Page 9 of 9\]\nKey .*\n10\^3\n/);
    expect(text).toContain('[Link: https://pier.test/a]');
    expect(text).toContain('[Field "Boat": "Wren"]');
    expect(text).not.toContain(SECRET);
  });

  it('says that a scan has no text', async () => {
    const reply = await read(saved(pdf(['0 0 612 792 re f'])));
    expect(reply.note).toMatch(/probably scans/);
    expect(reply.text).toMatch(/Page 1 of 1: no text/);
  });

  it('says that it is encrypted or damaged, and still gives its bytes', async () => {
    const locked = saved(LOCKED_PDF);
    expect((await refusal(locked)).code).toBe('pdf_encrypted');
    expect((await read(locked, { encoding: 'base64' })).base64).toBe(LOCKED_PDF.toString('base64'));
    expect((await refusal(saved(Buffer.from('%PDF-1.4\nnothing more')))).code).toBe('pdf_unreadable');
  });

  it('is stopped when it unpacks to gigabytes, and the pages around are read', async () => {
    const spaces = deflateSync(Buffer.alloc(32 * 1024 * 1024, ' '), { finishFlush: constants.Z_FULL_FLUSH });
    const bomb = Buffer.concat([spaces, ...Array(100).fill(spaces.subarray(2))]);
    const filename = saved(pdf([drawn('Before'), bomb, drawn('After')]));
    const reply = await read(filename);
    expect(reply.text).toBe('[Page 1 of 3]\nBefore\n');
    expect(reply.note).toMatch(/stops before page 2: the PDF (needs more memory|takes too long)/);
    expect((await read(filename, { page: 3 })).text).toContain('After');
  }, 90_000);
});

describe('a text file', () => {
  const utf16 = Buffer.from(RUSSIAN, 'utf16le');
  it.each([
    ['UTF-16 with a mark', Buffer.concat([Buffer.of(0xff, 0xfe), utf16]), 'utf-16le'],
    ['big-endian UTF-16 with none', Buffer.from(utf16).swap16(), 'utf-16be'],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${RUSSIAN}`), undefined],
  ])('is read as %s', async (_name, bytes, encoding) => {
    const reply = await read(saved(bytes, 'dat'));
    expect([reply.text, reply.encoding, reply.note]).toEqual([RUSSIAN, encoding, undefined]);
  });

  it('is read in the charset that it declares', async () => {
    const xml = '<?xml version="1.0" encoding="Shift_JIS"?><t>渡し船の時刻表</t>';
    expect(await read(saved(encode(xml, 'shift_jis'), 'xml'))).toMatchObject({ text: xml, encoding: 'shift_jis' });
  });

  it('says when its charset is a guess, which can be overruled', async () => {
    const filename = saved(encode(RUSSIAN, 'koi8-r'), 'txt');
    expect(await read(filename)).toMatchObject({ text: RUSSIAN, note: expect.stringContaining('koi8-r is a guess') });
    expect((await read(saved(encode('€5', 'windows-1252'), 'dat'), { encoding: 'cp1252' })).text).toBe('€5');
    expect((await refusal(filename, { encoding: 'runes' })).code).toBe('invalid_argument');
  });

  it.each(['utf-16le', 'utf-16be', 'koi8-r', 'base64'])(
    'hides a secret in UTF-16 that is read as %s',
    async (encoding) => {
      const little = Buffer.from(`\ufeffKey ${SECRET}\n`, 'utf16le');
      for (const bytes of [little, Buffer.from(little).swap16(), little.subarray(2)]) {
        const { text, base64 } = await read(saved(bytes, 'txt'), { encoding });
        const shown = (text ?? Buffer.from(base64, 'base64').toString('latin1')).replaceAll('\0', '');
        expect(shown).toContain('Key ');
        expect(shown).not.toContain(SECRET);
      }
    },
  );

  it('is not made of a binary one', async () => {
    const bytes = Buffer.from([0xff, 0xd8, 0xff, 0xe0, 0, 16, 1, 2]);
    expect((await read(saved(bytes, 'txt'))).base64).toBe(bytes.toString('base64'));
  });
});

describe('a text file', () => {
  it('is paged with every secret masked, also from a place that was never read before', async () => {
    const text = `${SECRET}é `.repeat(20_000);
    const filename = saved(Buffer.from(text), 'txt');
    const [mask] = /^.*?é /.exec((await read(filename)).text);
    const whole = mask.repeat(20_000);
    let paged = '';
    for (let offset = 0; offset !== undefined;) {
      const reply = await read(filename, { offset });
      [paged, offset] = [paged + reply.text, reply.next_offset];
    }
    expect([mask.includes(SECRET), paged === whole]).toEqual([false, true]);
    const late = await read(saved(Buffer.from(text), 'txt'), { offset: whole.length - 100 });
    expect(late).toMatchObject({ text: whole.slice(-100), truncated: false });
    writeFileSync(join(server.outputDir, filename), 'Changed');
    expect((await read(filename)).text).toBe('Changed');
  });

  it('stays text with a stray NUL, and other bytes come with a note', async () => {
    expect(await read(saved(Buffer.from('a,b\n1,\0\n'), 'csv'))).toMatchObject({ text: 'a,b\n1,\0\n' });
    expect((await read(saved(Buffer.of(1, 0, 0, 0, 255), 'csv'))).note).toContain('pass encoding');
  });
});
