// The figures of browser_crawl. For a quick look, BENCH_SCALE=0.1 takes a tenth of the pages, and BENCH_ROUNDS=1 one round.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { ensureAptPackages, lab } from '../harness/lab.js';
import { serveSite, type Site, type SiteOptions } from '../harness/sites.js';
import { tempFolder } from '../harness/temp-folder.js';
import { ours, type Running, start } from './contestants.js';
import { interleave, printTable, report, summarize, timed } from './figures.js';
import { browserPeakMb } from './memory.js';
import { realisticPages } from './pages.js';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
const LINKS_ON_A_PAGE = 10;
const scaled = (pages: number) => Math.ceil(pages * Number(process.env.BENCH_SCALE ?? 1));
const pathOf = (page: number) => (page === 0 ? '/' : `/article-${page}.html`);
/** A crawl takes pages that differ only in a number for a trap. */
const wordsOf = (page: number) =>
  createHash('sha512')
    .update(String(page))
    .digest('base64')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ');

afterAll(printTable);

/** A tree of articles on a host that nobody has visited. Each has a text of its own, and its other links lead home. */
async function siteOf(pages: number, delayMs: number, options?: SiteOptions): Promise<Site> {
  const site = await serveSite(async (request, response) => {
    await sleep(delayMs);
    const page = Number(/\d+/.exec(request.url)?.[0] ?? 0);
    if (request.url !== pathOf(page)) return response.writeHead(404).end();
    const below = Array.from({ length: LINKS_ON_A_PAGE }, (_, index) => page * LINKS_ON_A_PAGE + index + 1);
    const links = below.filter((each) => each < pages).map((each) => `<a href="${pathOf(each)}">Article ${each}</a>`);
    const html = realisticPages.article
      .replace(/href=("[^"]*"|[^\s>]*)/g, 'href="/"')
      .replace('</article>', `<p>${wordsOf(page)} ${links.join(' ')}</p></article>`);
    response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).end(html);
  }, options);
  onTestFinished(() => site.close());
  return site;
}

/** With tor and the browser up, and the way to the site open, as they are for wget after its first round. */
async function warmServer(options?: SiteOptions): Promise<Running> {
  const server = await start(ours, ['--output-dir', tempFolder()], { NODE_EXTRA_CA_CERTS: lab.caFile });
  onTestFinished(() => server.close());
  await server.go((await siteOf(1, 0, options)).url());
  return server;
}

const pagesAskedOf = (site: Site) => site.requests.filter(({ url }) => url !== '/robots.txt').length;

async function crawl(server: Running, site: Site, pages: number): Promise<number> {
  const collection = site.host.split('.')[0];
  const call = async (input: object) =>
    JSON.parse((await server.call('browser_crawl', { collection, timeout: 40, ...input })).split('\n')[0]);
  const elapsed = await timed(async () => {
    let reply = await call({ urls: [site.url()], follow: 'site', max_pages: pages });
    while (reply.state === 'running') reply = await call({});
    expect(reply).toMatchObject({ state: 'done' });
  });
  expect(pagesAskedOf(site)).toBe(pages);
  return elapsed;
}

async function wget(site: Site, pages: number): Promise<number> {
  const folder = tempFolder();
  // torsocks sends every connection and lookup to this port, and refuses all others, also those to loopback.
  const settings = ['TorAddress 127.0.0.1', `TorPort ${lab.socksPort}`, 'AllowInbound 0', 'AllowOutboundLocalhost 0'];
  writeFileSync(join(folder, 'torsocks.conf'), `${settings.join('\n')}\nOnionAddrRange 127.42.42.0/24\n`);
  const env = { PATH: process.env.PATH, TORSOCKS_CONF_FILE: join(folder, 'torsocks.conf') };
  const args = ['wget', '--no-config', '--no-verbose', '-r', '-nd', '-P', join(folder, 'site'), site.url()];
  const elapsed = await timed(() => promisify(execFile)('torsocks', args, { env }));
  expect(readdirSync(join(folder, 'site'))).toHaveLength(pages);
  return elapsed;
}

it('a slow onion site', async () => {
  await ensureAptPackages(['torsocks', 'wget']);
  const [pages, onion] = [scaled(120), { onion: true, scheme: 'http' } as const];
  const server = await warmServer(onion);
  await wget(await siteOf(1, 0, onion), 1);
  const [own, theirs] = await interleave(
    ROUNDS,
    [
      async () => crawl(server, await siteOf(pages, 600, onion), pages),
      async () => wget(await siteOf(pages, 600, onion), pages),
    ],
    0,
  );
  report(`${pages} pages of an onion site, 600 ms each`, 'ms', own, { '`torsocks wget -r`': theirs }, { atMost: 0.4 });
});

it('ten times the pages of a crawl', { timeout: 3600_000 }, async () => {
  const sizes = [scaled(100), 10 * scaled(100)];
  const peaks: number[][] = [[], []];
  const measure = (pages: number, index: number) => async () => {
    const [server, site] = [await warmServer(), await siteOf(pages, 0)];
    let elapsed: number;
    const work = async () => (elapsed = await crawl(server, site, pages));
    peaks[index].push(await browserPeakMb(server.pid, work, [server.pid]));
    await server.close();
    return elapsed;
  };
  const [few, many] = await interleave(ROUNDS, sizes.map(measure), 0);
  const [small, large] = sizes.map((each) => each.toLocaleString('en-US'));
  report(`A crawl of ${large} pages`, 'ms', many, { [small]: few }, { atMost: 12 });
  const [fewPeak, manyPeak] = peaks.map(summarize);
  report('Its peak memory, server and browser', 'MB', manyPeak, { [small]: fewPeak }, { atMost: 1.5 });
});
