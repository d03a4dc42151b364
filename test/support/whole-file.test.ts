import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { moveWhole, writeWhole } from '../../src/support/files/whole-file.js';
import { tempFolder } from '../harness/temp-folder.js';

it('leaves the older file whole until the new one is, and when the new one fails', async () => {
  const folder = tempFolder();
  const path = join(folder, 'a.txt');
  const sha256 = 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad';
  expect(await writeWhole(path, ['a', Buffer.from('bc')])).toEqual({ path, bytes: 3, sha256 });
  function* failing() {
    yield 'new';
    throw new Error(`Meanwhile: ${readFileSync(path, 'utf8')}`);
  }
  await expect(writeWhole(path, failing())).rejects.toThrow('Meanwhile: abc');
  expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['a.txt'], 'abc']);
  expect(await writeWhole(path, ['é'])).toMatchObject({ bytes: 2, replaced: true });
});

it("removes a killed server's draft, but not one that may still be written", async () => {
  const folder = tempFolder();
  const names = ['0000000000000000.draft', '1111111111111111.draft', 'letter.draft'];
  for (const name of names) writeFileSync(join(folder, name), '');
  for (const name of [names[0], names[2]]) utimesSync(join(folder, name), 0, 0);
  await writeWhole(join(folder, 'new'), []);
  expect(readdirSync(folder).sort()).toEqual([names[1], names[2], 'new']);
});

const otherDisk = statSync('/dev/shm', { throwIfNoEntry: false });
it.skipIf(!otherDisk || otherDisk.dev === statSync(tmpdir()).dev)('moves a file to another disk', async () => {
  const [here, there] = [tempFolder(), mkdtempSync('/dev/shm/tbm-')];
  onTestFinished(() => rmSync(there, { recursive: true }));
  writeFileSync(join(here, 'a'), 'New');
  writeFileSync(join(there, 'b'), 'Old');
  expect(await moveWhole(join(here, 'a'), join(there, 'b'))).toEqual({ replaced: true });
  expect([readdirSync(here), readdirSync(there), readFileSync(join(there, 'b'), 'utf8')]).toEqual([[], ['b'], 'New']);
});
