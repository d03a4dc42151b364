import { describe, expect, it } from 'vitest';
import { sends, useSite, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';
import { DOT, PROSE, useReaders } from '../../page/reading/readers.js';

const BERTH = `<!doctype html><p>Berth 12 is free</p><a href=/map>Map</a><table><tr><td>12<td>free</table>
  <button onclick="this.textContent='Booked'">Book</button>`;
const { server, show, evaluate, text, markdown, tables } = useReaders({ '/berth': BERTH });
const other = useSite({
  '/berth': BERTH,
  '/dot.gif': sends(Buffer.from(DOT.split(',')[1], 'base64'), { 'Content-Type': 'image/gif' }),
  '/missing': sends('', {}, 404),
  '/signs.css': sends('p::before{content:"+ "}', { 'Content-Type': 'text/css' }),
});

/** The first document is sent only once the second has been parsed. */
let sendFirst: () => void;
const secondParsed = new Promise<void>((resolve) => (sendFirst = resolve));
const outOfOrder = useSite({
  '/first': (request, response) => secondParsed.then(() => sends('<p>Arrivals')(request, response)),
  '/second': '<p>Departures</p><script src=/parsed></script>',
  '/parsed': (_request, response) => response.end(sendFirst),
});

describe('documents inside a page', () => {
  it('waits for text in a frame of another site', async () => {
    await show(`<h1>Checkout</h1><iframe src="${other.url('/berth')}"></iframe>`);
    await server.call('browser_wait_for', { text: 'Berth 12' });
    expect((await server.fail('browser_wait_for', { text_gone: 'Berth 12', timeout: 0.2 })).code).toBe('timeout');
  });

  it('reads the page in an <object>, and not its fallback text', async () => {
    const outline = await show(
      '<object data=/berth type=text/html width=500 height=200>Your browser is too old</object>',
    );
    expect(outline).toContain('"Berth 12 is free"');
    expect(outline + (await text())).not.toContain('too old');
    await server.call('browser_wait_for', { text: 'Berth 12' });
  });

  it.each(['iframe src', 'object data', 'embed src'])('every reader reads <%s> of another site', async (start) => {
    const outline = await show(`<h1>Portal</h1><${start}="${other.url('/berth')}" type=text/html title=Pier>`);
    const frame = refOf(outline, 'iframe "Pier"');
    expect(outline).toContain('\n  "Berth 12 is free"');
    expect(await text()).toContain(`Portal\n\n⟦frame ${frame}: Pier⟧\nBerth 12 is free`);
    expect(await markdown()).toContain(`⟦frame ${frame}: Pier⟧\nBerth 12 is free`);
    expect(await tables()).toMatchObject([{ frame, rows: [['12', 'free']] }]);
    expect((await server.call('browser_extract_links')).links).toMatchObject([{ frame, href: other.url('/map') }]);
  });

  it('gives each <object> its own document, whichever arrives first', async () => {
    const outline = await show(
      `<object title=In data="${outOfOrder.url('/first')}"></object><embed title=Out src="${outOfOrder.url('/second')}">`,
    );
    expect(withoutRefs(outline)).toBe('iframe "In"\n  "Arrivals"\niframe "Out"\n  "Departures"');
  });

  it('reads an <object> beside ones that hold a picture or nothing', async () => {
    const object = (title: string, path: string) => `<object title=${title} data="${other.url(path)}"></object>`;
    const outline = await show(object('Logo', '/dot.gif') + object('Gone', '/missing') + object('Pier', '/berth'));
    expect(withoutRefs(outline)).toMatch(/^embed "Logo"\nembed "Gone"\niframe "Pier"\n {2}"Berth 12 is free"/);
  });

  it.each(['open', 'closed'])('reads and operates an <object> in a shadow root that is %s', async (mode) => {
    const object = `<object title=Pier data="${other.url('/berth')}" width=500 height=300></object>`;
    const outline = await show(`<div><template shadowrootmode=${mode}>${object}</template></div>`);
    await server.call('browser_click', { target: refOf(outline, 'button "Book"') });
    expect(await text()).toContain('Booked');
  });

  it('follows an <object> to its next document, and to none', async () => {
    await show(`<object title=Pier data="${other.url('/berth')}">Closed for the night</object>`);
    await evaluate(`document.querySelector('object').data = '${other.page('<p>Berth 13 is free')}'`);
    await server.call('browser_wait_for', { text: 'Berth 13' });
    await evaluate(`document.querySelector('object').data = '${other.url('/missing')}'`);
    await server.call('browser_wait_for', { text: 'Closed for the night' });
    expect((await server.call('browser_snapshot')).$text).toBe('"Closed for the night"');
  });

  it.each(['iframe src', 'object data'])('operates <%s> on a page that was gone back to', async (start) => {
    await show(`<${start}="${other.url('/berth')}" width=500 height=300>`);
    await show('<p>Elsewhere');
    const { $text } = await server.call('browser_navigate_back');
    await server.call('browser_click', { target: refOf($text, 'button "Book"') });
    expect(await text()).toContain('Booked');
  });

  it('does not take the text of a frame that nobody can see as shown', async () => {
    expect(await show('<iframe src=/berth style="opacity:0"></iframe>')).toContain('"Berth 12 is free" [unseen]');
    expect(await text()).toContain('⟦unseen: Berth 12 is free');
    await server.call('browser_wait_for', { text_gone: 'Berth 12' });
  });

  it("reads the text that another site's style sheet or a shadow root's own draws", async () => {
    expect(await show(`<link rel=stylesheet href="${other.url('/signs.css')}"><p>Added`)).toBe('"+ Added"');
    await show(
      '<div><template shadowrootmode=open><style>td::before{content:"$"}</style><table><td>5</table></template></div>',
    );
    expect((await tables())[0].rows).toEqual([['$5']]);
  });

  it('says which frames it did not read', async () => {
    const outline = await show(`<article>${PROSE}</article><iframe src="https://no-such-site.test/"></iframe>`);
    const ref = refOf(outline, 'iframe');
    expect(await text()).toContain(`⟦frame ${ref} left out, failed to load⟧`);
    expect((await server.call('browser_extract_tables')).frames_left_out).toEqual([{ ref, reason: 'failed to load' }]);
    expect((await server.call('browser_extract_readable')).note).toMatch(/^Left out: 1 frame\./);
  });
});
