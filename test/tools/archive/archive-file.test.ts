import { createHash, randomBytes } from 'node:crypto';
import { linkSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { shareable } from '../../../src/archive/shareable.js';
import { writeWarc } from '../../../src/archive/warc.js';
import { ArchiveFiles } from '../../../src/tools/archive/archive-file.js';
import { contentsOf } from '../../archive/contents.js';
import { exchangeOf } from '../../archive/exchanges.js';
import { verify } from '../../cli/verify/verify.js';
import { tempFolder } from '../../harness/temp-folder.js';

const { signal } = new AbortController();
const sha256 = (bytes: Buffer) => createHash('sha256').update(bytes).digest('hex');
const titlesIn = async (path: string) => (await contentsOf(path)).pages.map(({ title }) => title);

async function add(server: ArchiveFiles, path: string, title: string, png = randomBytes(3000), text = '') {
  const { saved } = await server.add(path, signal, async (name) => ({
    entry: { url: 'https://a.test/', ts: '2026-01-01T00:00:00Z', title, text },
    warc: await writeWarc(name, 'test', [shareable(exchangeOf({}), (same) => same, false)]),
    evidence: { 'facts.json': Buffer.from(title), 'screenshot.png': png, 'text.txt': Buffer.from(text) },
  }));
  return saved;
}

async function archiveOfOne() {
  const [server, folder] = [new ArchiveFiles(), tempFolder()];
  const path = join(folder, 'a.wacz');
  await add(server, path, 'First');
  return { server, folder, path };
}

/** Has `around` make each write to an open file. */
async function interceptWrites(
  path: string,
  around: (write: (length: number) => Promise<unknown>, length: number) => unknown,
) {
  const file = await open(path);
  const methods = Object.getPrototypeOf(file);
  await file.close();
  const { write } = methods;
  const spy = vi.spyOn(methods, 'write').mockImplementation(function (bytes, from, length: number, at) {
    return around((part) => write.call(this, bytes, from, part, at), length);
  });
  onTestFinished(() => spy.mockRestore());
  return spy;
}

it.runIf(process.platform === 'linux')(
  'reads and writes at most twice as much for the 100th page as for the 10th',
  async () => {
    const moved = () =>
      [...readFileSync('/proc/self/io', 'utf8').matchAll(/^[rw]char: (\d+)/gm)].reduce(
        (sum, [, bytes]) => sum + Number(bytes),
        0,
      );
    const prose = readFileSync(new URL('../../../docs/archive.md', import.meta.url), 'utf8').slice(0, 4000);
    const [server, path, png] = [new ArchiveFiles(), join(tempFolder(), 'a.wacz'), randomBytes(600_000)];
    const costs = [];
    let saved;
    for (let page = 1; page <= 100; page++) {
      const before = moved();
      saved = await add(server, path, `Page ${page}`, png, prose);
      costs[page] = moved() - before;
    }
    expect(costs[10]).toBeLessThan(1.2 * png.length);
    expect(costs[100]).toBeLessThanOrEqual(2 * costs[10]);
    expect(saved).toMatchObject({ pages: 100, sha256: sha256(readFileSync(path)) });
  },
  300_000,
);

it('is whole wherever a kill stops a save, and the next save clears what was left', async () => {
  const { server, folder, path } = await archiveOfOne();
  const states: Buffer[] = [];
  const spy = await interceptWrites(path, async (write, length) => {
    const written = await write(Math.min(length, 700));
    states.push(readFileSync(path));
    return written;
  });
  await add(server, path, 'Lost');
  spy.mockRestore();
  expect(states.length).toBeGreaterThan(8);

  for (const state of states) {
    writeFileSync(path, state);
    writeFileSync(join(folder, '0123456789abcdef.part'), 'PK');
    expect([(await verify(path)).status, await titlesIn(path)]).toEqual([0, ['First']]);
    const saved = await add(new ArchiveFiles(), path, 'Next');
    expect((await verify(path, { expect: saved.sha256 })).status).toBe(0);
    expect([await titlesIn(path), readFileSync(path).includes('Lost')]).toEqual([['First', 'Next'], false]);
    expect(readdirSync(folder)).toEqual(['a.wacz']);
  }
}, 120_000);

it.each([1, 2, 3, 4])('is as it was, byte for byte, when write %i finds the disk full', async (failing) => {
  const { server, path } = await archiveOfOne();
  const before = readFileSync(path);
  let writes = 0;
  await interceptWrites(path, async (write, length) => {
    if (++writes !== failing) return write(length);
    await write(length >> 1);
    throw new Error('ENOSPC');
  });
  await expect(add(server, path, 'Lost')).rejects.toThrow('ENOSPC');
  expect(readFileSync(path)).toEqual(before);
  await add(server, path, 'Next');
  expect(await titlesIn(path)).toEqual(['First', 'Next']);
});

it('loses no page when two servers add at once, and a new server extends the file in place', async () => {
  const { server, path } = await archiveOfOne();
  const { ino } = statSync(path);
  const other = new ArchiveFiles();
  await Promise.all(['A', 'B', 'C', 'D'].map((title, index) => add(index % 2 ? server : other, path, title)));
  expect((await titlesIn(path)).sort()).toEqual(['A', 'B', 'C', 'D', 'First']);
  expect([(await verify(path)).status, statSync(path).ino]).toEqual([0, ino]);
});

it('leaves a hard link to the archive as it was', async () => {
  const { server, folder, path } = await archiveOfOne();
  linkSync(path, join(folder, 'backup.wacz'));
  await add(server, path, 'Next');
  expect([await titlesIn(path), await titlesIn(join(folder, 'backup.wacz'))]).toEqual([['First', 'Next'], ['First']]);
});

it('takes more pages into a file of version 1', async () => {
  const [server, path] = [new ArchiveFiles(), join(tempFolder(), 'a.wacz')];
  writeFileSync(path, readFileSync(new URL('../../archive/fixtures/version-1.wacz', import.meta.url)));
  await add(server, path, 'Third');
  const { sha256: expected } = await add(server, path, 'Fourth');
  expect(await titlesIn(path)).toEqual(['Harbour', '', 'Third', 'Fourth']);
  expect((await verify(path, { expect: expected })).status).toBe(0);
});
