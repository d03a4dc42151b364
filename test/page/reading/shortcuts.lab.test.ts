// What makes the outline quick must not change what it says.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sends, useBrowsing, useSite, withoutRefs } from '../../harness/browsing.js';

const { server, show, evaluate } = useBrowsing();
const other = useSite({ '/far.css': sends('.far::after{content:" far"}', { 'Content-Type': 'text/css' }) });
const times = (count: number, make: (n: number) => string) => Array.from({ length: count }, (_, n) => make(n)).join('');
const WORDS = 'The harbour office keeps a log of every boat. '.repeat(4);
const whole = async () => readFileSync((await server.call('browser_snapshot', { filename: 'all.txt' })).path, 'utf8');
const pageAt = async (offset: number) => (await server.call('browser_snapshot', { offset })).$text;

it('gives the same later pages as a walk from the top, wherever they begin', async () => {
  await show(`<main><ol start=3>${times(20, (n) => `<li><blockquote><p>${n} ${WORDS}</blockquote><a href=#${n}>Reply</a>.`)}</ol>
    <table>${times(8, (n) => `<tr><td rowspan=3>${n}<td>${WORDS}<tr><td>${WORDS}<tr><td>${WORDS}`)}</table>
    <ul style="cursor:pointer">${times(20, (n) => `<li>${n} ${WORDS}`)}</ul>
    <iframe srcdoc="<p>${WORDS.repeat(6)}"></iframe>${times(20, (n) => `<p>${n} ${WORDS}`)}</main>`);
  const text = await whole();
  await pageAt(0);
  for (let offset = text.length - 500; offset > 0; offset -= 900)
    expect(await pageAt(offset)).toBe(text.slice(offset).trimEnd());
});

it('reads a later page afresh, and from the top once the document has changed', async () => {
  await show(`<style></style>${times(30, (n) => `<p id=p${n}>${n} ${WORDS}`)}<input id=field>`);
  const restyle = (rule: string) => evaluate(`document.styleSheets[0].insertRule('${rule}')`);
  const offset = (await whole()).indexOf('"20 ');
  await pageAt(0);
  await evaluate('field.value = "Wren"');
  await restyle('#p0{display:none}');
  // A walk from the top would now pass over paragraph 20.
  expect(withoutRefs(await pageAt(offset))).toMatch(/^"20 [^]*textbox \[value="Wren"\]/);
  await evaluate('p1.remove()');
  expect(await pageAt(offset)).toBe((await whole()).slice(offset).trimEnd());

  await pageAt(0);
  await restyle('p:nth-of-type(n+8):nth-of-type(-n+23){display:none}');
  expect(await pageAt(2000)).toBe((await whole()).slice(2000).trimEnd());
});

it("finds drawn text through the style sheets of a long page, adopted ones and another site's too", async () => {
  await show(`<link rel=stylesheet href="${other.url('/far.css')}">
    <style>@media screen{.near{&::before{content:"near "}}}li::marker{content:"✓"}</style>${'<p></p>'.repeat(100)}
    <p class="near far">A<ul><li>B</ul><x-y><template shadowrootmode=open><style>:host::before{content:"host"}</style></template></x-y>
    <script>
      const sheet = new CSSStyleSheet();
      sheet.replaceSync('.late::after{content:" adopted"}');
      document.adoptedStyleSheets = [sheet];
      document.querySelector('li').className = 'late';
      document.querySelector('x-y').insertAdjacentHTML('beforebegin', '<p class=late>C<p id=d>D');
    </script>`);
  expect(await pageAt(0)).toBe('"near A far"\n- "✓ B adopted"\n"C adopted"\n"D"\n"host"');
  await evaluate(`document.adoptedStyleSheets[0].replaceSync('#d::after{content:" new"}')`);
  expect(await pageAt(0)).toContain('"C"\n"D new"');
});

it("shows nothing of the compiled script in the stack of a page's listener", async () => {
  await show('<select onchange="window.stack = new Error().stack"><option>A<option>B</select>');
  await server.call('browser_select_option', { target: 'select', values: ['B'] });
  expect(await evaluate('return stack')).toMatch(/^onchange@(?![^]*(data:|self-hosted))/);
});
