import { describe, expect, it } from 'vitest';
import { useBrowsing, useSite, withoutRefs } from '../../harness/browsing.js';

const { server, show, evaluate } = useBrowsing();
const other = useSite();
const click = (target) => server.call('browser_click', { target });
const RECORDER = `<script>var hits = []; addEventListener('click', (e) => hits.push(e.target.closest('[id]').id))</script>`;

describe('text= targets', () => {
  it('reach what has no ref, and prefer the whole text that can be seen', async () => {
    await show(`${RECORDER}<p id=p>Or <a id=a>Get the
      file</a> from the north pier office</p><ul><li id=li><b>North</b>&nbsp;pier</ul>
      <p hidden>North pier</p><p style="opacity:0">North pier</p><div style="height:0;overflow:hidden"><p>North pier</div>
      <table><tr><td id=one>1<td id=twelve>12</table><button id=x aria-label=Close>×</button><p>Close the door</p>
      <input id=go type=submit value=Send><p id=caps style="text-transform:uppercase">Tides</p>`);
    for (const text of ['Get the file', 'North pier', 'pier office', '1', '"12"', 'Close', 'Send', 'TIDES'])
      await click(`text=${text}`);
    expect(await evaluate('hits')).toEqual(['a', 'li', 'p', 'one', 'twelve', 'x', 'go', 'caps']);
    const { skipped } = await server.call('browser_fill_form', {
      fields: ['text=', 'text="pier office"'].map((selector) => ({ selector, value: 'x' })),
    });
    expect(skipped.map(({ reason }) => reason)).toEqual(
      [/needs the text/, /Nothing matches/].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('reach into frames and shadow roots, and from a label to its field', async () => {
    const done = `onclick="this.textContent = 'Done'"`;
    await show(`<label><span>Port</span> <input id=f></label><iframe src="${other.page(`<p ${done}>Framed</p>`)}"></iframe>
      <x-a><template shadowrootmode=closed><p ${done}>Shaded</p></template></x-a>`);
    expect((await click('text=Framed')).$text).toContain('"Done"');
    expect((await click('text=Shaded')).$text).toContain('"Done"');
    await server.call('browser_type', { target: 'text=Port', text: 'Oslo' });
    expect(await evaluate('f.value')).toBe('Oslo');
  });

  it('serve readers too', async () => {
    await show('<p>Wren</p><p>Merlin is <b>out</b></p><p>Wren</p>');
    expect((await server.call('browser_snapshot', { selector: 'text=Merlin' })).$text).not.toContain('Wren');
    expect((await server.call('browser_extract_text', { selector: 'text=Merlin' })).$text).toBe('Merlin is out');
    expect(await server.call('browser_find_selector', { selector: 'text=Wren' })).toMatchObject({
      count: 2,
      first: { tag: 'p' },
    });
  });

  it('do nothing when several match, and give a ref for each', async () => {
    await show(`${RECORDER}<table><tr><td>Wren<td><button id=w><i>Delete</i></button><tr><td>Merlin<td><button id=m>Delete</button></table>
      <iframe srcdoc="<p>Delete"></iframe>`);
    const { code, error } = await server.fail('browser_click', { target: 'text=Delete' });
    expect([code, withoutRefs(error)]).toEqual([
      'ambiguous_target',
      'Nothing was done: 3 elements match "text=Delete". Use the ref of one: ' +
        'button "Delete" in "Wren Delete"; button "Delete" in "Merlin Delete"; p "Delete".',
    ]);
    await click(/(e\d+)\] in "Merlin/.exec(error)[1]);
    expect(await evaluate('hits')).toEqual(['m']);
  });
});
