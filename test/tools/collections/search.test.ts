import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { notSearchedIn } from '../../../src/collection/search/not-searched.js';
import { SearchedFolders } from '../../../src/tools/collections/search-folders.js';
import { runCli } from '../../cli/run-cli.js';
import { addDocument, makeCollection } from '../../collection/search/indexed.js';
import { zip } from '../../documents/archives/samples.js';
import { useReader } from '../../documents/reader.js';
import { drawn, LOCKED_PDF, pdf } from '../../documents/samples.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';

const FILLER = 'The tide came in and went out again, as it does.\n';
const SITE = `http://${'a'.repeat(56)}.onion`;
const FETCHED = '2026-03-01T09:30:00.123Z';

describe('browser_search', () => {
  const reader = useReader();
  const place = (name: string) => join(reader.server.outputDir, name);
  const search = (name: string, query: string, more = {}) =>
    reader.server.call('browser_search', { in: name, query, ...more });
  const filenames = ({ hits }: { hits?: { filename: string }[] }) => hits.map(({ filename }) => filename);

  it('gives 15 hits in 6,000 characters, and pages through more in either order', async () => {
    makeCollection(place('leak'), (index) => {
      for (let position = 0; position < 150; position++) {
        const named = position % 10 === 0 ? 'Acme Holdings '.repeat(position === 70 ? 3 : 1) : '';
        const more = { url: `${SITE}/accounts/report-${position}.pdf`, fetchedAt: FETCHED, position };
        addDocument(index, `files/${position}-report.pdf`, [FILLER, FILLER.repeat(9) + named + FILLER.repeat(9)], more);
      }
    });
    const reply = await search('leak', '"acme holdings"');
    expect(reply).toMatchObject({ total: 15, truncated: false });
    expect(reply.not_searched).toBeUndefined();
    expect(reply.hits[0]).toEqual({
      n: 1,
      url: `${SITE}/accounts/report-70.pdf`,
      filename: 'leak/files/70-report.pdf',
      page: 2,
      fetched: '2026-03-01T09:30:00Z',
    });
    expect(reply.$text.match(/^\d+\. ….*Acme Holdings.*…$/gm)).toHaveLength(15);
    expect(reply.$raw.content.map(({ text }) => text).join('').length).toBeLessThan(6000);

    expect((await search('leak', 'acme', { order: 'crawl' })).hits[0].url).toMatch(/report-0\.pdf$/);
    const { next_offset: offset, total } = await search('leak', 'tide', { order: 'crawl' });
    const next = await search('leak/collection.sqlite', 'tide', { order: 'crawl', offset });
    expect([total, next.hits[0].n, next.hits[0].filename]).toEqual([150, 11, 'leak/files/10-report.pdf']);
  });

  it("marks earlier versions, and gives no filename that leads out of someone else's collection", async () => {
    makeCollection(place('foreign'), (index) => {
      for (const [position, file] of ['../secret', '/etc/passwd', 'a\\..\\b'].entries())
        index.retire(addDocument(index, file, 'anna', { position }), position === 0 ? 'changed' : 'gone');
    });
    const { hits } = await search('foreign', 'anna');
    expect(hits).toEqual(['earlier', 'gone', 'gone'].map((version, index) => ({ n: index + 1, version })));
  });

  it('searches the files of a folder, says where to read each hit and what it could not read, and writes nothing', async () => {
    const long = `${FILLER.repeat(3000)}Anna Kowalski\n${FILLER}`;
    writeTree(place('plain'), {
      'a/report.pdf': pdf([drawn('Nothing'), drawn('Anna Kowalski'), drawn('Anna Kowalski')]),
      'b.zip': zip([
        ['post/long.txt', long],
        ['other.txt', 'Anna Kowalski'],
      ]),
      'locked.pdf': LOCKED_PDF,
      'broken.pdf': '%PDF-1.4 and no more',
    });
    const before = readdirSync(reader.server.outputDir, { recursive: true });
    const { hits, not_searched } = await search('plain', '"anna kowalski"', { order: 'crawl' });
    expect(hits).toMatchObject([
      { filename: 'plain/a/report.pdf', page: 2, other_pages: [3] },
      { filename: 'plain/b.zip/post/long.txt', member: 'post/long.txt', offset: expect.any(Number) },
      { member: 'other.txt' },
    ]);
    for (const { filename, page, offset } of hits)
      expect((await reader.read(filename, { page, offset })).$text.slice(0, 1000)).toContain('Anna Kowalski');
    expect(not_searched).toEqual([
      { reason: 'locked', count: 1, first: ['plain/locked.pdf'] },
      { reason: 'unreadable', count: 1, first: ['plain/broken.pdf'] },
    ]);
    expect((await search('plain', 'nobody')).note).toMatch(/^No match in what was searched/);
    expect(filenames(await search('plain/b.zip/other.txt', 'anna'))).toEqual(['plain/b.zip/other.txt']);
    expect(readdirSync(reader.server.outputDir, { recursive: true })).toEqual(before);
  });

  it('sees files that were changed, added or deleted since the last search', async () => {
    writeTree(place('moving'), { 'a.txt': 'anna', 'b.txt': 'anna', 'c.txt': 'bo' });
    expect((await search('moving', 'anna')).total).toBe(2);
    rmSync(place('moving/a.txt'));
    writeTree(place('moving'), { 'b.txt': 'bo', 'c.txt': 'anna', 'd.txt': 'anna' });
    expect(filenames(await search('moving', 'anna'))).toEqual(['moving/c.txt', 'moving/d.txt']);
    expect(await search('moving/b.txt', 'anna')).toMatchObject({ total: 0, note: 'No match.' });
  });

  it.skipIf(process.platform === 'win32')(
    'follows links only within the path policy, and none in a circle',
    async () => {
      const outside = writeTree(tempFolder(), { 'private.txt': 'anna' });
      writeTree(place('linked'), { 'own.txt': 'anna' });
      const links = { file: join(outside, 'private.txt'), folder: outside, loop: '.', same: 'own.txt' };
      for (const [name, target] of Object.entries(links)) symlinkSync(target, place(`linked/${name}`));
      const reply = await search('linked', 'anna');
      expect(filenames(reply)).toEqual(['linked/own.txt']);
      expect(reply.not_searched).toMatchObject([{ reason: 'path_not_allowed', count: 2 }]);
      const codeFor = async (name: string) =>
        (await reader.server.fail('browser_search', { in: name, query: 'a' })).code;
      expect([await codeFor(outside), await codeFor('absent')]).toEqual(['path_not_allowed', 'file_not_found']);
    },
  );

  it('names a collection inside a folder, and searches a folder inside a collection as files', async () => {
    makeCollection(place('outer/site'), () => undefined);
    writeTree(place('outer/site'), { 'pages/1.txt': 'anna' });
    const outer = await search('outer', 'anna');
    expect(outer).toMatchObject({ total: 0, not_searched: [{ reason: 'collection', first: ['outer/site'] }] });
    const inner = await search('outer/site/pages', 'anna');
    expect(inner).toMatchObject({ total: 1, note: expect.stringContaining('collection "outer/site"') });
  });
});

it('drops the index of a folder before a new identity, and skips a download that is not whole', async () => {
  const session = {
    paths: { outputDir: '/out', resolveInput: (path: string) => Promise.resolve(path) },
    downloads: {
      at: () => [{ state: 'failed', link: {}, error: { message: 'Cut.' } }],
      places: { partOf: () => part },
    },
  };
  const part = resolve('/out', 'a.zip.part');
  const folders = new SearchedFolders(session as never);
  const indexed = () =>
    folders.use('/out', '', async (kept) => {
      await kept.update([{ name: 'a.zip.part', stamp: '1' }]);
      return kept.index;
    });
  const index = await indexed();
  expect(notSearchedIn(index)).toEqual([{ reason: 'download_unfinished', count: 1, first: ['a.zip.part'] }]);
  expect(await indexed()).toBe(index);
  await folders.interrupt();
  expect(index.database.isOpen).toBe(false);
});

describe('the search command', () => {
  it('prints hits with no escape sequence of a page, and exits as grep does', () => {
    const home = tempFolder();
    makeCollection(join(home, 'site'), (index) => {
      const more = { url: 'http://pier.test/a', title: 'Dues\x1b[2J', fetchedAt: FETCHED };
      addDocument(index, 'pages/1.txt', 'Anna \x1b]0;owned\x07 \u202epaid', more);
      addDocument(index, 'pages/2.txt', 'Anna hello');
    });
    expect(runCli(['search', 'site', 'anna', '-hello', '--order', 'crawl'], { home })).toMatchObject({
      status: 0,
      stdout:
        'http://pier.test/a\n  site/pages/1.txt; fetched 2026-03-01T09:30:00Z\n' +
        '  Dues\\u001b[2J — Anna ]0;owned \\u202epaid\n\n',
      stderr: '1 hit.\n',
    });
    writeTree(home, { 'plain/a.txt': 'bo', 'plain/locked.pdf': LOCKED_PDF });
    expect(runCli(['search', 'plain', 'anna'], { home })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: 'No match.\nNot searched, locked (1): plain/locked.pdf\n',
    });
    for (const args of [['absent', 'anna'], ['site'], ['site', ' '], ['site', 'anna', '--ordr']])
      expect(runCli(['search', ...args], { home })).toMatchObject({
        status: 2,
        stderr: expect.not.stringContaining('browser_'),
      });
  });
});
