import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { shareable } from '../../src/archive/shareable.js';
import { Wacz } from '../../src/archive/wacz.js';
import { writeWarc } from '../../src/archive/warc.js';
import { verify } from '../cli/verify/verify.js';
import { useScratch } from '../harness/scratch.js';
import { contentsOf } from './contents.js';
import { exchangeOf } from './exchanges.js';

const sample = (version: number) => fileURLToPath(new URL(`fixtures/version-${version}.wacz`, import.meta.url));
const SAMPLE = sample(1);
const { save } = useScratch();

async function withPage(
  { archive, body }: ReturnType<typeof Wacz.read>,
  exchange: object,
  mask = (text: string) => text,
) {
  const warc = await writeWarc(archive.nextWarcName, 'test', [shareable(exchangeOf(exchange), mask, false)]);
  const entry = { url: 'https://a.test/', ts: '2026-01-01T00:00:00Z', title: 'A', text: '' };
  return Buffer.concat([...body, ...archive.add({ entry, warc, evidence: {} }, 'test')]);
}

it.each([
  [1, ['0001 Harbour', '0002 ', '0003 A'], 14],
  [2, ['0001 Harbour', '0002 notice.pdf', '0003 A'], 12],
])('adds to an archive of version %i, and each index line leads to its record', async (version, titles, responses) => {
  expect((await verify(sample(version))).status).toBe(0);
  const bytes = await withPage(Wacz.read(readFileSync(sample(version))), {});
  const { pages, facts, text, files } = await contentsOf(bytes);
  expect(pages.map(({ id, title }) => `${id} ${title}`)).toEqual(titles);
  expect(facts()).toMatchObject({ note: 'The front page', exit_country: expect.stringMatching(/^[A-Z]{2}$/) });
  expect((await verify(save('added.wacz', bytes))).status).toBe(0);

  const indexes = Object.keys(files).flatMap((path) => (path.endsWith('.cdx') ? [text(path).trim().split('\n')] : []));
  expect([indexes.flat().length, indexes]).toEqual([responses, indexes.map((lines) => lines.toSorted())]);
  for (const line of indexes.flat()) {
    const { url, filename, offset, length } = JSON.parse(line.slice(line.indexOf('{')));
    const record = String(gunzipSync(files[`archive/${filename}`].subarray(offset, offset + length)));
    expect(record).toContain(`WARC-Target-URI: ${url}\r\n`);
    expect(record).toContain('WARC-Type: response');
  }
});

it.each([
  [
    'a swapped file',
    'archive_changed',
    (files) => (files['evidence/0001-screenshot.png'] = files['evidence/0002-screenshot.png']),
  ],
  ['a removed file', 'archive_changed', (files) => delete files['archive/0002.warc.gz']],
  ['an added file', 'archive_changed', (files) => (files['notes.txt'] = Buffer.from('Mine'))],
  [
    'a later version',
    'not_our_archive',
    (files) => {
      files['datapackage.json'] = Buffer.from(
        String(Buffer.from(files['datapackage.json'])).replace('"version": 1', '"version": 3'),
      );
    },
  ],
])('does not add to an archive with %s, which verify fails too', async (_, code, change) => {
  const files = unzipSync(readFileSync(SAMPLE));
  change(files);
  const bytes = Buffer.from(zipSync(files));
  expect(() => Wacz.read(bytes)).toThrow(expect.objectContaining({ code }));
  expect((await verify(save('changed.wacz', bytes))).status).toBe(1);
});

it("keeps a site's headers in order, and gives away neither a secret nor its length", async () => {
  const body = Buffer.from('PIN 4417');
  const responseHeaders = [
    ['Link', '</a>\n</b>'],
    ['Content-Length', '8'],
    ['X-Pin', '4417'],
    ['Content-Type', 'text/plain'],
  ].map(([name, value]) => ({ name, value }));
  const exchange = { responseHeaders, responseBody: { bytes: body, truncated: false } };
  const bytes = await withPage({ archive: new Wacz(), body: [] }, exchange, (text) =>
    text.replaceAll('4417', '[secret:PIN]'),
  );
  const record = String(gunzipSync(unzipSync(bytes)['archive/0001.warc.gz']));
  expect(record).toContain(
    'HTTP/1.1 200 OK\r\nLink: </a>\r\nLink: </b>\r\nX-Pin: [secret:PIN]\r\nContent-Type: text/plain; charset=utf-8\r\nContent-Length: 16\r\n\r\nPIN [secret:PIN]',
  );
});
