import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { lockFolder } from '../../../src/support/files/folder-lock.js';
import { spawnServer } from '../../harness/server.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';
import { journalsIn, linesOf } from '../../session/journal/journal-files.js';

const COLLECTION = { 'site/collection.sqlite': 'store', 'site/pages/1.txt': 'High water', 'site/files/2.pdf': 'PDF' };

async function serverWith(files: Record<string, string>, args: string[] = []) {
  const server = await spawnServer({ args });
  onTestFinished(() => server.close());
  writeTree(server.outputDir, files);
  const listed = async () => (await server.call('browser_output_list')).files;
  return { ...server, listed };
}

it('lists a collection as one entry, and deletes it as a whole unless another process has it', async () => {
  const journal = tempFolder();
  const server = await serverWith({ ...COLLECTION, 'notes/a.txt': 'a' }, ['--journal', journal]);
  expect(await server.listed()).toMatchObject([{ rel: 'notes/a.txt' }, { rel: 'site', size: 18, collection: true }]);

  const lock: any = lockFolder(join(server.outputDir, 'site'));
  expect(await server.fail('browser_output_delete', { filename: 'site' })).toMatchObject({ code: 'collection_busy' });
  lock.release();
  expect(await server.call('browser_output_delete', { filename: 'site/' })).toMatchObject({ existed: true });
  expect(existsSync(join(server.outputDir, 'site'))).toBe(false);
  const deleted = linesOf(journalsIn(journal)[0]).flatMap((line) => line.deleted ?? []);
  expect(deleted.sort()).toEqual(['site', ...Object.keys(COLLECTION)].sort());
});

it('lets no other tool write or delete in a collection, or make one', async () => {
  const server = await serverWith({ ...COLLECTION, 'downloads/a.txt': 'a' });
  const refusal = { error: expect.stringContaining('in the collection "site"') };
  symlinkSync(join(server.outputDir, 'site', 'pages'), join(server.outputDir, 'link'), 'junction');
  for (const filename of ['site/pages/1.txt', 'link/1.txt', 'site/collection.sqlite', 'site/new/name.txt']) {
    expect(await server.fail('browser_output_delete', { filename })).toMatchObject(refusal);
    expect(await server.fail('browser_download_save', { name: 'a.txt', filename })).toMatchObject(refusal);
  }
  expect(readFileSync(join(server.outputDir, 'site/pages/1.txt'), 'utf8')).toBe('High water');
  const posing = await server.fail('browser_download_save', { name: 'a.txt', filename: 'notes/collection.sqlite' });
  expect(posing.error).toContain('marks a collection');
});

it('takes neither the downloads nor the output folder for a collection because of the name of a file', async () => {
  const server = await serverWith({
    'collection.sqlite': '',
    'downloads/collection.sqlite': '',
    'downloads/a.txt': '',
  });
  expect(await server.listed()).toHaveLength(3);
  for (const filename of ['.', 'downloads'])
    expect((await server.fail('browser_output_delete', { filename })).error).toContain('is a folder');
  expect(await server.call('browser_output_delete', { filename: 'downloads/a.txt' })).toMatchObject({ existed: true });
});
