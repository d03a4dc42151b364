// The figures on a network with no delay. A missed target shows in the table; a wrong or incomplete answer fails the run.
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { sends, useSite } from '../harness/browsing.js';
import { lab } from '../harness/lab.js';
import { bareBrowser, curl, followLogin, torBootstrap } from './baselines.js';
import { firefoxDevtools, installPeers, ours, playwright, type Running, start } from './contestants.js';
import { interleave, printTable, report, timed } from './figures.js';
import { ownPeakMb } from './memory.js';
import { controlsIn, counterPage, realisticPages, tablePage, taskPages } from './pages.js';
import { runTask } from './task.js';

const DOWNLOAD_MB = 40;
const site = useSite({
  ...taskPages,
  '/big': sends(randomBytes(DOWNLOAD_MB * 1e6), {
    'Content-Type': 'application/octet-stream',
    'Content-Disposition': 'attachment',
  }),
  '/long': (request, response) => {
    const megabytes = Number(request.url.split('?')[1]);
    response.writeHead(200, { 'Content-Type': 'application/octet-stream', 'Content-Length': megabytes * 1e6 });
    Readable.from(Array(megabytes).fill(randomBytes(1e6))).pipe(response);
  },
  '/tiny': sends('x', { 'Cache-Control': 'no-store' }),
});
const firstJson = (reply: string) => JSON.parse(reply.split('\n')[0]);

async function oursWith(...args: string[]) {
  const server = await start(ours, args, { NODE_EXTRA_CA_CERTS: lab.caFile });
  onTestFinished(() => server.close());
  return server;
}

async function firstPage(args: string[] = []) {
  const server = await start(ours, args);
  await server.go(site.url('/tiny'));
  const elapsed = performance.now() - server.spawnedAt;
  await server.close();
  return elapsed;
}

beforeAll(installPeers);
afterAll(printTable);

describe('start-up', () => {
  it('tool list', async () => {
    const listed = (contestant) => async () => {
      const server = await start(contestant);
      await server.close();
      return server.listedAfter;
    };
    const [us, Playwright, devtools] = await interleave(9, [ours, playwright, firefoxDevtools].map(listed));
    report('Spawn to tool list', 'ms', us, { Playwright, 'firefox-devtools': devtools }, { atMost: 0.75 });
    report('Tool list', 'kB', (await oursWith()).listBytes / 1000, { limit: 50 }, { atMost: 1 });
    report('Tool list, `--slim`', 'kB', (await oursWith('--slim')).listBytes / 1000, { limit: 19 }, { atMost: 1 });
  });

  it('cold start', async () => {
    const [us, tor, browser] = await interleave(5, [firstPage, torBootstrap, () => bareBrowser(site)], 0);
    report(
      'First page from a cold start',
      'ms',
      us,
      { "tor's bootstrap": tor, 'bare browser': browser },
      { against: (values) => Math.max(...values) },
    );
  });
});

describe('against the peers', () => {
  let all: Running[], us: Running, chromium: Running;
  beforeAll(async () => {
    all = [us, chromium] = [await start(ours), await start(playwright), await start(firefoxDevtools)];
    for (const server of all) await server.go(site.url('/tiny'));
  });
  afterAll(() => Promise.all(all.map((server) => server.close())));
  const each = (servers, rounds, work) =>
    interleave(
      rounds,
      servers.map((server) => () => timed(() => work(server))),
      2,
    );

  it('task', async () => {
    const results = [];
    for (const server of all) results.push(await runTask(server, site.url('/login')));
    const peers = (key) => ({ Playwright: results[1][key], 'firefox-devtools': results[2][key] });
    report('Task: reply characters', 'chars', results[0].chars, peers('chars'), { atMost: 0.5 });
    report('Task: calls', 'calls', results[0].calls, peers('calls'), { atMost: 0.99 });
    const residentKb = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${us.pid}/status`, 'utf8'))[1]);
    report('Server memory after the task', 'MB', (residentKb * 1024) / 1e6, { limit: 120 }, { atMost: 1 });
  });

  it('navigate, screenshot and click', async () => {
    const url = site.page(counterPage);
    let visit = 0;
    for (const [measure, work] of [
      ['Navigate', (server) => server.go(`${url}?${visit++}`)],
      ['Screenshot', (server) => server.call(...server.screenshot)],
    ] as const) {
      const [own, Playwright, devtools] = await each(all, 21, work);
      report(
        measure,
        'ms',
        own,
        { 'firefox-devtools': devtools, Playwright },
        { atMost: measure === 'Navigate' ? undefined : 1, against: ([first]) => first },
      );
    }
    // Our reply to a navigation holds the outline, for which the peers need a second call.
    const open = async (server) => (await server.go(`${url}?${visit++}`), server === us || server.look());
    // The better peer is close, and the median of 21 rounds moves by more than the difference.
    const [opened, theirs, others] = await each(all, 101, open);
    report('Navigate and get refs', 'ms', opened, { Playwright: theirs, 'firefox-devtools': others }, { atMost: 1 });

    const refs = new Map();
    for (const server of all) refs.set(server, server.refPattern('Add one').exec(await server.look())[1]);
    const [own, Playwright, devtools] = await each(all, 21, (server) => server.call(...server.click(refs.get(server))));
    expect(await us.call(...us.click(refs.get(us)))).toContain('+ "24"');
    report('Click, with its report', 'ms', own, { Playwright, 'firefox-devtools': devtools }, { atMost: 0.75 });
  });

  it('tables', async () => {
    const wholeSnapshot = async (server) => {
      let text = await server.look();
      for (let reply = text; server === us && firstJson(reply).truncated; text += reply) {
        reply = await us.call('browser_snapshot', { offset: firstJson(reply).next_offset });
      }
      return text;
    };
    for (const server of [us, chromium]) await server.go(site.page(tablePage(500)));
    const [own, Playwright] = await each([us, chromium], 11, wholeSnapshot);
    const [outline, theirs] = [await wholeSnapshot(us), await wholeSnapshot(chromium)];
    expect(
      outline.match(/row "(\d+)" \| link "Item \1" \[ref=e\d+\] \| "\d+\.50" \| button "Buy \1" \[ref/g),
    ).toHaveLength(500);
    report('Snapshot of 500 rows: time', 'ms', own, { Playwright }, { atMost: 0.5 });
    report('Snapshot of 500 rows: size', 'chars', outline.length, { Playwright: theirs.length }, { atMost: 0.4 });

    for (const server of [us, chromium]) await server.go(site.page(tablePage(5000)));
    const [first, theirFirst] = await each([us, chromium], 5, (server) => server.look());
    report('First reply on 5,000 rows', 'ms', first, { Playwright: theirFirst }, { atMost: 0.25 });
  });

  it.each(Object.entries(realisticPages))('%s', async (name, html) => {
    for (const server of [us, chromium]) await server.go(site.page(html));
    const [outline, theirs] = [await us.look(), await chromium.look()];
    expect(outline.match(/\b(link|button|textbox|checkbox|combobox|tab) "[^"]+" \[ref/g)).toHaveLength(
      controlsIn(html),
    );
    report(
      `Snapshot of the ${name} page`,
      'chars',
      outline.length,
      { Playwright: theirs.length },
      { atMost: name === 'article' ? undefined : 0.6 },
    );
  });
});

describe('by itself', () => {
  it('sandbox', async () => {
    const ways = [['--sandbox'], []];
    const [confined, free] = await interleave(
      7,
      ways.map((args) => () => firstPage(args)),
    );
    report('First page under `--sandbox`', 'ms', confined, { without: free }, { atMost: 1.1 });

    const clicks = [];
    for (const args of ways) {
      const server = await oursWith(...args);
      const ref = server.refPattern('Add one').exec(await server.go(site.page(counterPage)))[1];
      clicks.push(() => timed(async () => expect(await server.call(...server.click(ref))).toMatch(/^\+ "\d+"/m)));
    }
    const [confinedClick, freeClick] = await interleave(41, clicks, 2);
    report('Click under `--sandbox`', 'ms', confinedClick, { without: freeClick }, { atMost: 1.1 });
  });

  it.each([
    [
      'browser_download',
      [],
      0.9,
      async (server) =>
        firstJson(await server.call('browser_download', { url: site.url('/big'), resume: false })).bytes,
    ],
    [
      'proxy-intercept',
      ['--caps', 'proxy-intercept'],
      0.8,
      async (server) => {
        const { name } = firstJson(await server.go(site.url('/big'))).downloads[0];
        return firstJson(await server.call('browser_download_save', { name, filename: 'big.bin' })).bytes;
      },
    ],
    [
      'http-over-tor',
      ['--caps', 'http-over-tor'],
      0.8,
      async (server) => {
        const args = { method: 'GET', url: site.url('/big'), filename: 'big.bin', max_response_bytes: 1e9 };
        return firstJson(await server.call('tor_http_request', args)).bytes;
      },
    ],
  ])('download through %s', async (way, args, atLeast, download) => {
    const server = await oursWith(...args);
    await server.call('tor_status');
    const { socks_port, control_port } = firstJson(await server.call('browser_get_config'));
    const login = await followLogin(control_port);
    await server.go(site.url('/tiny'));
    const rate = (milliseconds) => (DOWNLOAD_MB * 1000) / milliseconds;
    const [own, theirs] = await interleave(9, [
      async () => rate(await timed(async () => expect(await download(server)).toBe(DOWNLOAD_MB * 1e6))),
      async () => rate(await curl(site.url('/big'), socks_port, login())),
    ]);
    report(`Download through \`${way}\``, 'MB/s', own, { curl: theirs }, { atLeast });
  });

  it("the server's memory in a download", async () => {
    const peakFor = async (megabytes) => {
      const server = await oursWith();
      const url = site.url(`/long?${megabytes}`);
      let reply;
      do reply = firstJson(await server.call('browser_download', { url }));
      while (reply.state === 'running');
      expect(reply.bytes).toBe(megabytes * 1e6);
      return ownPeakMb(server.pid);
    };
    const [small, large] = [await peakFor(100), await peakFor(1000)];
    report("Server's peak memory for 1 GB", 'MB', large, { '100 MB, plus 20': small + 20 }, { atMost: 1 });
  });

  it.each([
    [
      'rows',
      500,
      [],
      async (server, count) => {
        await server.go(site.page(tablePage(count)));
        return timed(() => server.call('browser_snapshot', { filename: 'outline.txt' }));
      },
    ],
    [
      'console lines',
      1000,
      [],
      (server, count) =>
        timed(async () => {
          await server.call('browser_evaluate', { script: `for (let n = 1; n <= ${count}; n++) console.log(n)` });
          expect(firstJson(await server.call('browser_console_messages')).messages.at(-1).message).toBe(String(count));
        }),
    ],
    [
      'flows',
      50,
      ['--caps', 'proxy-intercept'],
      async (server, count) => {
        await server.call('browser_intercept_stop');
        return timed(async () => {
          await server.call('browser_evaluate', {
            script: `for (let n = 0; n < ${count}; n++) await (await fetch('/tiny')).text()`,
            timeout: 200,
          });
          expect(
            firstJson(await server.call('browser_intercept_flows', { filename: 'flows.json', limit: 10_000 })).count,
          ).toBeGreaterThanOrEqual(count);
        });
      },
    ],
  ])('ten times the %s', async (what, count, args, measure) => {
    const server = await oursWith(...args);
    await server.go(site.url('/tiny'));
    const [large, small] = await interleave(3, [() => measure(server, count * 10), () => measure(server, count)]);
    report(
      `Ten times the ${what}: ${(count * 10).toLocaleString('en-US')}`,
      'ms',
      large,
      { [count.toLocaleString('en-US')]: small },
      { atMost: 12 },
    );
  });
});
