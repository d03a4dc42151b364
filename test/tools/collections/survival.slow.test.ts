// CRAWL_SEED repeats the choice of the points at which the server is killed.
import { createHash, randomInt } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { openDatabase } from '../../../src/collection/database.js';
import { until } from '../../../src/support/wait.js';
import { verify } from '../../cli/verify/verify.js';
import { drawn, pdf } from '../../documents/samples.js';
import { sends } from '../../harness/browsing.js';
import { childOf } from '../../harness/faults.js';
import { serverForTest, SOCKS_LINE, startTor } from '../../harness/own-tor.js';
import { descendantsOf, stillRunning } from '../../harness/processes.js';
import type { TestServer } from '../../harness/server.js';
import { serveSite } from '../../harness/sites.js';
import { canMount, serverOnSmallDisk } from '../../harness/small-disk.js';
import { tempFolder } from '../../harness/temp-folder.js';
import { filesBelow } from '../downloads/file-site.js';
import { allHits, crawlToTheEnd } from './to-the-end.js';

const KILLS = 20;
const CHAINS = 4;
const digestOf = (text: string) => createHash('sha256').update(text).digest();
const wordsOf = (path: string) =>
  `Ledger ${digestOf(path)
    .toString('base64')
    .replace(/[^a-z]+/gi, ' ')}`;

/** Chains of pages with a PDF each, which go on until `end` is called. So a crawl is never done too early. */
async function endlessSite() {
  const pages = new Map<string, string>();
  const linked = new Set(['/']);
  let isEnded = false;
  const pageAt = (path: string) => {
    const number = Number(/\d+/.exec(path)?.[0] ?? -1);
    const first = Array.from({ length: CHAINS }, (_, chain) => `/page-${chain}`);
    const links = isEnded ? [] : number < 0 ? first : [`/page-${number + CHAINS}`, `/file-${number}.pdf`];
    for (const link of links) linked.add(link);
    return `<!doctype html><p>${wordsOf(path)}</p>${links.map((link) => `<a href="${link}">More</a>`).join(' ')}`;
  };
  const site = await serveSite((request, response) => {
    const path = request.url;
    if (!linked.has(path)) return sends('', {}, 404)(request, response);
    if (path.endsWith('.pdf'))
      return sends(pdf([drawn(wordsOf(path))]), { 'Content-Type': 'application/pdf' })(request, response);
    if (!pages.has(path)) pages.set(path, pageAt(path));
    sends(pages.get(path))(request, response);
  });
  onTestFinished(site.close);
  return {
    site,
    start: { urls: [site.url()], max_pages: 10_000 },
    end: () => (isEnded = true),
    everyPath: () => [...linked].sort(),
    hasBeenAsked: (count: number) => until(() => site.requests.length >= count, AbortSignal.timeout(100_000), 5),
  };
}

const pathsFound = async (server: TestServer) =>
  (await allHits(server, 'site', 'ledger')).map(({ url }) => new URL(url).pathname).sort();

async function kill({ pid }: TestServer) {
  const processes = [{ pid, parent: 0, command: '' }, ...descendantsOf(pid)];
  process.kill(pid, 'SIGKILL');
  await expect.poll(() => stillRunning(processes)).toEqual([]);
}

/** Checks the store, and gives the files that it names. */
function checkedStore(folder: string): string[] {
  const { database, close } = openDatabase(folder, '', false);
  try {
    expect(database.all('PRAGMA integrity_check')).toEqual([{ integrity_check: 'ok' }]);
    database.run(`INSERT INTO words (words) VALUES ('integrity-check')`);
    return database.all('SELECT file FROM versions').map(({ file }) => String(file));
  } finally {
    close();
  }
}

it('loses no page and corrupts nothing in twenty kills at random points', { timeout: 900_000 }, async () => {
  const seed = process.env.CRAWL_SEED ?? String(randomInt(1e9));
  console.log(`CRAWL_SEED=${seed}`);
  const tor = await startTor(() => [SOCKS_LINE]);
  onTestFinished(() => tor.stop());
  const [output, journal] = [tempFolder(), tempFolder()];
  const args = ['--output-dir', output, '--journal', journal];
  args.push('--tor-socks', await tor.listener('socks'), '--tor-control', tor.controlPath);
  const { site, start, end, everyPath, hasBeenAsked } = await endlessSite();
  /** How many requests the site had seen when a search first found each path. */
  const foundAfter = new Map<string, number>();

  let server = await serverForTest({ defaultOutput: true, args });
  for (let kills = 0; kills < KILLS; kills++) {
    const [requests, pause] = digestOf(`${seed} ${kills}`);
    const before = site.requests.length;
    const { note } = await server.call('browser_crawl', {
      collection: 'site',
      timeout: 0.01,
      ...(kills === 0 && start),
    });
    expect(note.includes('lets the site link the two')).toBe(kills > 0);
    await hasBeenAsked(before + (requests % 10));
    await sleep(2 * pause);
    await kill(server);

    expect(await verify(journal), `after kill ${kills + 1}`).toMatchObject({ status: 0 });
    server = await serverForTest({ defaultOutput: true, args });
    expect((await server.call('browser_crawl')).collections).toMatchObject([{ reason: 'interrupted' }]);
    const found = await pathsFound(server);
    expect(found).toEqual(expect.arrayContaining([...foundAfter.keys()]));
    for (const path of found) if (!foundAfter.has(path)) foundAfter.set(path, site.requests.length);
  }
  end();
  const last = await crawlToTheEnd(server, 'site');

  expect([last.state, last.failures]).toEqual(['done', undefined]);
  expect(await pathsFound(server)).toEqual(everyPath());
  expect((await server.call('browser_search', { in: 'site', query: 'absent' })).not_searched).toBeUndefined();
  expect([...foundAfter.keys()].filter((path) => path.endsWith('.pdf'))).not.toEqual([]);
  const askedAgain = site.requests.filter(({ url }, index) => index >= (foundAfter.get(url) ?? Infinity));
  expect(askedAgain.map(({ url }) => url)).toEqual([]);
  await server.close();
  expect(await verify(journal)).toMatchObject({ status: 0 });
  const folder = join(output, 'site');
  const named = ['collection.sqlite', ...checkedStore(folder)].map((file) => join(folder, file));
  expect(filesBelow(folder).sort()).toEqual(named.sort());
  // The browser makes a download's file a moment before the server hears of it, so a file with no record can remain.
  expect(filesBelow(join(output, 'download-records')).filter((path) => path.endsWith('.json'))).toEqual([]);
});

it.skipIf(!canMount)('pauses on a full disk, loses nothing, and goes on once there is room', async () => {
  const { server, inside, fill } = await serverOnSmallDisk();
  const { site, start, end, everyPath, hasBeenAsked } = await endlessSite();
  await server.call('browser_crawl', { collection: 'site', timeout: 0.01, ...start });
  await expect.poll(async () => (await pathsFound(server)).length, { timeout: 100_000 }).toBeGreaterThan(CHAINS);
  await hasBeenAsked(site.requests.length + 1);
  const saved = await pathsFound(server);
  const before = site.requests.length;

  expect(() => fill(5e6)).toThrow(/ENOSPC/);
  // A store that cannot even record its pause makes the call fail.
  for (const attempt of ['waiting', 'going on while it is still full']) {
    const { reason, code } = await server.send('browser_crawl', { collection: 'site', timeout: 100 });
    expect(reason ?? code, attempt).toBe('disk_full');
  }
  expect(await pathsFound(server)).toEqual(expect.arrayContaining(saved));

  rmSync(inside('filler'));
  end();
  const last = await crawlToTheEnd(server, 'site');
  expect([last.state, last.failures]).toEqual(['done', undefined]);
  expect(await pathsFound(server)).toEqual(everyPath());
  expect(site.requests.slice(before).filter(({ url }) => saved.includes(url))).toEqual([]);
  expect(readdirSync(inside('downloads'))).toEqual([]);
});

it.each(['browser', 'tor'] as const)('pauses when its %s is killed, and then loses no page', async (child) => {
  const server = await serverForTest();
  const { start, end, everyPath, hasBeenAsked } = await endlessSite();
  await server.call('browser_crawl', { collection: 'site', timeout: 0.01, ...start });
  await hasBeenAsked(4);
  process.kill(childOf(server, child).pid, 'SIGKILL');
  const listed = async () => (await server.call('browser_crawl')).collections;
  await expect.poll(listed).toMatchObject([{ state: 'paused', reason: expect.stringContaining(child) }]);

  end();
  const last = await crawlToTheEnd(server, 'site');
  expect([last.state, last.failures]).toEqual(['done', undefined]);
  expect(await pathsFound(server)).toEqual(everyPath());
});

it('tells a second server which process has the collection, and lets it in once the crawl has paused', async () => {
  const options = { defaultOutput: true, args: ['--output-dir', tempFolder()] };
  const [first, second] = await Promise.all([serverForTest(options), serverForTest(options)]);
  const { start, hasBeenAsked } = await endlessSite();
  await first.call('browser_crawl', { collection: 'site', timeout: 0.01, ...start });
  await hasBeenAsked(3);

  const busy = { code: 'collection_busy', error: expect.stringContaining(`Process ${first.pid} `) };
  expect(await second.fail('browser_crawl', { collection: 'site' })).toMatchObject(busy);
  expect(await second.fail('browser_search', { in: 'site', query: 'ledger' })).toMatchObject(busy);
  expect(await second.fail('browser_output_delete', { filename: 'site' })).toMatchObject(busy);
  await first.call('browser_crawl', { collection: 'site', stop: true });
  expect(await pathsFound(second)).toContain('/');
});
