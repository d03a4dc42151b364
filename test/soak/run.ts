import { expect, it } from 'vitest';
import { findGeckodriver } from '../../src/bundle/geckodriver.js';
import { useBrowsing } from '../harness/browsing.js';
import { childOf, contentProcessOf, type Victim } from '../harness/faults.js';
import { descendantsOf } from '../harness/processes.js';

const CALLS = 2000;
const KILLS = 20;
const WARM_UP_CALLS = 500;
/** A client gives up on a call at this point. */
const HANG_MS = 60_000;
const MOST_HEAP_GROWTH_MB = 5;
const MOST_RSS_GROWTH_MB = 40;
const CAUSES = ['browser_lost', 'page_crashed', 'tor_lost'];

const rows = Array.from({ length: 50 }, (_, row) => `<tr><td>Row ${row}<td><a href="/?${row}">Link ${row}</a>`);
const PAGE = `<!doctype html><title>Soak</title><input aria-label="Name">
  <button id="add" onclick="console.log('added'); fetch('/data'); document.body.append('Added')">Add</button>
  <button id="ask" onclick="confirm('Sure?')">Ask</button><table>${rows.join('')}</table>`;

const geckodriver = findGeckodriver();
const { server, site } = useBrowsing(
  { '/': PAGE, '/data': 'data', '/hang': () => undefined },
  { args: ['--unsafe', '--caps', 'http-over-tor', ...(geckodriver ? ['--geckodriver-path', geckodriver] : [])] },
);
const victims: (Victim | 'page')[] = ['browser', 'page', 'tor', geckodriver ? 'geckodriver' : 'browser', 'page'];

/** Twenty calls that leave things as they found them. */
const round = (): [string, object?][] => [
  ['browser_navigate', { url: site.url() }],
  ['browser_snapshot'],
  ['browser_type', { target: 'input', text: 'Ada' }],
  ['browser_click', { target: '#add' }],
  ['browser_wait_for', { text: 'Added' }],
  ['browser_evaluate', { script: 'document.cookie = "seen=1"' }],
  ['browser_cookie_list'],
  ['browser_console_messages'],
  ['browser_network_requests'],
  ['browser_click', { target: '#ask' }],
  ['browser_handle_dialog', { accept: true }],
  ['browser_take_screenshot'],
  ['browser_extract_links'],
  ['browser_tabs', { action: 'new' }],
  ['browser_close'],
  ['browser_title'],
  ['tor_status'],
  ['tor_circuit_status'],
  ['tor_http_request', { url: site.url('/data') }],
  ['browser_current_url'],
];

async function megabytes() {
  const code = `process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
    process.getBuiltinModule('vm').runInNewContext('gc')();
    return process.memoryUsage();`;
  const { result } = await server.call('browser_run_node_unsafe', { code });
  return { heap: +(result.heapUsed / 2 ** 20).toFixed(1), rss: +(result.rss / 2 ** 20).toFixed(1) };
}

it(`makes ${CALLS} calls through ${KILLS} kills with no hang and flat memory`, async () => {
  const tally = { calls: 0, kills: 0, recoveries: 0, slowestMs: 0, hangs: [], wrong: [] };
  async function call(name: string, input: object = {}, outcomes = ['ok']) {
    const [number, started] = [++tally.calls, performance.now()];
    const reply = await server.send(name, input, { timeout: HANG_MS }).catch(() => undefined);
    tally.slowestMs = Math.max(tally.slowestMs, Math.round(performance.now() - started));
    if (reply?.notices?.some((notice) => /lost/.test(notice))) tally.recoveries++;
    if (!reply || reply.code === 'timeout') tally.hangs.push(`${number} ${name}`);
    else if (!outcomes.includes(reply.$raw.isError ? reply.code : 'ok'))
      tally.wrong.push(`${number} ${name} ${JSON.stringify(reply)}`);
  }

  async function kill(victim: Victim | 'page', midCall: boolean) {
    const pid = victim === 'page' ? await contentProcessOf(server, site.host) : childOf(server, victim).pid;
    const seen = site.requests.length;
    const pending = midCall && call('browser_navigate', { url: site.url('/hang') }, CAUSES);
    if (pending)
      await expect.poll(() => site.requests.slice(seen).map(({ url }) => url), { timeout: HANG_MS }).toContain('/hang');
    process.kill(pid, 'SIGKILL');
    tally.kills++;
    // A call that starts just as the process dies may fail with the cause, or already recover.
    await (pending || call('browser_navigate', { url: site.url() }, ['ok', ...CAUSES]));
  }

  let warm;
  while (tally.calls < CALLS) {
    for (const [name, input] of round()) await call(name, input);
    if (tally.calls >= WARM_UP_CALLS) warm ??= await megabytes();
    if (tally.kills < KILLS && tally.calls >= (tally.kills + 0.5) * (CALLS / KILLS)) {
      console.log(JSON.stringify({ ...tally, ...(await megabytes()) }));
      await kill(victims[tally.kills % victims.length], tally.kills % 2 === 0);
    }
  }
  const end = await megabytes();
  console.log({
    ...tally,
    megabytesAfterWarmUp: warm,
    megabytesAtEnd: end,
    children: descendantsOf(server.pid).length,
  });
  expect(tally).toMatchObject({ kills: KILLS, recoveries: KILLS, hangs: [], wrong: [] });
  expect(end.heap - warm.heap).toBeLessThan(MOST_HEAP_GROWTH_MB);
  expect(end.rss - warm.rss).toBeLessThan(MOST_RSS_GROWTH_MB);
});
