import { beforeEach, describe, expect, it } from 'vitest';
import { useBrowsing, useSite, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, show } = useBrowsing({ '/Tides': '<title>Tides</title>High water' });
const other = useSite();

const NAMES = ['Arrivals', 'Berths', 'Cargo', 'Fares', 'Pilots', 'Tides', 'Weather', 'Contact'];
const links = (names = NAMES, current = '') =>
  names.map((name) => `<li><a href="/${name}" ${name === current ? 'aria-current=page' : ''}>${name}</a>`).join('');
const page = (menu: string, main = 'Hello') => `<nav aria-label=Site><ul>${menu}</ul></nav><main>${main}</main>`;
const FOLDED = '[8 links as on the last page: see browser_snapshot]';
const after = async (first: string, second: string) => (await show(first), withoutRefs(await show(second)));

beforeEach(() => show('Start'));

describe('menus and footers', () => {
  it('fold into a line, but stay in the snapshot and in reach of text=', async () => {
    const footer = `<footer><ul>${links(['Terms', 'Privacy', 'Press'])}</ul>Kept by the harbour office, open on weekdays.</footer>`;
    expect(await show(page(links(NAMES, 'Berths')) + footer)).toContain('link "Tides"');
    expect(withoutRefs(await show(page(links(NAMES, 'Fares')) + footer)).split('\n')).toEqual([
      `navigation "Site" ${FOLDED}`,
      '  link "Fares" [current]',
      'main',
      '  "Hello"',
      'contentinfo [3 links as on the last page: see browser_snapshot]',
    ]);
    expect((await server.call('browser_snapshot')).$text.match(/link "/g)).toHaveLength(11);
    expect(await show(page(links()))).toContain(FOLDED);
    expect((await server.call('browser_click', { target: 'text=Tides' })).title).toBe('Tides');
  });

  it.each([
    ['a count', links(['Inbox (2)']), links(['Inbox (3)'])],
    ['a name', links(['Sign in']), links(['ada'])],
    ['a link that has gone', links(['Sign out']), ''],
  ])('stay open when they differ in %s', async (_name, before, now) => {
    expect(await after(page(links() + before), page(links() + now))).not.toContain('as on the last page');
  });

  it('keep their alerts, fields and changed text', async () => {
    const header = (name: string) =>
      `<header><ul>${links()}</ul><p>Hello ${name}<p role=alert>Storm warning</p><input aria-label=Search></header>`;
    expect((await after(header('guest'), header('ada'))).split('\n')).toEqual([
      'banner',
      `  ${FOLDED}`,
      '  "Hello ada"',
      '  alert',
      '    "Storm warning"',
      '  textbox "Search"',
    ]);
  });

  it('fold around a search box, which keeps its refs and its value', async () => {
    const header = (query: string) =>
      `<header><a href=/>Home</a><nav><ul>${links()}<li><form action=/Tides><input aria-label=Find value=${query}><button>Go</button></form></ul></nav></header>`;
    await show(header('ferry'));
    const outline = await show(header('tug'));
    expect(withoutRefs(outline).split('\n')).toEqual([
      'banner [9 links as on the last page: see browser_snapshot]',
      '  form',
      '    textbox "Find" [value="tug"]',
      '    button "Go"',
    ]);
    expect((await server.call('browser_click', { target: refOf(outline, 'button "Go"') })).title).toBe('Tides');
  });

  it('fold on a page that marks none, but not when that page is loaded again', async () => {
    const plain = `<div>${NAMES.map((name) => `<a href="/${name}">${name}</a>`).join(' | ')}</div><p>Hello`;
    expect(await after(plain, plain)).toMatch(/^\[8 links as on the last page, from "Arrivals".*\]\n"Hello"$/);
    const { url } = await server.call('browser_snapshot');
    expect((await server.call('browser_navigate', { url })).$text).toContain('link "Tides"');
  });

  it("are not the content's own links, nor those under each post", async () => {
    const html = `<main><ul>${links()}</ul></main>${`<p>Post</p><ul>${links(NAMES.slice(1))}</ul>`.repeat(3)}`;
    expect(await after(html, html)).not.toContain('as on the last page');
  });

  it('leave their room to the content, and snapshot_offset goes on from its end', async () => {
    const long = links(Array.from({ length: 250 }, (_, n) => `Chapter${n}`));
    const html = page(long, Array.from({ length: 600 }, (_, n) => `<p>Line ${n}`).join(''));
    expect(await show(html)).not.toContain('Line 0');
    const reply = await server.call('browser_navigate', { url: (await server.call('browser_snapshot')).url });
    const last = Number(/Line (\d+)"$/.exec(reply.$text)[1]);
    expect(last).toBeGreaterThan(300);
    const rest = await server.call('browser_snapshot', { offset: reply.snapshot_offset });
    expect(rest.$text).toMatch(new RegExp(`^ {2}"Line ${last + 1}"`));
  });

  it('are known by site, and forgotten with the identity', async () => {
    await show(page(links()));
    expect((await server.call('browser_navigate', { url: other.page(page(links())) })).$text).not.toContain(FOLDED);
    expect(await show(page(links()))).toContain(FOLDED);
    await server.call('tor_new_identity', { wait: false });
    expect(await show(page(links()))).not.toContain(FOLDED);
  });
});

describe('previews', () => {
  const TEXT =
    'The ferry leaves the north pier at dawn, crosses the sound in about an hour, and waits for the tide. '.repeat(2);
  const list = (count: number, href = '/item') =>
    Array.from({ length: count }, (_, n) => `<h3><a href="${href}">Boat ${n}</a></h3><p>${TEXT}<p>€${n}.50`).join('');

  it('are cut in a long list of results, which says so', async () => {
    const outline = withoutRefs(await show(`${list(30)}<p>${TEXT}`));
    expect(outline).toContain(
      'link "Boat 28" [h3]\n"The ferry leaves the north pier at dawn, crosses the sound…"\n"€28.50"',
    );
    expect(outline).toMatch(/…"\n"€29.50"\n"The ferry.*tide."\n\[previews are cut .*browser_snapshot.*\]$/);
    expect((await server.call('browser_snapshot')).$text).not.toContain('…');
  });

  it("stay whole on a short page, as do a thread's posts", async () => {
    expect(await show(list(10))).not.toContain('…');
    expect(await show(list(30, '/thread#post'))).not.toContain('…');
  });
});
