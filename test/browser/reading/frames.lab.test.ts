import { describe, expect, it } from 'vitest';
import { sends, useSite } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';
import { PROSE, useReaders } from '../../page/reading/readers.js';

const BERTH = `<!doctype html><p>Berth 12 is free</p><a href=/map>Map</a><table><tr><td>12<td>free</table>
  <button onclick="this.textContent='Booked'">Book</button>`;
const { server, show, text, markdown, tables } = useReaders({ '/berth': BERTH });
const other = useSite({
  '/berth': BERTH,
  '/signs.css': sends('p::before{content:"+ "}', { 'Content-Type': 'text/css' }),
});

describe('documents inside a page', () => {
  it('wait-for-text-in-frame', async () => {
    await show(`<h1>Checkout</h1><iframe src="${other.url('/berth')}"></iframe>`);
    await server.call('browser_wait_for', { text: 'Berth 12' });
    expect((await server.fail('browser_wait_for', { text_gone: 'Berth 12', timeout: 0.2 })).code).toBe('timeout');
  });

  it('object-holds-page', async () => {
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
