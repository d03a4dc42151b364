import { expect, it } from 'vitest';
import { sends, useBrowsing } from '../../harness/browsing.js';
import type { Handler } from '../../harness/sites.js';
import { textsOf } from '../../tools/many-pages/replies.js';

const TIMETABLE = '<title>Timetable</title><p>The ferry runs at noon.';

/** Each address shows the gate this many times, and then the page. */
function behind(gate: Handler, rounds = 1, page = sends(TIMETABLE)): Handler {
  const visits = new Map<string, number>();
  return (request, response) => {
    visits.set(request.url, (visits.get(request.url) ?? 0) + 1);
    return (visits.get(request.url) > rounds ? page : gate)(request, response);
  };
}
const queue = (seconds: number) =>
  sends('<h1>Jono</h1><p>Odota hetki.', { Refresh: String(seconds), 'Set-Cookie': 'place=1; Max-Age=30' });
const check = (whenDone: string) => `<style>@keyframes turn { to { transform: rotate(1turn) } }</style>
  <h1>Tarkistetaan selainta</h1><div style="animation: turn 1s infinite; width: 9px; height: 9px"></div><script>
  const work = new Worker(URL.createObjectURL(new Blob(['setTimeout(() => postMessage(1), 1000)'])));
  const leave = () => location.reload();
  work.onmessage = () => { document.cookie = 'pass=1'; ${whenDone} };</script>`;

let isDoorOpen = false;
let answerLate: () => void;
const late = new Promise<void>((resolve) => (answerLate = resolve));
const { server, site, show } = useBrowsing({
  '/queue': behind(queue(1), 2),
  '/door': (request, response) => (isDoorOpen ? sends(TIMETABLE) : queue(2))(request, response),
  '/long-queue': queue(29),
  '/late-queue': (request, response) => void late.then(() => queue(29)(request, response)),
  '/check': behind(sends(check('leave()'))),
  '/file': behind(
    queue(1),
    1,
    sends('Ferry at noon', { 'Content-Type': 'text/plain', 'Content-Disposition': 'attachment; filename=ferry.txt' }),
  ),
  '/curtain': check(`document.body.innerHTML = '<p>The ferry runs at noon.</p><button>Book</button>'`),
  '/news': sends('<meta http-equiv=refresh content=8><p>The tide is high.<script>0</script>'),
});

it('waits for a queue and for a check of the browser, and not for a page that reloads for news', async () => {
  for (const path of ['/queue', '/check']) {
    const url = site.url(path);
    const reply = await server.call('browser_navigate', { url });
    expect([{ ...reply }, reply.$text]).toEqual([
      { url, title: 'Timetable', status: 200 },
      '"The ferry runs at noon."',
    ]);
  }
  const news = await server.call('browser_navigate', { url: site.url('/news') });
  expect([news.gate, news.refresh.in_s]).toEqual([undefined, 8]);
  expect(site.requests.filter(({ url }) => url === '/news')).toHaveLength(1);
});

it('reports a gate that it does not wait out, and goes on waiting when asked to', async () => {
  const gate = expect.stringMatching(/^This is a queue.*browser_wait_for/);
  expect(await server.call('browser_navigate', { url: site.url('/long-queue') })).toMatchObject({ gate });
  expect(await server.fail('browser_wait_for', { loaded: true, timeout: 0.2 })).toMatchObject({
    code: 'timeout',
    gate,
  });
  await show('<a href=/door>Ferry</a>');
  expect(await server.call('browser_click', { target: 'a' })).toMatchObject({ gate });
  isDoorOpen = true;
  expect((await server.call('browser_wait_for', { loaded: true })).title).toBe('Timetable');
});

it('does not call a page loaded when what comes late is a gate', async () => {
  const { error } = await server.fail('browser_navigate', { url: site.url('/late-queue'), timeout: 0.2 });
  expect(error).toContain('has not arrived yet');
  answerLate();
  await server.call('browser_wait_for', { text: 'Odota hetki' });
  expect(await server.fail('browser_wait_for', { loaded: true, timeout: 0.2 })).toMatchObject({
    code: 'timeout',
    gate: expect.stringMatching(/^This is a queue/),
  });
});

it('reads the pages behind gates, and never a gate as the page', async () => {
  const urls = ['/queue?many', '/check?many', '/curtain', '/file'].map(site.url);
  const closed = site.page('<meta http-equiv=refresh content=3000><p>You are in the queue');
  const reply = await server.call('browser_read_urls', { urls: [...urls, closed], format: 'text' });
  expect(textsOf(reply)).toEqual(Object.fromEntries(urls.map((url) => [url, expect.stringContaining('at noon')])));
  const gate = expect.stringMatching(/^This is a queue.*longer timeout/);
  expect(reply.results.map((entry) => entry.gate)).toEqual([...urls.map(() => undefined), gate]);
  const up = await server.call('browser_read_urls', { urls: [site.url('/long-queue?up')], format: 'status' });
  expect(site.requests.filter(({ url }) => url.endsWith('?up'))).toHaveLength(1);
  expect(up.results).toMatchObject([{ status: 200, gate }]);
});
