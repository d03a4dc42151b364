import { describe, expect, it } from 'vitest';
import { sends, useSite } from '../harness/browsing.js';
import { useServer } from '../harness/lab-server.js';
import { lab } from '../harness/lab.js';
import { refOf } from '../harness/server.js';
import { useSlowLab } from '../harness/slow-lab.js';

const slow = useSlowLab();
const server = useServer(() => ({ args: [...slow.args, '--caps', 'http-over-tor'] }));
let textSentAt: number;
const late = (html: string) => (request, response) =>
  setTimeout(() => {
    textSentAt = Date.now();
    sends(html)(request, response);
  }, 1000);
const site = useSite({
  '/step': (_request, response) => setTimeout(() => response.end('ok'), 1500),
  '/never': () => undefined,
  '/poll': () => undefined,
  '/answer': 'Saved',
  '/picture': late('<meta charset=utf-8><p>Text</p><img src=/never?picture>'),
  '/script': late('<meta charset=utf-8><p>Text</p><script src=/never?script></script><p>More'),
  '/queue': sends('<p>You are in the queue', { Refresh: '20; url=/turn' }),
  '/turn': '<p>Your turn',
});

/** A reply, the seconds that it took, and its progress messages. */
async function send(tool: string, input: object) {
  const [began, steps] = [Date.now(), []];
  const reply = await server.send(tool, input, { onprogress: ({ message }) => steps.push(message) });
  // One of tor's bootstrap phases has the word that is also the nickname of the lab's authority.
  const shown = JSON.stringify([steps, reply.$raw]).replaceAll('Loading authority key certs', '');
  for (const { nickname, fingerprint } of lab.relays)
    expect(shown).not.toMatch(new RegExp(`${nickname}|${fingerprint}`));
  return { reply, seconds: (Date.now() - began) / 1000, steps: steps.join('\n') };
}
const go = (url: string, more = {}) => send('browser_navigate', { url, ...more });
const sinceText = () => (Date.now() - textSentAt) / 1000;

it('signs the guestbook of an onion site, and tells each step of the way there', async () => {
  const { reply: opened, steps } = await go(lab.urls.onion);
  expect(opened.status).toBe(200);
  expect(steps).toMatch(/Connecting to Tor[^]*descriptor[^]*is introducing[^]*has met the onion service/);
  await server.call('browser_type', { target: refOf(opened.$text, 'textbox "Name"'), text: 'Slow Zoë' });
  await server.call('browser_type', { target: refOf(opened.$text, 'textbox "Message"'), text: 'Hello' });
  const { reply: signed } = await send('browser_click', { target: 'button' });
  expect(signed).toMatchObject({ navigated: true, url: `${lab.urls.onion}sign`, status: 200 });
  expect(signed.$text).toContain('"Slow Zoë"');
});

describe('waits', () => {
  it('for an app that fetches in a chain', async () => {
    const script = `for (const step of [1, 2, 3, 4]) await fetch('/step?' + step); document.body.append('Inbox')`;
    expect((await go(site.page(`<body><script type=module>${script}</script>`))).reply.$text).toBe('"Inbox"');
  });

  // Each bound is the target, with the text's journey and room for a busy machine.
  it('not long for a picture that never comes', async () => {
    expect((await go(site.url('/picture'))).reply).toMatchObject({ loading: true });
    expect(sinceText()).toBeLessThan(3 + 2);
  });

  it('about 10 s for a blocking script that never comes, and names it', async () => {
    const { reply } = await go(site.url('/script'));
    expect([reply.$text, reply.waiting_for]).toEqual(['"Text"', [site.url('/never?script')]]);
    expect(sinceText()).toBeLessThan(10 + 3);
  });

  it('for a long poll only once, and still for an answer that needs a new connection', async () => {
    await go(
      site.page(`<button id=poll onclick="fetch('/poll?' + ++out.value)">Go</button><output id=out>0</output>
        <button id=save onclick="fetch('/answer').then(async (r) => out.value = await r.text())">Save</button>`),
    );
    await send('browser_click', { target: '#poll' });
    expect((await send('browser_click', { target: '#poll' })).seconds).toBeLessThan(2 + 1);
    expect((await send('browser_click', { target: '#save' })).reply.$text).toContain('Saved');
  });

  it('not for a queue, but for a refresh that is a redirect', async () => {
    expect((await go(site.url('/queue'))).reply.refresh).toEqual({ in_s: 20, url: site.url('/turn') });
    const { reply } = await go(site.page('<meta http-equiv=refresh content="1;url=/turn"><p>Wait'));
    expect(reply.$text).toBe('"Your turn"');
  });

  it('not for the rest of a page that stops halfway', async () => {
    const { reply } = await go(slow.urls.stallsHalfway);
    expect(reply).toMatchObject({ status: 200, loading: true, title: 'Half a page' });
  });
});

describe('a site that fails', () => {
  it('is offline if its introduction points do not know it', async () => {
    expect((await go(slow.urls.deadOnion)).reply).toEqual({ code: 'onion_offline', error: expect.any(String) });
  });

  it('is waited for call after call on one connection, with what tor is doing', async () => {
    const errors = [(await go(slow.urls.silentOnion, { timeout: 1 })).reply.error];
    while (!errors.at(-1).includes('to come to the rendezvous') && errors.length < 30)
      errors.push((await send('browser_wait_for', { loaded: true, timeout: 1 })).reply.error);
    expect(errors[0]).toContain("looking up the onion service's descriptor");
    expect(errors.at(-1)).toContain('to come to the rendezvous');
    const { events } = await server.call('tor_events', { limit: 40, types: ['stream'] });
    const target = `${new URL(slow.urls.silentOnion).host}:80`;
    expect(events.filter((event) => event.target === target && event.status === 'NEW')).toHaveLength(1);
  });

  it.each(['browser_navigate', 'tor_http_request'])('is told from a slow tor by %s', async (tool) => {
    expect((await send(tool, { url: slow.urls.stalls, timeout: 6 })).reply).toMatchObject({
      code: 'timeout',
      error: expect.stringContaining('tor has connected, and the site has yet to answer'),
    });
  });
});
