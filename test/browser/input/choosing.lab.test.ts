import { describe, expect, it } from 'vitest';
import { useBrowsing } from '../../harness/browsing.js';

const { server, site, show, evaluate } = useBrowsing({
  '/buy': '<p>Thank you</p>',
  '/ports': (_request, response) => setTimeout(() => response.end('Limerick,Lima'), 300),
});
const choose = (target, ...values) => server.call('browser_select_option', { target, values });
const fill = (selector, value, more = {}) =>
  server.call('browser_fill_form', { fields: [{ selector, value }], ...more });

describe('a <select>', () => {
  it("does not submit when a text is one option's value and another's label", async () => {
    await show(
      `<form action=/buy><select id=n name=n><option value=0>1<option value=1>2<option value=2>3</select><input name=who></form>`,
    );
    const order = (value) =>
      server.call('browser_fill_form', {
        fields: [
          { selector: '#n', value },
          { selector: 'input', value: 'x' },
        ],
        submit: true,
      });
    const doubted = await order('2');
    expect(doubted.differing[0].note).toMatch(/value of the option "3".*"label=2"/);
    expect(doubted.navigated).toBeUndefined();
    expect(await choose('#n', '1')).toMatchObject({ labels: ['2'], note: expect.stringContaining('label=1') });
    expect((await order('label=2')).url).toBe(site.url('/buy?n=1&who=x'));
  });

  it('matches labels whatever their spaces, and says when the page undoes a choice', async () => {
    await show(`<select id=s onchange="if (value === 'c') value = 'a'"><option value=a>None<option value=b>&nbsp;&nbsp;North&nbsp;pier
      <option value=c>Closed<option value=d>10&#x202f;000 kr</select>`);
    for (const [label, value] of [
      ['North pier', 'b'],
      ['10000  kr', 'd'],
    ]) {
      await choose('#s', label);
      expect(await evaluate('s.value')).toBe(value);
    }
    expect((await choose('#s', 'Closed')).note).toContain('changed the selection to ["None"]');
  });
});

describe('a custom combobox', () => {
  const BUTTON = `<div id=box role=combobox tabindex=0 aria-expanded=false aria-controls=list>None</div>
    <div id=list role=listbox hidden style="height:100px;overflow:auto"><div id=rows style="height:1200px;position:relative"></div></div><script>
    const open = (is) => { box.ariaExpanded = is; list.hidden = !is; draw() };
    function draw() {
      const first = Math.floor(list.scrollTop / 20);
      rows.innerHTML = [0, 1, 2, 3, 4].map((n) => '<div role=option style="position:absolute;top:' + (first + n) * 20 + 'px">Berth ' + (first + n) + '</div>').join('');
    }
    list.onscroll = draw; box.onclick = () => open(list.hidden); onkeydown = (e) => e.key === 'Escape' && open(false);
    list.onclick = (e) => { if (e.target.textContent !== 'Berth 3') box.textContent = e.target.textContent; open(false) };
  </script>`;

  it('is opened, scrolled and chosen from in one call', async () => {
    await show(BUTTON);
    expect((await choose('#box', 'Berth 41')).holds).toBe('Berth 41');
    expect((await fill('#box', 'berth 4')).skipped).toEqual([]);
    expect(await evaluate('box.textContent')).toBe('Berth 4');
    expect((await choose('#box', 'Berth 1', 'Berth 12')).note).toContain('does not show ["Berth 1"]');
  });

  it('is left closed and as it was when the option is missing or has no effect', async () => {
    await show(BUTTON);
    expect(await server.fail('browser_select_option', { target: '#box', values: ['Quay'] })).toMatchObject({
      code: 'option_not_found',
      error: expect.stringContaining('"Berth 0", "Berth 1"'),
    });
    expect(await evaluate('[box.textContent, list.hidden]')).toEqual(['None', true]);
    expect((await server.fail('browser_select_option', { target: '#box', values: ['Berth 3'] })).code).toBe(
      'not_changed',
    );
  });

  it('tells chosen options from the one that the arrow keys are on, and keeps what was chosen', async () => {
    const several = (draw) => `<div id=box role=combobox tabindex=0 aria-expanded=true aria-controls=list></div>
      <div id=list role=listbox aria-multiselectable=true><p role=option>Figs<p role=option>Tea<p role=option>Salt</div><script>
      var chosen = new Set(['Tea']); const draw = () => { ${draw} }; draw();
      list.onclick = ({ target: { innerText } }) => { chosen.delete(innerText) || chosen.add(innerText); draw() }</script>`;
    for (const draw of [
      `box.innerText = [...chosen].join(); list.firstChild.ariaSelected = true`,
      `box.innerText = chosen.size + ' kinds'; for (const p of list.children) p.ariaSelected = chosen.has(p.innerText)`,
    ]) {
      await show(several(draw));
      await choose('#box', 'Figs', 'Tea');
      expect(await evaluate('[...chosen].sort()')).toEqual(['Figs', 'Tea']);
    }
    expect((await fill('#box', 'Salt')).differing).toEqual([{ selector: '#box', holds: '3 kinds' }]);
  });

  it('is operated in place of the hidden list that it was made from', async () => {
    await show(`<div role=combobox onclick="list.hidden = !list.hidden"><select id=s hidden><option>Oslo<option>Lima</select><b id=face>Oslo</b>
      <p id=list role=option hidden onclick="s.value = face.innerText = 'Lima'">Lima</div>`);
    expect((await choose('#s', 'Lima')).holds).toBe('Lima');
    expect(await evaluate('face.innerText')).toBe('Lima');
  });

  it('is typed in when its options are fetched, and takes other text with a note', async () => {
    await show(`<p>Lima</p><input id=port role=combobox><ul id=list></ul><script>var chosen;
      port.oninput = () => port.value.length === 4 && fetch('/ports').then((r) => r.text()).then((names) =>
        list.innerHTML = names.split(',').map((name) => '<li>' + name).join(''));
      list.onclick = (e) => { chosen = port.value = e.target.textContent; list.innerHTML = '' }</script>`);
    expect((await fill('#port', 'Lima')).differing).toBeUndefined();
    expect(await evaluate('chosen')).toBe('Lima');
    expect((await fill('#port', 'Rye')).differing[0].note).toContain('only typed');
    expect(await evaluate('port.value')).toBe('Rye');
  });
});

describe('a label that two options share', () => {
  const refusal = (target, value) => server.fail('browser_select_option', { target, values: [value] });

  it('refuses a label that two different options share', async () => {
    await show(`<form action=/buy><select id=s name=s><option>None<optgroup label=North><option>Mill<option value=q>Quarry<option value=a>Ash</optgroup>
      <optgroup label=South><option value=s2>Mill<option value=q>Quarry<option value=b disabled>Ash</optgroup></select><button>Go</button></form>`);
    for (const text of ['Mill', 'label=mill']) {
      expect(await refusal('#s', text)).toMatchObject({
        code: 'ambiguous_option',
        error: expect.stringMatching(/"value=Mill" in "North".*"value=s2" in "South"/),
      });
    }
    const filled = await fill('#s', 'Mill', { submit: true });
    expect([filled.skipped.length, filled.navigated, await evaluate('s.value')]).toEqual([1, undefined, 'None']);
    for (const [text, value] of Object.entries({ Quarry: 'q', Ash: 'a', s2: 's2' })) {
      await choose('#s', text);
      expect(await evaluate('s.value')).toBe(value);
    }
    expect((await fill('#s', 'value=Mill', { submit: true })).url).toBe(site.url('/buy?s=Mill'));
  });

  it('is refused in a custom combobox, which is left as it was', async () => {
    const group = (name) =>
      `<div role=group aria-label=${name}><p role=option>Mill<p role=option data-value=q>Quarry</div>`;
    await show(`<div id=box role=combobox tabindex=0 aria-expanded=false aria-controls=list>None</div>
      <div id=list role=listbox hidden>${group('North')}${group('South')}</div><script>
      const open = (is) => { box.ariaExpanded = is; list.hidden = !is };
      box.onclick = () => open(true); onkeydown = () => open(false); list.onclick = (e) => { box.innerText = e.target.innerText; open(false) }</script>`);
    expect(await refusal('#box', 'Mill')).toMatchObject({
      code: 'ambiguous_option',
      error: expect.stringMatching(/"North".*"South"/),
    });
    expect(await evaluate('[box.innerText, list.hidden]')).toEqual(['None', true]);
    expect((await choose('#box', 'Quarry')).holds).toBe('Quarry');
  });

  it('is not the highlighted part of a longer suggestion', async () => {
    await show(`<input id=port role=combobox aria-controls=list><ul id=list onclick="port.value = event.target.closest('li').innerText">
      <li><b>Lima</b> Heights<li><b>Lima</b></ul>`);
    await choose('#port', 'Lima');
    expect(await evaluate('port.value')).toBe('Lima');
  });

  it('is refused among radio buttons and checkboxes, where any other label picks its own', async () => {
    const boxes = (type, labels) =>
      Object.entries(labels)
        .map(([value, label]) => `<label><input type=${type} name=${type} value=${value}>${label}</label>`)
        .join('');
    await show(
      `<form id=f>${boxes('radio', { y: 'Yes', n: 'No', m1: 'Mill', m2: 'Mill', l: 'Later' })}${boxes('checkbox', { f: 'Figs', t: 'Tea' })}</form>`,
    );
    const sent = () => evaluate('String(new URLSearchParams(new FormData(f)))');
    for (const [selector, value, reason] of [
      ['[name=radio]', 'Mill', /"value=m1".*"value=m2"/],
      ['text=Mill', 'true', /2 elements match/],
      ['[name=radio]', 'Never', /no enabled option "Never"/],
      ['[name=radio]', 'No', /"label=No"/],
    ] as const) {
      expect((await fill(selector, value)).skipped[0]?.reason).toMatch(reason);
    }
    expect(await sent()).toBe('');
    for (const [selector, value, expected] of [
      ['[name=radio]', 'Later', 'radio=l'],
      ['[name=radio]', 'm2', 'radio=m2'],
      ['[value=n]', 'No', 'radio=n'],
      ['[value=l]', 'true', 'radio=l'],
      ['[name=checkbox]', 'Tea', 'radio=l&checkbox=t'],
    ]) {
      await fill(selector, value);
      expect(await sent()).toBe(expected);
    }
  });
});
