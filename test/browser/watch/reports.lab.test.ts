import { describe, expect, it } from 'vitest';
import { sends, useBrowsing, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, site, show } = useBrowsing({
  '/frameset': '<frameset cols="30%,70%"><frame src=/menu><frame name=main src=/start></frameset>',
  '/menu': '<a href=/tides target=main>Tides</a>',
  '/start': '<p>Pick a topic',
  '/tides': '<p>High water at noon',
  '/kept': (request, response) =>
    sends(
      '<p>Kept',
      { ETag: '"1"', 'Cache-Control': 'no-cache' },
      request.headers['if-none-match'] ? 304 : 200,
    )(request, response),
  '/challenge': sends('<p>Checking your browser', { 'cf-mitigated': 'challenge' }, 403),
});
const click = (target) => server.call('browser_click', { target });
const FILLER = `<section>${'<p><b>Berth</b> <i>free</i>'.repeat(700)}</section>`;

describe.each([
  ['small', ''],
  ['large', FILLER],
])('on a %s page, a report has', (_size, filler) => {
  const page = (control, rest) => show(`<div>${control}</div>${filler}${rest}`);

  it('a dialog that opens after its backdrop has faded in, and its closing', async () => {
    await page(
      '<button id=go aria-expanded=true>Rename</button>',
      `<div id=shade style="position:fixed;inset:0;opacity:0;pointer-events:none"></div>
      <div id=box role=dialog aria-label="New name" hidden><button id=save onclick="box.hidden = true">Save</button></div>
      <script>go.onclick = () => {
        go.ariaExpanded = 'false';
        shade.animate({ opacity: [0, 0.5] }, 600).onfinish = () => (box.hidden = false);
      }</script>`,
    );
    expect((await click('#go')).$text).toContain('+ dialog "New name"');
    expect((await click('#save')).$text).toContain('- dialog "New name"');
  });

  it('a popup that stays transparent for some frames before it shows', async () => {
    await page(
      '<button id=go>Remove</button>',
      `<div id=ask hidden style="opacity:0">Sure? <button>OK</button></div>
      <script>go.onclick = () => {
        ask.hidden = false;
        setTimeout(() => (ask.style.opacity = 1), 180);
      }</script>`,
    );
    expect(withoutRefs((await click('#go')).$text)).toBe('+ "Sure?"\n+ button "OK"');
  });

  it('a popover, which opens with no change of the DOM', async () => {
    await page('<button id=go popovertarget=tip>Help</button>', '<div id=tip popover>Moor to port</div>');
    expect((await click('#go')).$text).toMatch(/^\+ .*Moor to port/m);
  });

  it('a sort that only moves rows', async () => {
    await page(
      '<button id=sort onclick="rows.append(rows.firstElementChild)">Sort</button>',
      '<table><tbody id=rows><tr><td>Wren<td>4<tr><td>Merlin<td>7</table>',
    );
    expect((await click('#sort')).$text).toMatch(/Merlin[^]*Wren/);
  });

  it('results that come after a 250 ms debounce', async () => {
    await page(
      `<input id=q aria-label=Find oninput="clearTimeout(window.t); t = setTimeout(() => (out.textContent = 'Found Wren'), 250)">`,
      '<p id=out></p>',
    );
    expect((await server.call('browser_type', { target: '#q', text: 'wr' })).$text).toContain('Found Wren');
  });

  it('the option that an arrow key made active', async () => {
    await page(
      `<input id=q role=combobox aria-label=Port aria-expanded=true onkeydown="this.setAttribute('aria-activedescendant', 'a')">`,
      '<ul role=listbox><li role=option id=a>Oslo<li role=option>Lima</ul>',
    );
    await click('#q');
    expect((await server.call('browser_press_key', { key: 'ArrowDown' })).$text).toMatch(/Oslo.*active/);
  });

  it('no changes_truncated when nothing was left out', async () => {
    await page(
      `<button id=go onclick="out.firstChild.data = 'b'; out.textContent = 'c'">Go</button>`,
      '<p id=out>a</p>',
    );
    const reply = await click('#go');
    expect([reply.changes_truncated, reply.$text]).toEqual([undefined, expect.stringContaining('+ "c"')]);
  });

  it('a new frame with its content', async () => {
    await page(
      `<button id=go onclick="slot.innerHTML = '<iframe src=/tides></iframe>'">Go</button>`,
      '<p id=slot></p>',
    );
    expect((await click('#go')).$text).toContain('High water at noon');
  });
});

it('a click reports the page that it loaded in the other frame', async () => {
  const outline = (await server.call('browser_navigate', { url: site.url('/frameset') })).$text;
  expect(outline).toContain('Pick a topic');
  expect(withoutRefs((await click(refOf(outline, 'link "Tides"'))).$text)).toContain('High water at noon');
});

it('keeps the status of a page that embeds documents, and waits for none that has come', async () => {
  const url = site.page('<object data=/tides type=text/html></object><embed src=/start type=text/html>');
  expect({ ...(await server.call('browser_navigate', { url })) }).toEqual({ url, title: '', status: 200 });
});

it('gives the status of the page that shows, not of its revalidation', async () => {
  await server.call('browser_navigate', { url: site.url('/kept') });
  expect((await server.call('browser_reload')).status).toBe(200);
  expect(site.requests.findLast(({ url }) => url === '/kept').headers['if-none-match']).toBe('"1"');
});

it('says that a page is a challenge, with the ways on', async () => {
  const reply = await server.call('browser_navigate', { url: site.url('/challenge') });
  expect(reply).toMatchObject({ status: 403, blocked: expect.stringMatching(/Cloudflare.*tor_new_circuit/) });
});
