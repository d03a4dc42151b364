// The samples are real crawls, that of format 1 visited twice. They must open in every later release.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { useReader } from '../documents/reader.js';

const SITE = 'https://harbour-sample.test:41773';
/** Where SQLite's header has `user_version`. */
const VERSION_OFFSET = 60;
const reader = useReader();

function sampleAs(name: string, format = 1): string {
  const folder = join(reader.server.outputDir, name);
  cpSync(new URL(`fixtures/version-${format}`, import.meta.url), folder, { recursive: true });
  return join(folder, 'collection.sqlite');
}

it('reads back the state, changes, versions and files of a collection of format 1', async () => {
  const { call } = reader.server;
  sampleAs('harbour');
  const state = await call('browser_crawl', { collection: 'harbour' });
  expect(state).toMatchObject({ state: 'done', pages: 2, files: 1, failed: 1, left_out: { max_pages: 1 } });
  expect([state.changes, state.$text]).toEqual([
    { added: 0, gone: 1, changed: 1 },
    expect.stringMatching(/forty.*ninety/),
  ]);
  const { hits } = await call('browser_search', { in: 'harbour', query: 'forty OR dawn OR acme', order: 'crawl' });
  expect(hits).toMatchObject([
    { url: `${SITE}/dues`, version: 'earlier' },
    { url: `${SITE}/ferry`, version: 'gone' },
    { url: `${SITE}/report.pdf`, page: 2 },
  ]);
  const texts = await Promise.all(hits.map(({ filename, page }) => call('browser_read_document', { filename, page })));
  expect(texts.map(({ $text }) => $text).join()).toMatch(/forty crowns[^]*at dawn[^]*Acme paid/);
});

it('says that a collection of format 1 lacks the comments and fields of its pages', async () => {
  sampleAs('first');
  const { not_searched } = await reader.server.call('browser_extract_identifiers', { in: 'first' });
  expect(not_searched).toContainEqual({ reason: 'html_source', count: 3, first: expect.arrayContaining([`${SITE}/`]) });
});

it('reads back the text and the identifiers of a collection of format 2', async () => {
  const { call } = reader.server;
  sampleAs('second', 2);
  expect((await call('browser_search', { in: 'second', query: 'forty' })).total).toBe(1);
  const { identifiers, not_searched } = await call('browser_extract_identifiers', { in: 'second' });
  expect([identifiers.slice(0, 2), not_searched]).toMatchObject([
    [
      { kind: 'bitcoin', status: 'valid', where: { field: 1 } },
      { value: 'clerk@example.org', where: { comment: 1 } },
    ],
    undefined,
  ]);
});

it.each([
  [
    'of a later format',
    'Update torbrowser-mcp',
    (bytes: Buffer) => bytes.fill(3, VERSION_OFFSET + 3, VERSION_OFFSET + 4),
  ],
  ['that is no database', 'damaged', () => Buffer.from('Notes '.repeat(200))],
  ['that was cut short', 'damaged', (bytes: Buffer) => bytes.subarray(0, 20_000)],
])('refuses a store %s, and leaves it as it is', async (name, cause, spoil) => {
  const store = sampleAs(name);
  const spoilt = spoil(readFileSync(store));
  writeFileSync(store, spoilt);
  const refusal = { code: 'collection_unreadable', error: expect.stringContaining(cause) };
  expect(await reader.server.fail('browser_search', { in: name, query: 'forty' })).toMatchObject(refusal);
  expect(await reader.server.fail('browser_crawl', { collection: name })).toMatchObject(refusal);
  expect((await reader.server.call('browser_crawl')).collections).toContainEqual({ collection: name, ...refusal });
  expect(readFileSync(store).equals(spoilt)).toBe(true);
});
