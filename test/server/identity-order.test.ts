import { afterEach, beforeEach, expect, it } from 'vitest';
import { useScratch } from '../harness/scratch.js';
import { spawnServer, type TestServer } from '../harness/server.js';

const { save } = useScratch();

/** Stand-ins for tools yet to be written. `hold` keeps the browser's queue until `release` is called. */
const MODULE = `
export function register({ addTool, driver }) {
  const add = (name, more, handler) => addTool({ name, description: name, handler, ...more });
  const aside = { unqueued: true, local: true, effect: 'reads' };
  const log = [];
  let release;
  const released = new Promise((resolve) => (release = resolve));
  add('hold', { effect: 'reads', local: true }, () => released);
  add('release', aside, () => release());
  add('read_log', aside, () => ({ log }));
  add('change', { effect: 'changes', local: true }, () => void log.push('change'));
  add('reach', { unqueued: true }, () => void log.push('reach'));
  add('reach_in_turn', {}, () => void log.push('reach'));
  add('change_within', {}, () => driver.change());
  add('resolve_then_log', { unqueued: true }, () => driver.tor_resolve({ hostname: 'a.onion' }).catch(() => log.push('reach')));
  add('change_and_reach', {}, () => Promise.all([driver.change(), driver.reach()]));
}`;

let server: TestServer;
beforeEach(async () => {
  // No browser is given, so no tor can start, and a new identity fails.
  const args = ['--tbb-root', 'nowhere', '--caps', 'http-over-tor', '--tool-module', save('order.mjs', MODULE)];
  server = await spawnServer({ args });
}, 60_000);
afterEach(() => server.close());

const log = async () => (await server.call('read_log')).log;

it.each([[['change', 'reach']], [['change_within', 'resolve_then_log']], [['change_and_reach']]])(
  'keeps the order of %j behind a slow call',
  async (names) => {
    const calls = ['hold', ...names].map((name) => server.call(name));
    expect(await log()).toEqual([]);
    await server.call('release');
    await Promise.all(calls);
    expect(await log()).toEqual(['change', 'reach']);
  },
);

it('lets pass what sends nothing, and what has no change before it', async () => {
  const held = server.call('hold');
  await server.call('reach');
  const change = server.call('change_within');
  expect((await server.fail('browser_handle_dialog', { accept: true })).code).toBe('no_dialog');
  expect((await server.fail('browser_output_read', { filename: 'none.txt' })).code).toBe('file_not_found');
  await server.call('release');
  await Promise.all([held, change]);
});

it.each([
  ['fails', {}, false],
  ['has bad arguments', { wiat: false }, false],
  ['is cancelled before its turn', {}, true],
])('reaches no site after a new identity that %s', async (_case, args, cancelled) => {
  const cancel = new AbortController();
  const held = server.call('hold');
  const identity = server.send('tor_new_identity', args, { signal: cancel.signal }).catch(() => undefined);
  const later = [
    server.fail('reach'),
    server.fail('reach_in_turn'),
    server.fail('tor_http_request', { url: 'https://site.test/' }),
  ];
  await log();
  if (cancelled) cancel.abort();
  await server.call('release');
  await Promise.all([held, identity]);
  for (const reply of await Promise.all(later)) expect(reply.code, reply.error).toBe('identity_not_renewed');
  expect(await log()).toEqual([]);
  await server.call('browser_output_list');
});
