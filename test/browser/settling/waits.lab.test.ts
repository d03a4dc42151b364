import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';

const held = [];
const hold = (_request, response) => held.push(response);
const release = (body) => held.splice(0).forEach((response) => sends(body)(undefined, response));
const { server, site, show } = useBrowsing({
  '/step': (_request, response) => setTimeout(() => response.end('ok'), 1500),
  '/never': () => undefined,
  '/poll': () => undefined,
  '/held': hold,
  '/queue': sends('<p>You are in the queue', { Refresh: '20; url=/turn' }),
  '/turn': '<p>Your turn',
});
const go = (url, more = {}) => server.call('browser_navigate', { url, ...more });
const visits = (path) => site.requests.filter(({ url }) => url.endsWith(path)).length;

/** The limits themselves are tested on scripted events. A wait that ignored them would last until the call's own. */
const WELL_WITHIN_THE_CALL_S = 90;
/** A request that is not known to hang is waited for this long at least. */
const REQUEST_PATIENCE_S = 8;

async function timed(call) {
  const began = Date.now();
  const reply = await call();
  return { reply, seconds: (Date.now() - began) / 1000 };
}

it('waits for an app that fetches in a chain', async () => {
  const script = `for (const step of [1, 2, 3, 4]) await fetch('/step?' + step); document.body.append('Inbox')`;
  expect(await show(`<body><script type=module>${script}</script>`)).toBe('"Inbox"');
});

it('does not wait long for a picture that never comes, and waits for the rest when asked to', async () => {
  const { reply, seconds } = await timed(() => go(site.page('<p>Text</p><img src=/held>')));
  expect(reply).toMatchObject({ loading: true, waiting_for: [site.url('/held')] });
  expect(seconds).toBeLessThan(WELL_WITHIN_THE_CALL_S);
  const early = await server.fail('browser_wait_for', { loaded: true, timeout: 1 });
  expect(early).toMatchObject({ code: 'timeout', waiting_for: [site.url('/held')] });
  release('');
  expect((await server.call('browser_wait_for', { loaded: true })).loading).toBeUndefined();
});

it('gives what is there when a blocking script never comes, and names it', async () => {
  const { reply, seconds } = await timed(() =>
    go(site.page('<meta charset=utf-8><p>Text</p><script src=/never></script><p>More')),
  );
  expect([reply.$text, reply.loading, reply.waiting_for]).toEqual(['"Text"', true, [site.url('/never')]]);
  expect(seconds).toBeLessThan(WELL_WITHIN_THE_CALL_S);
});

it('waits for a long poll only until its path has been seen to hang', async () => {
  await show(`<button onclick="fetch('/poll?' + ++out.value)">Go</button><output id=out>0</output>`);
  const click = () => timed(() => server.call('browser_click', { target: 'button' }));
  const [first, second] = [await click(), await click()];
  expect(second.reply.waiting_for).toEqual([site.url('/poll?2')]);
  expect([first.seconds > REQUEST_PATIENCE_S - 1, second.seconds < REQUEST_PATIENCE_S]).toEqual([true, true]);
});

it('tells of a refresh by header or meta, and follows one that is a redirect', async () => {
  expect((await go(site.url('/queue'))).refresh).toEqual({ in_s: 20, url: site.url('/turn') });
  const meta = (content) => site.page(`<meta http-equiv=refresh content="${content}"><p>Wait`);
  const queue = meta('45');
  expect((await go(queue)).refresh).toEqual({ in_s: 45, url: queue });
  expect((await go(meta('1;url=/turn'))).$text).toBe('"Your turn"');
});

it.each([
  ['browser_wait_for', () => ({ loaded: true })],
  ['browser_navigate', () => ({ url: site.url('/held') })],
])('%s goes on waiting for a page that has not arrived, without asking for it again', async (tool, input) => {
  await go(site.url('/turn'));
  const before = visits('/held');
  expect((await server.fail('browser_navigate', { url: site.url('/held'), timeout: 1 })).code).toBe('timeout');
  await expect.poll(() => held.length).toBe(1);
  expect((await server.fail(tool, { ...input(), timeout: 1 })).error).toContain('not arrived yet');
  release('<p>At last');
  expect((await server.call('browser_wait_for', { loaded: true })).$text).toBe('"At last"');
  expect(visits('/held')).toBe(before + 1);
});
