import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sends } from '../../harness/browsing.js';
import { childOf } from '../../harness/faults.js';
import { serverForTest } from '../../harness/own-tor.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import { canMount, serverOnSmallDisk } from '../../harness/small-disk.js';
import { tempFolder } from '../../harness/temp-folder.js';
import { FIRST, filesBelow, SIZE, sumOf, useFileSite } from './file-site.js';

const { offer, requestsFor } = useFileSite();
const HANGS = { cut: 150_000, hang: true };
const listOf = async (server) => (await server.call('browser_downloads_list')).downloads;
const lastRangeOf = (url) => requestsFor(url).at(-1).headers.range;

it('is seen as running by a second server, which resumes it once the first was killed', async () => {
  const [folder, elsewhere] = [tempFolder(), tempFolder()];
  writeFileSync(join(elsewhere, 'secrets.env'), 'TOKEN=a-long-private-token');
  const options = { defaultOutput: true, args: ['--output-dir', folder, '--secrets', join(elsewhere, 'secrets.env')] };
  const [first, second] = await Promise.all([serverForTest(options), serverForTest(options)]);
  const [asked, opened] = [offer('asked.bin?key=a-long-private-token', HANGS, {}), offer('opened.zip', HANGS, {})];
  await first.call('browser_navigate', { url: opened });
  await first.call('browser_download', { url: asked, filename: 'kept/asked.bin', sha256: sumOf(FIRST), timeout: 0.1 });
  const seen = async () => (await listOf(second)).map(({ state, total, size }) => [state, total, size > 100_000]);
  await expect.poll(seen).toEqual(Array(2).fill(['running', SIZE, true]));
  expect(await second.call('browser_download', { url: opened, timeout: 0.1 })).toMatchObject({ state: 'running' });

  const processes = [{ pid: first.pid }, ...descendantsOf(first.pid)];
  process.kill(first.pid, 'SIGKILL');
  await expect.poll(() => stillRunning(processes)).toEqual([]);
  expect(await listOf(second)).toMatchObject([{ state: 'failed' }, { state: 'failed', url: opened }]);
  for (const path of filesBelow(folder)) expect(readFileSync(path).includes('a-long-private-token'), path).toBe(false);

  for (const [url, path] of [
    [asked, 'kept/asked.bin'],
    [opened, 'downloads/opened.zip'],
  ]) {
    expect(await second.call('browser_download', { url })).toMatchObject({
      state: 'complete',
      path: join(folder, path),
    });
    expect(sumOf(readFileSync(join(folder, path)))).toBe(sumOf(FIRST));
    expect([requestsFor(url).length, lastRangeOf(url)]).toEqual([2, expect.stringMatching(/^bytes=1\d{5}-$/)]);
  }

  const crashing = offer('crash.bin', HANGS, {});
  const waiting = second.fail('browser_download', { url: crashing });
  await expect.poll(async () => (await listOf(second))[1].size).toBe(150_000);
  process.kill(childOf(second, 'browser').pid, 'SIGKILL');
  expect(await waiting).toMatchObject({ code: 'browser_lost', state: 'failed' });
  expect((await second.call('browser_download', { url: crashing })).sha256).toBe(sumOf(FIRST));
  expect(lastRangeOf(crashing)).toMatch(/^bytes=1\d{5}-$/);
});

it.skipIf(!canMount)('loses nothing on a full disk, and goes on once there is room', async () => {
  const { server, inside, fill } = await serverOnSmallDisk();
  await server.call('browser_navigate', { url: offer('page', sends('Older text')) });
  await server.call('browser_extract_text', { filename: 'kept.txt' });

  expect(() => fill(5e6)).toThrow(/ENOSPC/);
  expect(await server.fail('browser_page_source', { filename: 'kept.txt' })).toMatchObject({ code: 'disk_full' });
  expect(readFileSync(inside('kept.txt'), 'utf8')).toBe('Older text');
  const small = FIRST.subarray(0, 3000);
  const opened = offer('small.zip', { body: small });
  await server.call('browser_navigate', { url: opened });
  expect((await server.fail('browser_download_save', { name: 'small.zip' })).error).toMatch(/fill the disk/);

  fill(3.9e6);
  const [sized, unsized] = [offer('sized.bin'), offer('unsized.bin', { headers: { 'Content-Length': null } }, {})];
  expect(await server.fail('browser_download', { url: sized })).toMatchObject({ code: 'disk_full', bytes: 0 });
  const stopped = await server.fail('browser_download', { url: unsized });
  expect(stopped).toMatchObject({ code: 'disk_full', state: 'failed' });

  rmSync(inside('filler'));
  for (const [url, body] of [
    [sized, FIRST],
    [unsized, FIRST],
    [opened, small],
  ]) {
    const { name } = await server.call('browser_download', { url });
    expect(sumOf(readFileSync(inside(`downloads/${name}`)))).toBe(sumOf(body));
  }
  expect(lastRangeOf(unsized)).toBe(`bytes=${stopped.bytes}-`);
});
