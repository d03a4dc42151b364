// The figures with Tor's delays. A missed target shows in the table; a wrong or incomplete answer fails the run.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { lab } from '../harness/lab.js';
import { serveSite } from '../harness/sites.js';
import { useSlowLab } from '../harness/slow-lab.js';
import { firefoxDevtools, installPeers, ours, playwright, type Running, start, through } from './contestants.js';
import { interleave, printTable, report, summarize, timed } from './figures.js';
import * as ways from './many-sites.js';
import { browserPeakMb } from './memory.js';
import { taskPages } from './pages.js';
import { runTask } from './task.js';

const PRESTART_LEAD_MS = 30_000;
const slow = useSlowLab();
const { freshSites, readUrls } = ways;

async function firstVisit(server: Running): Promise<number> {
  const [url] = await freshSites(1);
  return timed(() => server.go(url));
}

beforeAll(installPeers);
afterAll(printTable);

describe('against the peers', () => {
  let all: Running[], us: Running, chromium: Running, firefox: Running;
  beforeAll(async () => {
    const site = await serveSite({ '/': 'Hello' });
    all = [us, chromium, firefox] = [
      await start(ours, [...slow.args, '--call-timeout', '120']),
      await start(through(slow.socksPort, playwright)),
      await start(through(slow.socksPort, firefoxDevtools)),
    ];
    for (const server of all) await server.go(site.url());
    await site.close();
  });
  afterAll(() => Promise.all(all.map((server) => server.close())));

  it('task', async () => {
    const task = (server) => async () => {
      const site = await serveSite(taskPages);
      return timed(() => runTask(server, site.url('/login'))).finally(() => site.close());
    };
    const [own, Playwright, devtools] = await interleave(5, all.map(task), 0);
    report('The task', 'ms', own, { Playwright, 'firefox-devtools': devtools }, { atMost: 0.75 });
  });

  it('twelve sites', async () => {
    // The dead ones come last, since firefox-devtools loads nothing after one of them.
    const twelve = async () => [...(await freshSites(10)), lab.urls.unknown, slow.urls.deadOnion];
    const by = (server: Running, way: ways.Way) => async () => {
      const urls = await twelve();
      return timed(async () => expect(await way(server, urls)).toBe(10));
    };
    const [own, script] = await interleave(3, [by(us, readUrls), by(chromium, ways.playwrightByScript)], 0);
    const inTurn = {
      Playwright: await by(chromium, ways.playwrightInTurn)(),
      'firefox-devtools': await by(firefox, ways.devtoolsInTurn)(),
    };
    const singles = [];
    for (const url of await twelve()) singles.push(await timed(() => readUrls(us, [url])));

    report('12 sites: peers one by one', 'ms', own, inTurn, { atMost: 0.25 });
    report('12 sites: Playwright by a script', 'ms', own, { Playwright: script }, { atMost: 0.25 });
    report('12 sites: the slowest alone', 'ms', own, { alone: Math.max(...singles) }, { atMost: 1.5 });
  });
});

describe('by itself', () => {
  it('prestart', async () => {
    const later = [];
    const [first] = await interleave(
      3,
      [
        async () => {
          const server = await start(ours, [...slow.args, '--prestart']);
          await sleep(server.spawnedAt + PRESTART_LEAD_MS - performance.now());
          const elapsed = await firstVisit(server);
          for (let visit = 0; visit < 3; visit++) later.push(await firstVisit(server));
          await server.close();
          return elapsed;
        },
      ],
      0,
    );
    report('First page under `--prestart`', 'ms', first, { 'a later site': summarize(later) }, { atMost: 1.5 });
  });

  it('ten times the URLs', async () => {
    const server = await start(ours, [...slow.args, '--call-timeout', '120']);
    onTestFinished(() => server.close());
    await firstVisit(server);
    const measure = async (count: number) => {
      const urls = await freshSites(count);
      let ms;
      const read = async () => expect(await readUrls(server, urls)).toBe(count);
      const mb = await browserPeakMb(server.pid, async () => (ms = await timed(read)));
      return { ms, mb };
    };
    const [few, many] = [await measure(5), await measure(50)];
    report('Ten times the URLs: 50', 'ms', many.ms, { 5: few.ms }, { atMost: 12 });
    report("The browser's peak memory: 50", 'MB', many.mb, { 5: few.mb }, { atMost: 2 });
  });
});
