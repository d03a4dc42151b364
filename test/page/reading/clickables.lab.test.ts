import { describe, expect, it } from 'vitest';
import { withoutRefs } from '../../harness/browsing.js';
import { refOf } from '../../harness/server.js';
import { DOT, useReaders } from './readers.js';

const { server, site, show, outlineOf, evaluate } = useReaders({
  '/framed': '<span id=s>Inside</span><script>s.addEventListener("click", () => {})</script>',
  '/watchful': `<!doctype html><p onclick="not valid (">Broken</p><b id=b>Bold</b><script>
    b.addEventListener('click', () => {});
    var seen = [], globals = Reflect.ownKeys(window).length + 1;
    addEventListener('error', (event) => seen.push(event.message));
    new MutationObserver(() => seen.push('mutation')).observe(b.parentNode, { subtree: true, attributes: true });
    for (const name of ['dispatchEvent', 'addEventListener']) EventTarget.prototype[name] = () => seen.push(name);
    globals = Reflect.ownKeys(window).length</script>`,
});

/** Each element that `selector` matches gets a listener of its own, which notes its id. */
const listen = (selector: string, type = 'click') =>
  `<script>var hits = []; for (const each of document.querySelectorAll('${selector}'))
    each.addEventListener('${type}', (event) => { event.stopPropagation(); event.preventDefault(); hits.push(each.id) })</script>`;
/** One listener, on `holder`, notes the id of the nearest element that has one. */
const delegate = (holder: string) =>
  `<script>var hits = []; ${holder}.addEventListener('click', (event) => hits.push(event.target.closest('[id]').id))</script>`;

/** What the page noted when each control of its outline had been clicked. */
async function reached(html: string) {
  for (const [, target] of (await show(html)).matchAll(/(?:clickable|row|link)(?: "[^"]*")? \[ref=(e\d+)\]/g))
    await server.call('browser_click', { target });
  return evaluate('hits');
}

describe('what a person can click has a ref of its own', () => {
  it('the items of a list with one pointer cursor', async () => {
    const trees = `<ul style="cursor:pointer;width:200px"><li id=a>Alder<li id=b>Birch<li id=c>Cedar</ul>`;
    expect(await outlineOf(trees)).toEqual(['- clickable "Alder"', '- clickable "Birch"', '- clickable "Cedar"']);
    expect(await reached(trees + delegate('document'))).toEqual(['a', 'b', 'c']);
  });

  it('the items under the title of a menu with one pointer cursor', async () => {
    const menu = `<div id=menu style="cursor:pointer">Trees<ul><li id=a>Alder<li id=b>Birch</ul></div>`;
    expect(await reached(menu + delegate('menu'))).toEqual(['menu', 'a', 'b']);
  });

  it('items, rows and days that leave their clicks to what holds them', async () => {
    const days = (from: number) => [0, 1, 2].map((day) => `<td id=d${from + day}>${from + day}`).join('');
    expect(
      await reached(`<div class=holder><div id=s data-size=s>Small</div><div id=l data-size=l>Large</div></div>
        <table class=holder><tr id=oats><td>Oats<td>11 crowns<tr id=rye><td>Rye<td>9 crowns</table>
        <table class=holder><tr>${days(1)}<tr>${days(4)}</table>
        <script>var hits = []; for (const each of document.querySelectorAll('.holder'))
          each.addEventListener('click', (event) => hits.push(event.target.closest('[id]').id))</script>`),
    ).toEqual(['s', 'l', 'oats', 'rye', 'd1', 'd2', 'd3', 'd4', 'd5', 'd6']);
  });

  const mail = (id: string) =>
    `<div class=mail id=${id}><span>Club ${id}</span><span style="flex:1">Order ready</span><span class=star id=star-${id}></span><span class=trash id=trash-${id}></span></div>`;
  const MAILS = `<style>.mail{cursor:pointer;display:flex;gap:12px;width:600px}.trash,.star{width:14px;height:14px}
    .star{content:url("${DOT}")}.trash{background:url("${DOT}")}</style>${mail('m1')}${mail('m2')}`;

  it.each([
    ['listeners of their own', listen('.mail,.star,.trash')],
    ['one listener on the document', delegate('document')],
  ])('the icons of a clickable row, with %s', async (_how, script) => {
    expect(await reached(MAILS + script)).toEqual(['m1', 'star-m1', 'trash-m1', 'm2', 'star-m2', 'trash-m2']);
  });

  it.each([
    ['listeners of their own', listen('.swatch')],
    ['one listener around them', delegate('glazes')],
  ])('swatches with no pointer cursor, with %s', async (_how, script) => {
    const swatches = ['teal', 'maroon', 'olive'].map(
      (colour) => `<span class=swatch id=${colour} data-colour=${colour} style="background:${colour}"></span>`,
    );
    const page = `<style>.swatch{display:inline-block;width:32px;height:32px}</style><div id=glazes>${swatches.join('')}</div>`;
    expect(await reached(page + script)).toEqual(['teal', 'maroon', 'olive']);
  });

  it('tells wordless items apart by their data', async () => {
    const swatch = (colour: string) =>
      `<i class=swatch data-colour=${colour} style="padding:9px;background:${colour}"></i>`;
    expect(await outlineOf(swatch('teal') + swatch('olive') + listen('i'))).toEqual([
      'clickable [hint="swatch teal"]',
      'clickable [hint="swatch olive"]',
    ]);
  });

  it.each([
    ['listeners of their own', listen('svg [id]')],
    ['one listener on the drawing', delegate('document.querySelector("svg")')],
  ])('the shapes of a drawing, also a hollow one, with %s', async (_how, script) => {
    const drawing = `<svg width=300 height=200><g><rect id=field width=80 height=80 /><circle id=pond cx=130 cy=40 r=30 />
      <path id=hedge d="M10 100H290V190H280V110H10z"><title>Hedge</title></path></g></svg>`;
    expect(await reached(drawing + script)).toEqual(['field', 'pond', 'hedge']);
  });

  it('words and pictures that only listen, for any kind of press', async () => {
    const page = `<p>Read <span id=more>more</span></p><img id=dot src="${DOT}" width=16 height=16>
      <div id=card>Plums <span id=keep>Keep</span></div><table><tr id=row><td>Pears</table>`;
    expect(await reached(page + listen('[id]', 'mousedown'))).toEqual(['more', 'dot', 'card', 'keep', 'row']);
  });

  it('does not name a calendar by all of its days', async () => {
    const days = [1, 2, 3].map((day) => `<b style="cursor:pointer">${day}</b>`).join(' ');
    expect(await outlineOf(`<div id=month>May ${days}</div>${listen('#month')}`)).toEqual([
      'clickable',
      '  "May"',
      ...[1, 2, 3].map((day) => `  clickable "${day}"`),
    ]);
  });

  it('an icon that listens inside a link', async () => {
    const link = `<a id=item href=/item>Spade <i id=heart style="padding:9px;background:red"></i></a>`;
    expect(await reached(link + listen('[id]'))).toEqual(['item', 'heart']);
  });

  it('in frames and shadow roots, after Back, and when a listener comes later', async () => {
    const outline = await show(`<iframe src=/framed></iframe><div id=host></div><b id=late>Late</b><script>
      host.attachShadow({ mode: 'open' }).innerHTML = '<b>Shaded</b>'; host.shadowRoot.firstChild.addEventListener('click', () => {})</script>`);
    expect(withoutRefs(outline)).toBe('iframe\n  clickable "Inside"\nclickable "Shaded"\n"Late"');
    await evaluate(`late.addEventListener('click', () => {})`);
    expect((await server.call('browser_snapshot')).$text).toContain('clickable "Late"');
    await show('<p>Away</p>');
    expect((await server.call('browser_navigate_back')).$text).toContain('clickable "Shaded"');
  });

  it('gives none to what only listens in on its content', async () => {
    const everything = 'click keydown input focusin copy animationend'.split(' ');
    expect(
      await outlineOf(`<div class=listens><h1>Mill</h1><p>One</p><p>Two</p><p>${'Long '.repeat(70)}</p><ul><li>Rye<li>Oats</ul></div>
        <ul class=listens><li><a href=/a>A</a><li><a href=/b>B</a></ul>
        <button><span class=listens>Save</span></button><div class=listens>Name <input aria-label=Name></div>
        <div id=root>Hello</div>${listen('.listens,body')}
        <script>for (const type of ${JSON.stringify(everything)}) root.addEventListener(type, () => {})</script>`),
    ).toEqual(expect.not.arrayContaining([expect.stringContaining('clickable')]));
  });

  it('an element with no attribute at all, if its listener is for a press', async () => {
    expect(
      await outlineOf(`<div>Pressed</div><div>Hovered</div><script>const [one, other] = document.querySelectorAll('div');
        one.addEventListener('mousedown', () => {}); other.addEventListener('mouseover', () => {})</script>`),
    ).toEqual(['clickable "Pressed"', '"Hovered"']);
  });

  it('learns of listeners without the page noticing', async () => {
    expect((await server.call('browser_navigate', { url: site.url('/watchful') })).$text).toContain('clickable "Bold"');
    expect(await evaluate('[seen, Reflect.ownKeys(window).length - globals]')).toEqual([[], 0]);
  });
});

describe('controls that look alike', () => {
  const CROPS = ['Flax', 'Hemp', 'Nettle'];
  const SHOW_ALL = `<button id=edit onclick="for (const each of document.querySelectorAll('[hidden]')) each.hidden = false">Edit</button>`;
  const REMOVES = CROPS.map((crop) => `button "Remove" [in="${crop}"]`);
  const removesIn = (text: string) => withoutRefs(text).match(/button "Remove".*/g);

  it.each([
    ['list items', (crop) => `<li>${crop} <button hidden>Remove</button></li>`],
    [
      'rows that start with them',
      (crop) => `<div><p><button hidden>Remove</button> <a href=/x>Open</a></p><b>${crop}</b></div>`,
    ],
    ['rows of fields', (crop) => `<div><input aria-label=Crop value=${crop}><button hidden>Remove</button></div>`],
    ['no rows, after their words', (crop) => `<h3>${crop}</h3><button hidden>Remove</button>`],
    ['no rows, before their words', (crop) => `<button hidden>Remove</button> ${crop}<br>`],
  ])('show whose they are in reports and in query results: %s', async (_kind, row) => {
    await show(`${SHOW_ALL}<div>${CROPS.map(row).join('')}</div>`);
    expect(removesIn((await server.call('browser_click', { target: '#edit' })).$text)).toEqual(REMOVES);
    const found = await server.call('browser_snapshot', { query: 'remove' });
    expect([found.matches, removesIn(found.$text)]).toEqual([3, REMOVES]);
  });

  it('show it when one of them changes, and not for a control with a name of its own', async () => {
    const outline = await show(
      `${CROPS.map((crop) => `<p>${crop} <input type=checkbox aria-label=Sow></p>`).join('')}<p>All <input type=checkbox aria-label=Reap>`,
    );
    const report = async (target) => withoutRefs((await server.call('browser_click', { target })).$text);
    expect(await report('p:nth-child(2) input')).toBe('+ checkbox "Sow" [checked] [in="Hemp"]');
    expect(await report(refOf(outline, 'checkbox "Reap"'))).toBe('+ checkbox "Reap" [checked]');
  });

  it('marks the button that Enter presses, where a form has several', async () => {
    expect(
      await outlineOf(`<form><button type=button>Help</button><button>Close</button><input type=submit value=Comment></form>
        <form><button>Search</button><button type=reset>Clear</button></form>
        <button form=far>Outside</button><form id=far><input type=image alt=Go width=40 height=20 src="${DOT}"></form>`),
    ).toEqual([
      'form',
      '  button "Help"',
      '  button "Close" [default]',
      '  button "Comment"',
      'form',
      '  button "Search"',
      '  button "Clear"',
      'button "Outside" [default]',
      'form',
      '  button "Go"',
    ]);
  });
});
