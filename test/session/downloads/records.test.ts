import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { hashFile } from '../../../src/support/files/file-hash.js';
import { spawnServer, type TestServer } from '../../harness/server.js';

let server: TestServer;
const at = (...names: string[]) => join(server.outputDir, ...names);
const list = async () => (await server.call('browser_downloads_list')).downloads;
const UNFINISHED = 'download-records/2222222222222222.json';

beforeAll(async () => void (server = await spawnServer()));
afterAll(() => server.close());
beforeEach(() => {
  for (const name of readdirSync(at())) rmSync(at(name), { recursive: true });
  cpSync(join(import.meta.dirname, 'fixtures', 'version-1'), at(), { recursive: true });
});

it('reads records of version 1 from a folder that was copied', async () => {
  const { sha256 } = await hashFile(at('downloads/minutes.txt'));
  expect(await list()).toMatchObject([
    { name: 'minutes.txt', state: 'complete', url: 'https://harbour.test/minutes.txt', size: 29, sha256 },
    {
      name: 'tides.csv',
      state: 'failed',
      url: 'https://harbour.test/tides.csv',
      size: 13,
      total: 17,
      path: at('data/tides.csv'),
    },
  ]);
  expect(await server.call('browser_download', { url: 'harbour.test/latest', sha256 })).toMatchObject({
    state: 'complete',
  });
});

it('reads no unfinished download as a file, but gives its start when asked', async () => {
  for (const filename of ['tides.csv', 'data/tides.csv', at('downloads/tides.csv')])
    expect((await server.fail('browser_output_read', { filename })).code).toBe('download_unfinished');
  const { partial_path } = await server.fail('browser_output_read', { filename: 'tides.csv' });
  expect(await server.call('browser_output_read', { filename: partial_path })).toMatchObject({
    text: 'day,height\n1,',
    warning: expect.stringContaining('only the start'),
  });
});

it('drops a record with its file, whoever deletes that', async () => {
  await server.call('browser_output_delete', { filename: 'minutes.txt' });
  expect(readdirSync(at('download-records'))).toHaveLength(1);
  rmSync(at('downloads/tides.csv'));
  expect(await list()).toEqual([]);
  await expect.poll(() => readdirSync(at(), { recursive: true })).toEqual(['downloads']);
});

it('keeps tools away from the records, and a record away from what tools may not touch', async () => {
  for (const tool of ['browser_output_read', 'browser_output_delete'])
    expect((await server.fail(tool, { filename: UNFINISHED })).code).toBe('path_not_allowed');
  expect(JSON.stringify(await server.call('browser_output_list'))).not.toContain('.json');
  const outside = join(server.home, 'outside.txt');
  writeFileSync(outside, 'Kept');
  const record = JSON.parse(readFileSync(at(UNFINISHED), 'utf8'));
  for (const change of [{ path: outside }, { destination: outside }, { part: '../x' }, { version: 2 }]) {
    writeFileSync(at(UNFINISHED), JSON.stringify({ ...record, ...change }));
    expect((await server.fail('browser_download', { url: record.link.url, cancel: true })).code).toBe('file_not_found');
  }
  expect([outside, at(UNFINISHED)].map(existsSync)).toEqual([true, true]);
});

it('lists what version 0.2.0 left, which has no records', async () => {
  for (const name of readdirSync(at())) rmSync(at(name), { recursive: true });
  mkdirSync(at('downloads'));
  for (const [name, text] of [
    ['a.txt', 'abc'],
    ['b.tar.gz', ''],
    ['b.Qm3xT9aB.tar.gz.part', 'start'],
  ])
    writeFileSync(at('downloads', name), text);
  expect(await list()).toMatchObject([
    { name: 'a.txt', state: 'complete', url: null, size: 3, sha256: expect.stringMatching(/^ba7816bf/) },
    { name: 'b.tar.gz', state: 'failed' },
  ]);
  await server.call('browser_output_delete', { filename: 'b.tar.gz' });
  expect(await server.call('browser_download_save', { name: 'a.txt', filename: 'kept.txt' })).toMatchObject({
    bytes: 3,
  });
  expect(readdirSync(at('downloads'))).toEqual([]);
});
