import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { archiveFull } from '../../../src/archive/wacz.js';
import { writeWarc } from '../../../src/archive/warc.js';
import { ArchiveFiles } from '../../../src/tools/archive/archive-file.js';
import { PAGES_IN_A_VOLUME, Volumes } from '../../../src/tools/archive/volumes.js';
import { verify } from '../../cli/verify/verify.js';
import { tempFolder } from '../../harness/temp-folder.js';

const { signal } = new AbortController();

/** One run of a server of its own. `isFull` stands in for a file of 256 MiB. */
async function run(folder: string, mayBeSeveral: boolean, isFull: (path: string) => boolean = () => false) {
  const files = new ArchiveFiles();
  const session: any = { part: () => files, files: { prepare: (name) => join(folder, name.replace(folder, '')) } };
  const volumes = new Volumes(session, 'site', mayBeSeveral);
  await volumes.check(signal);
  const add = () =>
    volumes.add(async (path) => {
      if (isFull(path)) throw archiveFull();
      return files.add(path, signal, async (name) => ({
        entry: { url: 'https://a.test/', ts: '2026-01-01T00:00:00Z', title: 'Page', text: '' },
        warc: await writeWarc(name, 'test', []),
        evidence: { 'screenshot.png': randomBytes(100) },
      }));
    });
  return { add, settle: () => volumes.settle() };
}

it('goes on in a second file after 250 pages, also when a later run finds the first one full', async () => {
  const folder = tempFolder();
  const first = await run(folder, true);
  const adding = Array.from({ length: PAGES_IN_A_VOLUME }, first.add);
  expect(await first.settle()).toMatchObject({ added: 250, pages: 250, volumes: undefined });
  await Promise.all(adding);
  for (const pages of [1, 2]) {
    const later = await run(folder, true);
    await later.add();
    expect(await later.settle()).toMatchObject({ added: 1, pages, volumes: 2, path: join(folder, 'site.2.wacz') });
  }
  expect(readdirSync(folder)).toEqual(['site.2.wacz', 'site.wacz']);
  expect((await verify(join(folder, 'site.wacz'))).status).toBe(0);
}, 120_000);

it('begins a new file for a page that does not fit, unless it would fit in none or one file was asked for', async () => {
  const folder = tempFolder();
  await (await run(folder, true)).add();
  const isFirst = (path) => path.endsWith('site.wacz');
  await expect((await run(folder, false, isFirst)).add()).rejects.toMatchObject({ code: 'archive_full' });

  const tooLarge = await run(folder, true, () => true);
  for (let page = 0; page < 2; page++) await expect(tooLarge.add()).rejects.toMatchObject({ code: 'archive_full' });
  expect(await tooLarge.settle()).toEqual({ added: 0 });

  expect((await (await run(folder, true, isFirst)).add()).saved.path).toBe(join(folder, 'site.2.wacz'));
});
