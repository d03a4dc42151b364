import { EventEmitter, once } from 'node:events';
import { expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { useSharedServer } from '../../harness/shared-server.js';
import { crawledSite, link } from './crawled-site.js';

const server = useSharedServer();
const other = useSite({ '/': 'Another site' });
const GIF = Buffer.from('R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs=', 'base64');
const LOGIN_FORM = '<form method=post><input name=user><input type=password><button>Go</button></form>';
const CAPTCHA = '<input name=captcha_answer>';

it('asks a site for four pages at a time, and no more', async () => {
  let [open, most] = [0, 0];
  const gate = new EventEmitter();
  const opened = once(gate, 'open');
  const { crawl } = await crawledSite(server, async ({ pathname }) => {
    if (pathname === '/') return Array.from('abcdefgh', (name) => link(`/${name}`)).join('');
    most = Math.max(most, ++open);
    // A fifth request gets this long to arrive.
    if (open === 4) setTimeout(() => gate.emit('open'), 700);
    await opened;
    open--;
    return 'A page';
  });
  expect(await crawl()).toMatchObject({ state: 'done', pages: 9 });
  expect(most).toBe(4);
});

it.each([
  ['a 429 with Retry-After in seconds', 429, { 'Retry-After': '2' }, 2000],
  [
    'a 429 with Retry-After as a date of its own clock',
    429,
    { Date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'Retry-After': 'Mon, 01 Jan 2001 00:00:02 GMT' },
    2000,
  ],
  ['a 503 without Retry-After', 503, {}, 1000],
])('waits after %s, and loses no page', async (_, status, headers, wait) => {
  const times: number[] = [];
  const { crawl } = await crawledSite(server, ({ pathname }, request, response) => {
    if (pathname === '/') return link('/busy');
    return times.push(Date.now()) > 1 ? 'At last' : sends('Slow down', headers, status)(request, response);
  });
  expect(await crawl()).toMatchObject({ state: 'done', pages: 2 });
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(wait);
});

it('says until when it rests, while a site has asked for that', async () => {
  const { crawl, goOn } = await crawledSite(server, ({ pathname }, request, response) =>
    pathname === '/' ? link('/busy') : sends('Slow down', { 'Retry-After': '300' }, 429)(request, response),
  );
  const began = Date.now();
  await crawl({ timeout: 0.1 });
  await expect.poll(async () => (await goOn({ timeout: 0.1 })).resting_until).toBeDefined();
  const { state, resting_until } = await goOn({ timeout: 0.1 });
  await goOn({ stop: true });
  expect(state).toBe('running');
  expect(Date.parse(resting_until) - 300_000).toSatisfy((asked: number) => asked >= began && asked <= Date.now());
});

it('keeps to robots.txt beyond the start, says what that left out, and loads it with ignore_robots', async () => {
  const { site, crawl, goOn, asked } = await crawledSite(
    server,
    () => link('/open') + link('/closed'),
    'User-agent: *\nDisallow: /\nAllow: /open',
  );
  expect(await crawl()).toMatchObject({
    left_out: { robots: 1 },
    left_out_examples: { robots: [site.url('/closed')] },
  });
  expect(asked()).toEqual(['/', '/open']);
  expect(await goOn({ ignore_robots: true })).toMatchObject({ state: 'done', pages: 3 });
  expect(asked()).toEqual(['/', '/open', '/closed']);
});

it('keeps the Crawl-delay of robots.txt', async () => {
  const times: number[] = [];
  const answer = () => times.push(Date.now()) && link('/a') + link('/b');
  await (await crawledSite(server, answer, 'User-agent: *\nCrawl-delay: 1.5')).crawl();
  expect(times[2] - times[1]).toBeGreaterThanOrEqual(1500);
});

it('sends no form, and follows no link that logs out, deletes or votes, or that leads to another site', async () => {
  const { site, crawl, asked } = await crawledSite(server, ({ pathname }, request, response) => {
    if (pathname === '/away') return sends('', { Location: other.url() }, 302)(request, response);
    const actions = [
      link('/logout', ''),
      link('/x?n=1', 'Abmelden'),
      link('/post/7/delete', '🗑'),
      link('/x?n=2', 'Vote up'),
    ];
    const pages = [link('/sql-delete.html', 'DELETE'), link('/help', 'How to delete your account'), link('/away')];
    return `${[...actions, ...pages, link(other.url())].join('')}<form action=/send><button>Send</button></form>`;
  });
  expect(await crawl()).toMatchObject({ state: 'done', pages: 3, left_out: { action: 4, other_site: 1 } });
  expect(asked().sort()).toEqual(['/', '/away', '/help', '/sql-delete.html']);
  expect(site.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  expect(other.requests).toEqual([]);
});

it('saves a picture only when include names it, also in a folder that it does not name', async () => {
  const { crawl, goOn, asked } = await crawledSite(server, ({ pathname }, request, response) => {
    if (pathname === '/') return link('/album/');
    if (pathname === '/album/') return link('quay.gif') + link('film.mp4') + link('/unnamed');
    return sends(GIF, { 'Content-Type': pathname === '/unnamed' ? 'image/png' : 'image/gif' })(request, response);
  });
  expect(await crawl()).toMatchObject({ pages: 2, files: 0, left_out: { media: 3 } });
  expect(asked()).toEqual(['/', '/album/', '/unnamed']);
  expect(await goOn({ include: ['*.gif'] })).toMatchObject({ state: 'done', files: 1, left_out: { media: 2 } });
});

it.each([
  ['a redirect to the login page', 'login', sends('', { Location: '/login' }, 302)],
  ['a login form in the place of a page', 'login', sends(LOGIN_FORM)],
  ['a CAPTCHA', 'captcha', sends(`<form>${CAPTCHA}</form>`)],
  ['a block page', 'blocked', sends('Your IP address has been blocked.', {}, 403)],
])('pauses at %s, stores nothing of it, and goes on afterwards', async (_, reason, obstacle) => {
  let isInTheWay = true;
  const { site, crawl, goOn, stored } = await crawledSite(server, ({ pathname }, request, response) => {
    if (pathname === '/') return link('/minutes') + link('/logout', 'Log out');
    if (pathname === '/login') return LOGIN_FORM;
    return isInTheWay ? obstacle(request, response) : 'Dredging';
  });
  const paused = await crawl();
  expect(paused).toMatchObject({ state: 'paused', reason, url: site.url('/minutes'), pages: 1 });
  expect(paused.note).toContain('browser_hand_over');
  isInTheWay = false;
  expect(await goOn()).toMatchObject({ state: 'done', pages: 2 });
  expect(stored()).toContain('Dredging');
});

it('does not pause for a login box beside a page, a CAPTCHA under a comment form, or one forbidden folder', async () => {
  const { crawl } = await crawledSite(server, ({ pathname }, request, response) => {
    if (pathname === '/box') return `<aside>${LOGIN_FORM}</aside><p>Closed today.`;
    if (pathname === '/comments') return `<p>Open today.<form><textarea></textarea>${CAPTCHA}</form>`;
    if (pathname === '/private/') return sends('<title>403 Forbidden</title>Access denied', {}, 403)(request, response);
    return ['/box', '/comments', '/private/', '/logout'].map((href) => link(href)).join('');
  });
  expect(await crawl()).toMatchObject({ state: 'done', pages: 3, failed: 1 });
});
