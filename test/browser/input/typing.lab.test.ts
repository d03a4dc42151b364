import { describe, expect, it } from 'vitest';
import { useBrowsing } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, show, evaluate } = useBrowsing({ '/done': '<p>Thank you</p>' });
const type = (target, text, more = {}) => server.call('browser_type', { target, text, ...more });
const remarksIn = ({ holds, note }) => ({ holds, note });
const NONE = { holds: undefined, note: undefined };

/** Keeps its own text, draws only its last three lines, and undoes any other change of its DOM. */
const MODEL_EDITOR = `<div id=ed contenteditable style="white-space:pre-wrap;min-height:3em"></div><script>
  var model = 'old', all = false;
  const watcher = new MutationObserver(draw);
  function draw() { ed.textContent = model.split('\\n').slice(-3).join('\\n'); getSelection().selectAllChildren(ed); getSelection().collapseToEnd(); watcher.takeRecords() }
  function add(event, text) { event.preventDefault(); model = (all ? '' : model) + text; all = false; draw() }
  watcher.observe(ed, { childList: true, characterData: true, subtree: true });
  ed.onkeydown = (e) => { if (e.key === 'a' && (e.ctrlKey || e.metaKey)) all = true; if (/End|Arrow/.test(e.key)) all = false };
  ed.onbeforeinput = (e) => add(e, e.data ?? '');
  ed.onpaste = (e) => add(e, e.clipboardData.getData('text/plain'));
  ed.oncopy = (e) => { e.preventDefault(); e.clipboardData.setData('text/plain', all ? model : '') };
  draw();
</script>`;

describe('editors', () => {
  it('type: line breaks are lost in an editor with its own model', async () => {
    await show(MODEL_EDITOR);
    for (const text of ['one\ntwo', 'word', 'A line of the log.\n'.repeat(200), '']) {
      expect(remarksIn(await type('#ed', text))).toEqual(NONE);
      expect(await evaluate('model')).toBe(text);
    }
    await type('#ed', 'one');
    await type('#ed', '\r\ntwo', { append: true });
    expect(await evaluate('model')).toBe('one\ntwo');
  });

  it('type: adds instead of replacing where a small textarea stands in for the editor', async () => {
    await show(`<div id=editor><pre id=view>old</pre><textarea id=keys style="width:8px;height:14px"></textarea></div><script>
      let all = false;
      keys.onkeydown = (e) => { if ((e.ctrlKey || e.metaKey) && e.key === 'a') { all = true; e.preventDefault() } };
      keys.oninput = () => { view.textContent = (all ? '' : view.textContent) + keys.value; keys.value = ''; all = false };
    </script>`);
    expect(remarksIn(await type('#editor', 'new'))).toEqual(NONE);
    expect(await evaluate('view.textContent')).toBe('new');
    await evaluate('void (keys.oninput = () => (keys.value = ""))');
    expect((await type('#keys', 'newer')).note).toContain('could not be read back');
  });

  it('type: code is garbled by an editor that closes brackets as they are typed', async () => {
    await show(
      `<textarea id=code oninput="if (event.data === '{') this.setRangeText('}', selectionStart, selectionStart, 'start')"></textarea>`,
    );
    for (const text of ['if (a) {\n  b();\n}', 'x = {a}']) {
      expect(remarksIn(await type('#code', text))).toEqual(NONE);
      expect(await evaluate('code.value')).toBe(text);
    }
  });

  it('types into a frame in design mode, by its ref or by the frame', async () => {
    const outline = await show(`<iframe id=f title=Message></iframe><script>onload = () => {
      const inner = f.contentDocument; inner.open(); inner.write('<body>Old</body>'); inner.close(); inner.designMode = 'on' }</script>`);
    for (const [target, text] of [
      [refOf(outline, 'textbox'), 'Hello forum'],
      ['#f', 'Two\nlines'],
    ]) {
      expect(remarksIn(await type(target, text))).toEqual(NONE);
      expect(await evaluate('f.contentDocument.body.innerText.trim().replace(/\\n+/g, "\\n")')).toBe(text);
    }
  });

  it('replaces only the passage of an editor that is the target', async () => {
    await show('<div id=ed contenteditable><p>First</p><p>Second</p></div>');
    expect(remarksIn(await type('text=Second', 'Last'))).toEqual(NONE);
    expect(await evaluate('[...ed.children].map((p) => p.textContent)')).toEqual(['First', 'Last']);
  });
});

describe('reading back', () => {
  it('does not submit a text that maxlength has cut', async () => {
    await show('<form action=/done><input id=code name=code maxlength=8></form>');
    const typed = await type('#code', 'ABCD-1234-WXYZ', { submit: true });
    expect(typed).toMatchObject({
      submit: false,
      holds: 'ABCD-123',
      note: expect.stringMatching(/only 8 .* not pressed/),
    });
    const filled = await server.call('browser_fill_form', {
      fields: [{ selector: '#code', value: '123456789' }],
      submit: true,
    });
    expect(filled).toMatchObject({
      differing: [{ selector: '#code', holds: '12345678' }],
      note: expect.stringContaining('not pressed'),
    });
    expect(await evaluate('location.pathname')).not.toBe('/done');
  });

  it('says that maxlength has cut a long text', async () => {
    await show('<textarea id=m maxlength=500></textarea>');
    expect((await type('#m', 'The ferry leaves at dawn. '.repeat(30))).note).toBe(
      'The field takes only 500 characters.',
    );
  });

  it('says what a mask made of the text, and submits since nothing was lost', async () => {
    await show(`<form action=/done><input name=n oninput="value = value.replace(/^(\\d{3})(\\d)/, '$1-$2')"></form>`);
    const reply = await type('input', '555123', { submit: true });
    expect(reply).toMatchObject({ holds: '555-123', submit: true, url: expect.stringContaining('n=555-123') });
  });

  it('never shows what a password field kept', async () => {
    await show('<form action=/done><input type=password maxlength=6></form>');
    const reply = await type('input', 'canary-bird', { submit: true });
    expect(reply).toMatchObject({ typed: '[hidden]', holds: '[hidden]', submit: false });
    expect(JSON.stringify(reply.$raw)).not.toContain('canary');
  });

  it('follows a code through a row of boxes, and a field that the page swaps on focus', async () => {
    await show(`<p oninput="event.target.nextElementSibling?.focus()">${'<input maxlength=1>'.repeat(4)}</p>
      <input id=plain onfocus="const rich = document.createElement('input'); rich.id = 'rich'; this.replaceWith(rich); rich.focus()">`);
    expect(remarksIn(await type('input', '4711'))).toEqual(NONE);
    expect(remarksIn(await type('#plain', 'tides'))).toEqual(NONE);
    expect(await evaluate('rich.value')).toBe('tides');
  });

  it('says when Enter only broke the line', async () => {
    await show('<form action=/done><textarea></textarea></form>');
    expect((await type('textarea', 'Hello', { submit: true })).note).toContain('only added a line break');
  });
});

describe('fields that resist', () => {
  it('names the editor that stands in for a hidden field', async () => {
    await show('<textarea hidden></textarea><div><div contenteditable=true aria-label=Body></div></div>');
    expect((await server.fail('browser_type', { target: 'textarea', text: 'x' })).error).toMatch(
      /show textbox "Body".* in its place/,
    );
  });

  it('type: refuses a field that is read-only only until it has the focus', async () => {
    await show('<input id=q readonly onfocus="readOnly = false" onblur="readOnly = true">');
    await type('#q', 'fig');
    expect(await evaluate('q.value')).toBe('fig');
  });

  it('type: a read-only picker is answered with "Choose another field", not with a click', async () => {
    await show('<input id=day readonly value=kept>');
    expect((await server.fail('browser_type', { target: '#day', text: '2026-03-15' })).error).toMatch(
      /read-only.*click it/,
    );
    expect(await evaluate('day.value')).toBe('kept');
  });

  it('fill_form: an ARIA slider is refused with advice that cannot set it', async () => {
    await show(`<div id=level role=slider tabindex=0 aria-valuemax=20 aria-valuenow=0 style="height:20px"
      onkeydown="ariaValueNow = +ariaValueNow + ({ ArrowUp: 2, ArrowDown: -2 }[event.key] ?? 0)"></div>`);
    const fields = ['14', '21', '5', '4'].map((value) => ({ selector: '#level', value }));
    const { skipped } = await server.call('browser_fill_form', { fields });
    expect(skipped.map(({ reason }) => reason)).toEqual([
      expect.stringContaining('from 0 to 20'),
      expect.stringMatching(/stands at [46], not 5/),
    ]);
    expect(await evaluate('level.ariaValueNow')).toBe('4');
  });
});
