import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sends, useBrowsing, useSite, withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';

const { server, site, show, evaluate } = useBrowsing({
  '/done': '<title>Done</title><h1>Thanks</h1>',
  '/slow': (_request, response) => setTimeout(() => response.end('Late answer'), 700),
  '/r.csv': sends('a,b', { 'Content-Type': 'text/csv', 'Content-Disposition': 'attachment' }),
});
const other = useSite();
const click = (target, more = {}) => server.call('browser_click', { target, ...more });
const LOG = '<script>var log = []</script>';

describe('refs', () => {
  it('last through several actions and snapshots', async () => {
    const outline = await show(
      '<form action=/done><input name=a aria-label=A value=old><input name=b aria-label=B><button>Send</button></form>',
    );
    await server.call('browser_type', { target: refOf(outline, 'textbox "A"'), text: 'one' });
    await server.call('browser_type', { target: `[ref=${refOf(outline, 'textbox "B"')}]`, text: 2 });
    expect(refOf((await server.call('browser_snapshot')).$text, 'button "Send"')).toBe(refOf(outline, 'button "Send"'));
    const sent = await click(refOf(outline, 'button "Send"'));
    expect(sent).toMatchObject({ navigated: true, url: site.url('/done?a=one&b=2'), title: 'Done', status: 200 });
    expect(withoutRefs(sent.$text)).toBe('heading "Thanks" [level=1]');
  });

  it('go stale with their element or their page, and then click nothing', async () => {
    const page = `<button onclick="document.title='clicked'">One</button><button onclick="document.title='clicked'">Two</button>`;
    const outline = await show(page);
    await evaluate('document.querySelector("button").remove()');
    expect(await server.fail('browser_click', { target: refOf(outline, 'button "One"') })).toMatchObject({
      code: 'stale_ref',
      error: expect.stringContaining('browser_snapshot'),
    });
    await show(page);
    expect((await server.fail('browser_click', { target: refOf(outline, 'button "Two"') })).code).toBe('stale_ref');
    expect((await server.call('browser_title')).title).toBe('');
  });
});

describe('the pointer', () => {
  it('waits for an element to appear and be enabled', async () => {
    await show(`<script>setTimeout(() => { document.body.innerHTML = '<button disabled onclick="this.remove()">Soon</button>';
      setTimeout(() => document.querySelector('button').disabled = false, 300) }, 300)</script><body>`);
    expect(withoutRefs((await click('button')).$text)).toBe('- button "Soon"');
  });

  it('names what covers an element', async () => {
    await show(`<button onclick="document.title='hit'">Buy</button><script>setTimeout(() => document.body.insertAdjacentHTML('beforeend',
      '<div id=banner style="position:fixed;inset:0;background:#fff"><span>We use cookies</span></div>'), 500)</script>`);
    expect(await server.call('browser_wait_for', { text: 'We use cookies' })).toMatchObject({ waited: 'text' });
    expect((await server.call('browser_snapshot')).$text).toContain('"We use cookies"');
    const { code, error } = await server.fail('browser_click', { target: 'button' });
    expect([code, withoutRefs(error)]).toEqual([
      'element_covered',
      expect.stringContaining('button "Buy" is covered by div#banner "We use cookies"'),
    ]);
    expect((await server.call('browser_title')).title).toBe('');
  });

  it('sends trusted double, right and modified clicks', async () => {
    await show(`${LOG}<p id=p>Target</p><script>for (const type of ['click', 'dblclick', 'contextmenu'])
      p.addEventListener(type, (e) => log.push([type, e.isTrusted, e.shiftKey, e.altKey].join()))</script>`);
    await click('#p', { button: 'right' });
    await click('#p', { modifiers: ['shift', 'ALT'] });
    expect(await evaluate('log.splice(0)')).toEqual(['contextmenu,true,false,false', 'click,true,true,true']);
    await click('#p', { double: true });
    expect(await evaluate('log')).toContain('dblclick,true,false,false');
  });

  it('waits for the requests that a click sets off, and counts errors', async () => {
    await show(
      `<button onclick="fetch('/slow').then((r) => r.text()).then((t) => { o.textContent = t; console.error(1) })">Load</button><p id=o>Empty</p>`,
    );
    const reply = await click('button');
    expect([reply.$text, reply.console_errors]).toEqual(['+ "Late answer"\n- "Empty"', 1]);
  });

  it('reports a change far from the target on a large page', async () => {
    await show(
      `<div><button onclick="far.innerHTML='<a href=#>New</a>'">Go</button></div>${'<p>filler'.repeat(3000)}<div id=far></div>`,
    );
    expect(withoutRefs((await click('button')).$text)).toBe('+ link "New"');
  });

  it('reports a new tab, a download and a failed navigation', async () => {
    await show(
      '<a id=t target=_blank href=/done>Tab</a> <a id=d href=/r.csv>File</a> <a id=m href="mailto:a@b.test">Mail</a> <a id=x href="https://nowhere.test:PORT/">Gone</a>'.replace(
        'PORT',
        new URL(site.origin).port,
      ),
    );
    expect((await click('#t')).new_tabs).toEqual([{ index: 1, url: site.url('/done') }]);
    await server.call('browser_tabs', { action: 'close', index: 1 });
    expect((await click('#d')).downloads).toMatchObject([{ name: 'r.csv', url: site.url('/r.csv') }]);
    expect((await click('#x')).navigation_error.code).toBe('host_not_found');
  });

  it('hovers', async () => {
    await show(
      '<style>a { display: none } div:hover a { display: inline }</style><div style="margin:200px">Menu <a href=#>Item</a></div>',
    );
    expect(withoutRefs((await server.call('browser_hover', { target: 'div' })).$text)).toBe('+ link "Item"');
  });

  it.each([
    [
      'HTML drag and drop',
      `<p id=a draggable=true ondragstart="event.dataTransfer.setData('text', 'moved')">A</p>
      <p id=b ondragover="event.preventDefault()" ondrop="this.textContent = event.dataTransfer.getData('text')">B</p>`,
    ],
    [
      'pointer events',
      `<p id=a onpointerdown="window.held = true">A</p><p id=b onpointerup="if (held) this.textContent = 'moved'">B</p>`,
    ],
  ])('drags by %s', async (_kind, html) => {
    await show(html);
    expect((await server.call('browser_drag', { start: '#a', end: '#b' })).$text).toMatch(/^\+ (clickable )?"moved"/m);
  });

  it('scrolls the window or a pane, and reports what that loads', async () => {
    await show(
      `<div id=pane style="height:50px;overflow:auto"><p id=in style="height:500px"></div><div style="height:5000px"></div><script>onscroll = () => document.body.append('More')</script>`,
    );
    const scrolled = await server.call('browser_scroll', { delta_y: 300 });
    expect([scrolled.scrollX, scrolled.scrollY, scrolled.$text]).toEqual([0, 300, '+ "More"']);
    await server.call('browser_scroll', { delta_y: 40, target: '#in' });
    expect(await evaluate('pane.scrollTop')).toBe(40);
  });
});

describe('the keyboard', () => {
  it.each([
    ['<input id=f type=email value=a@b>', 'f.value'],
    ['<textarea id=f>a@b</textarea>', 'f.value'],
    ['<div id=f contenteditable>a@b</div>', 'f.textContent'],
  ])('replaces, appends and clears in %s', async (html, read) => {
    await show(html);
    for (const [args, expected] of [
      [{ text: '.c', append: true }, 'a@b.c'],
      [{ text: 'New', slowly: true }, 'New'],
      [{ text: '' }, ''],
    ]) {
      await server.call('browser_type', { target: '#f', ...args });
      expect(await evaluate(read)).toBe(expected);
    }
  });

  it('appends when it fills a form too', async () => {
    await show('<input id=f value=Mill>');
    await server.call('browser_fill_form', { fields: [{ selector: '#f', value: ' Lane' }], append: true });
    expect(await evaluate('f.value')).toBe('Mill Lane');
  });

  it('types any text as text', async () => {
    await show('<textarea id=f></textarea><input>');
    for (const text of ['a\tb\nc \ue009v 👩‍👩‍👧 "é" <b>', 'long '.repeat(500)]) {
      await server.call('browser_type', { target: '#f', text });
      expect(await evaluate('f.value')).toBe(text);
    }
  });

  it('submits with Enter, and refuses what is no text field', async () => {
    await show('<form action=/done><input name=q></form><h1>Title</h1>');
    expect((await server.fail('browser_type', { target: 'h1', text: 'x' })).code).toBe('element_not_editable');
    expect(await server.call('browser_type', { target: 'input', text: 'tor', submit: true })).toMatchObject({
      typed: 'tor',
      submit: true,
      url: site.url('/done?q=tor'),
    });
  });

  it('takes Selenium names, DOM names and chords, but never pastes', async () => {
    await show(`${LOG}<input id=f onkeydown="log.push(event.key)"><input aria-label=Next>`);
    await server.call('browser_type', { target: '#f', text: 'abc' });
    for (const key of ['ARROW_LEFT', 'ArrowRight', 'Control+A', 'x', '+', 'BACK_SPACE', 'Shift+y'])
      await server.call('browser_press_key', { key });
    expect(await evaluate('return [f.value, log.slice(3, 5)]')).toEqual(['xY', ['ArrowLeft', 'ArrowRight']]);
    expect(withoutRefs((await server.call('browser_press_key', { key: 'Tab' })).focused)).toBe('textbox "Next"');
    expect((await server.fail('browser_press_key', { key: 'Entr' })).error).toContain('Did you mean Enter?');
    for (const key of ['Control+V', 'Meta+Shift+v', 'Shift+Insert'])
      expect((await server.fail('browser_press_key', { key })).code).toBe('clipboard_refused');
  });

  it('follows the focus into a cross-origin frame', async () => {
    const outline = await show(`<iframe src="${other.page('<input aria-label=In>')}"></iframe>`);
    await server.call('browser_type', { target: refOf(outline, 'textbox "In"'), text: 'a' });
    expect(withoutRefs((await server.call('browser_press_key', { key: 'b' })).$text)).toBe(
      '+ textbox "In" [value="ab"]',
    );
  });
});

describe('forms', () => {
  const FORM = `<form id=f action=/done><input name=t value=old><input name=c type=checkbox checked><input name=r type=radio value=1>
    <select name=s><option value=a>Ant<option value=b>Bee</select><input name=d type=date><button>Go</button></form>`;

  it('fills each kind of field, and says what it skipped', async () => {
    await show(FORM);
    const fields = Object.entries({ t: 'new', c: 'false', r: true, s: 'Bee', d: '2031-02-03' }).map(
      ([name, value]) => ({ selector: `[name=${name}]`, value }),
    );
    const bad = [
      { selector: '[name=s]', value: 'Cow' },
      { selector: '[name=d]', value: '3 Feb' },
      { selector: '#none', value: '' },
    ];
    const reply = await server.call('browser_fill_form', { fields: [...fields, ...bad], submit: true });
    expect(reply.filled).toEqual(fields.map(({ selector }) => selector));
    expect(reply.skipped.map(({ reason }) => reason)).toEqual(
      [/"Ant", "Bee"/, /2025-01-31/, /Nothing matches/].map((pattern) => expect.stringMatching(pattern)),
    );
    expect(reply.navigated).toBeUndefined();
    expect((await server.call('browser_fill_form', { fields: fields.slice(0, 1), submit: true })).url).toBe(
      site.url('/done?t=new&r=1&s=b&d=2031-02-03'),
    );
  });

  it('selects exactly the given options', async () => {
    await show(
      `${LOG}<select id=s multiple onchange="log.push(1)"><option selected>A<option value=2>B<option>C</select>`,
    );
    expect((await server.call('browser_select_option', { target: '#s', values: ['2', 'C'] })).selected).toEqual([
      '2',
      'C',
    ]);
    expect((await server.fail('browser_select_option', { target: '#s', values: ['A', 'Z'] })).code).toBe(
      'option_not_found',
    );
    expect(await evaluate('return [[...s.selectedOptions].map((o) => o.text), log]')).toEqual([['B', 'C'], [1]]);
  });

  it.each(['#styled', '#file'])('uploads through %s with no native picker', async (target) => {
    writeFileSync(join(server.outputDir, 'ü b.txt'), 'content ü');
    await show(`<form method=post action=/done enctype=multipart/form-data><input id=file name=f type=file style="display:none" onchange="form.submit()">
      <button id=styled type=button onclick="file.click()">Attach</button></form>`);
    expect((await click('#styled')).file_chooser).toContain('browser_file_upload');
    expect((await server.fail('browser_file_upload', { target, paths: ['ü b.txt', 'ü b.txt'] })).error).toContain(
      'one file',
    );
    const reply = await server.call('browser_file_upload', { target, paths: ['ü b.txt'] });
    expect(reply).toMatchObject({ uploaded: [join(server.outputDir, 'ü b.txt')], title: 'Done' });
    expect(site.requests.at(-1).body).toMatch(/filename="ü b.txt"[^]*\r\n\r\ncontent ü\r\n/);
  });
});

describe('dialogs', () => {
  const answer = (args) => server.call('browser_handle_dialog', args);

  it('come back at once and are answered in turn', async () => {
    await show(
      `<button onclick="this.textContent = [confirm('One?'), confirm('Two?'), prompt('Name?', 'x')]">Ask</button>`,
    );
    expect((await click('button')).dialog).toEqual({ type: 'confirm', text: 'One?' });
    expect(await server.fail('browser_snapshot')).toMatchObject({ code: 'dialog_open', dialog: { text: 'One?' } });
    expect((await server.call('browser_tabs', { action: 'list' })).tabs[0].dialog).toBe('confirm');
    expect(await answer({ accept: true })).toMatchObject({ text: 'One?', action: 'accept', dialog: { text: 'Two?' } });
    expect(await answer({ accept: false })).toMatchObject({
      action: 'dismiss',
      dialog: { type: 'prompt', default_value: 'x' },
    });
    expect(withoutRefs((await answer({ accept: true, prompt_text: 'Ada' })).$text)).toBe('+ button "true,false,Ada"');
    expect((await server.fail('browser_handle_dialog', { accept: true })).code).toBe('no_dialog');
  });

  it('are reported while a page loads', async () => {
    const opened = await server.call('browser_navigate', {
      url: site.page('<script>alert(1)</script><p onmouseup="alert(2)">After</p>'),
    });
    expect(opened.dialog).toEqual({ type: 'alert', text: '1' });
    expect(withoutRefs((await answer({ accept: true })).$text)).toBe('clickable "After"');
    expect((await click('p')).dialog.text).toBe('2');
    expect(await answer({ accept: true })).toEqual({ text: '2', action: 'accept' });
  });

  it('are reported on leaving an edited page', async () => {
    await show('<title>Draft</title><input><script>onbeforeunload = (event) => event.preventDefault()</script>');
    await server.call('browser_type', { target: 'input', text: 'x' });
    const leave = async () =>
      expect((await server.call('browser_navigate', { url: site.url('/done') })).dialog.type).toBe('beforeunload');
    await leave();
    await answer({ accept: false });
    expect((await server.call('browser_title')).title).toBe('Draft');
    await click('input');
    await leave();
    expect(await answer({ accept: true })).toMatchObject({ navigated: true, title: 'Done' });
  });
});

describe('scripts', () => {
  it.each([
    ['return 1 + 1', 2],
    ['document.title;', 'T'],
    ['() => window.own', 7],
    ['async function () { return await 3 }', 3],
    ['(() => 4)()', 4],
    ['const a = {}; a.a = a; return a // note', { a: '[circular]' }],
    [
      'return [new Set([1]), 2n, undefined, NaN, new Date(0), document.body]',
      [[1], '2', null, 'NaN', '1970-01-01T00:00:00.000Z', { tag: 'body', text: '' }],
    ],
    ['const nothing = 1', null],
  ])('evaluates %s', async (script, expected) => {
    await show('<title>T</title><script>var own = 7</script>');
    expect(await evaluate(script)).toEqual(expected);
  });

  it('passes an element and a callback, and reports errors and silence', async () => {
    const outline = await show('<button id=b>Go</button>');
    const script = 'const [element, done] = arguments; setTimeout(() => done(element.id), 10)';
    expect(
      (await server.call('browser_evaluate_async', { script, selector: refOf(outline, 'button "Go"') })).result,
    ).toBe('b');
    expect(await server.fail('browser_evaluate', { script: 'throw new TypeError("no")' })).toMatchObject({
      code: 'script_error',
      error: expect.stringContaining('TypeError: no'),
    });
    expect((await server.fail('browser_evaluate', { script: 'return (' })).error).toContain('SyntaxError');
    expect((await server.fail('browser_evaluate_async', { script: '', timeout: 0.2 })).code).toBe('timeout');
  });

  it('pages a result that is too long', async () => {
    const script = 'return Array.from({length: 12000}, (_, n) => n)';
    const first = await server.call('browser_evaluate', { script });
    const second = await server.call('browser_evaluate', { script, offset: first.next_offset });
    expect([first.truncated, second.truncated, JSON.parse(first.$text + second.$text).length]).toEqual([
      true,
      false,
      12_000,
    ]);
  });

  it('waits for text to go and elements to come, and for no more than asked', async () => {
    await show('<p id=p>Loading</p><script>setTimeout(() => p.outerHTML = "<hr hidden>", 400)</script>');
    expect((await server.call('browser_wait_for', { text_gone: 'Loading' })).waited).toBe('text_gone');
    expect(await evaluate('document.querySelector("p")')).toBeNull();
    expect((await server.call('browser_wait_for', { selector: 'hr' })).waited).toBe('selector');
    expect((await server.fail('browser_wait_for', { text: 'Never', timeout: 0.2 })).code).toBe('timeout');
    expect((await server.fail('browser_wait_for', { text: 'a', time_s: 1 })).code).toBe('invalid_argument');
  });
});
