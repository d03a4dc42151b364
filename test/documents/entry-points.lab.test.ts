// Navigation, browser_read_urls, browser_output_read, HTTP bodies and browser_read_document are given the same files.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { sends, useSite } from '../harness/browsing.js';
import { useServer } from '../harness/lab-server.js';
import type { Pages } from '../harness/sites.js';
import { ALL_SAMPLES, sampleOf } from './all-samples.js';
import { drawn, encode, pdf } from './samples.js';

const RUSSIAN = 'Паром отходит от северного причала на рассвете и возвращается вечером, когда начинается прилив.';
const attached = (body: Buffer | string, name: string, type = 'application/octet-stream') =>
  sends(body, { 'Content-Type': type, 'Content-Disposition': `attachment; filename=${name}` });
const TEXTS = [
  { name: 'mislabelled.txt', type: 'text/plain; charset=iso-8859-1', bytes: Buffer.from('café'), text: 'café' },
  { name: 'korean.txt', type: 'text/plain; charset=euc-kr', bytes: Buffer.from('8c63bee7b2e1', 'hex'), text: '똠양꿍' },
  { name: 'wide.txt', type: 'text/plain', bytes: Buffer.from(`\ufeff${RUSSIAN}`, 'utf16le'), text: RUSSIAN },
  {
    name: 'guessed.txt',
    type: 'text/plain',
    bytes: encode(RUSSIAN, 'koi8-r'),
    text: RUSSIAN,
    note: /koi8-r is a guess/,
  },
];
const DUES = pdf([drawn('Dues rise to 417 crowns')]);
const MAIL =
  'From: clerk@mill.test\r\nTo: carter@mill.test\r\nSubject: Collection\r\n\r\nThe flour is ready on Thursday.\r\n';
const CSV = 'field,sacks\nLong Acre,412\nThe Dip,97';

const pages: Pages = {
  ...Object.fromEntries(TEXTS.map(({ name, type, bytes }) => [`/${name}`, attached(bytes, name, type)])),
  '/get/1': sends(DUES, { 'Content-Type': 'application/octet-stream' }),
  '/get/2': sends(DUES, { 'Content-Type': 'application/force-download' }),
  '/get/3': sends(DUES, { 'Content-Type': 'image/jp2' }),
  '/yields.csv': sends(CSV, { 'Content-Type': 'application/octet-stream' }),
  '/letter.eml': sends(MAIL, { 'Content-Type': 'message/rfc822' }),
  '/store.db': attached(Buffer.concat([Buffer.from('SQLite format 3\0'), Buffer.alloc(500)]), 'store.db'),
};
const made = new Map<string, Buffer>();
for (const { name, make } of ALL_SAMPLES) {
  made.set(name, await make());
  pages[`/samples/${name}`] = attached(made.get(name), name);
}
pages['/news.rss'] = attached(made.get(sampleOf('feed').name), 'news.rss');
const server = useServer({ args: ['--caps', 'http-over-tor'] });
const site = useSite(pages);

/** Each URL's entry, with its text. */
async function readUrls(paths: string[], more = {}) {
  const { path } = await server.call('browser_read_urls', {
    urls: paths.map((each) => site.url(each)),
    filename: 'read.json',
    timeout: 110,
    ...more,
  });
  return JSON.parse(readFileSync(path, 'utf8')).results;
}

describe('a document', () => {
  let entries;
  beforeAll(async () => void (entries = await readUrls(ALL_SAMPLES.map(({ name }) => `/samples/${name}`))));

  it.for(ALL_SAMPLES)('reads the same by its URL and by its name: $name', async (sample) => {
    const { text, downloads, note } = entries[ALL_SAMPLES.indexOf(sample)];
    const filename = downloads[0].name;
    const read = await server.call('browser_read_document', { filename });
    expect([read.type, read.$text, read.note]).toEqual([sample.type, expect.stringContaining(sample.words), note]);
    // A CSV file stays as it is written, for the programs that parse it.
    const expected = sample.type === 'csv' ? (await server.call('browser_output_read', { filename })).text : read.$text;
    expect(text.trimEnd()).toBe(expected.trimEnd());
  });

  it.for(['docx', 'xlsx', 'ppt', 'eml', 'pdf', 'feed'])(
    'of the type %s is begun in the report of a navigation',
    async (type) => {
      const sample = sampleOf(type);
      const reply = await server.call('browser_navigate', {
        url: site.url(type === 'feed' ? '/news.rss' : `/samples/${sample.name}`),
      });
      expect(reply.document?.type ?? Object.keys(reply).find((key) => key === type)).toBe(type);
      expect(reply.$text).toContain(sample.words);
      expect(entries[ALL_SAMPLES.indexOf(sample)].text).toContain(reply.$text);
    },
  );

  it('stays bytes for browser_output_read, which points to the reader, and as an HTTP body', async () => {
    const index = ALL_SAMPLES.findIndex(({ type }) => type === 'docx');
    const base64 = made.get(ALL_SAMPLES[index].name).toString('base64');
    const saved = await server.call('browser_output_read', { filename: entries[index].downloads[0].name });
    expect(saved).toMatchObject({ base64, note: expect.stringContaining('browser_read_document') });
    const fetched = await server.call('tor_http_request', { method: 'GET', url: entries[index].url });
    expect(fetched.body_base64).toBe(base64);
  });
});

it.for(TEXTS)('every entry point gives the same text for $name', async ({ name, text, note }) => {
  const [entry] = await readUrls([`/${name}`]);
  const filename = entry.downloads[0].name;
  const document = await server.call('browser_read_document', { filename });
  const saved = await server.call('browser_output_read', { filename });
  const fetched = await server.call('tor_http_request', { method: 'GET', url: site.url(`/${name}`) });
  expect([entry.text, document.$text, saved.text, fetched.body]).toEqual(Array(4).fill(text));
  expect([entry, document, saved, fetched].map((each) => each.note)).toEqual(
    Array(4).fill(note && expect.stringMatching(note)),
  );
});

it('browser_read_urls goes by the bytes, whatever type the site names', async () => {
  const entries = await readUrls(['/get/1', '/get/2', '/get/3', '/yields.csv', '/letter.eml', '/store.db']);
  const texts = [...Array(3).fill('417 crowns'), CSV, 'ready on Thursday'].map((words) =>
    expect.stringContaining(words),
  );
  expect(entries.slice(0, 5).map(({ text }) => text)).toEqual(texts);
  expect(entries[5].note).toBe('The SQLITE file (application/x-sqlite3) cannot be read as text.');
});
