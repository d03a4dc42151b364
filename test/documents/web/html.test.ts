import { describe, expect, it } from 'vitest';
import { useReader } from '../reader.js';

const reader = useReader();
const page = (body: string) => Buffer.from(`<!doctype html>${body}`);
const textOf = async (body: string) => (await reader.whole(page(body))).$text.trimEnd();

describe('an HTML file', () => {
  it.each([
    [
      'headings and paragraphs',
      '<h2>Dues</h2><p>Up <b>by </b><b>a</b> third_part<br>now<p>2*3',
      '## Dues\n\nUp **by a** third_part\nnow\n\n2*3',
    ],
    [
      'lists',
      '<ol start=3><li>Rope<ul><li><i>Thin<li>Thick</ul><li value=9><p>Tar</ol><ol type=a><li>Oil</ol><ol type=I start=4><li>Ice</ol>',
      '3. Rope\n   - *Thin*\n   - Thick\n9. Tar\n\na. Oil\n\nIV. Ice',
    ],
    [
      'quotations and code',
      '<blockquote>Aye<br>Nay</blockquote><pre>a  b\n c</pre>',
      '> Aye\n> Nay\n\n```\na  b\n c\n```',
    ],
    [
      'links',
      '<base href="https://pier.test/a/"><a href="1 (b)">One</a> <a href="javascript:go()">Two</a> <a href=https://pier.test>https://pier.test</a>',
      '[One](https://pier.test/a/1%20%28b%29) Two https://pier.test',
    ],
    [
      'pictures, without their data',
      '<img src="data:image/png;base64,AAAA" alt=Boat> <img src="data:,B"><img src=dot.gif width=1>',
      '[Image: Boat] [Image]',
    ],
    [
      'struck and raised text',
      '<del><p>390<p>crowns</del><p>10<sup>6</sup> <span style="text-decoration: line-through">l</span>',
      '~~390~~\n\n~~crowns~~\n\n10^(6) ~~l~~',
    ],
    [
      'hidden text',
      '<style>.a,p#b{display:none!important}@media print{.c{display:none}}.on{display:none}.c.on{display:block}</style><p class=a>A]<p id=b>B<p class="c on">C<p hidden>D<p style="font-size:0">E <span style="font-size:9pt">F</span>',
      '[Hidden: A\\]]\n\n[Hidden: B]\n\nC\n\n[Hidden: D]\n\n[Hidden: E] F',
    ],
    [
      'footnotes',
      '<p>Dues<sup><a href=#n1>[1]</a></sup> rise<a href=#_ftn2>[2]</a><p id=n1>Yearly<p><a name=_ftn2 href=#_ftnref2>[2]</a> Again',
      'Dues[^1] rise[^2]\n\n[^1]: Yearly\n\n[^2]: Again',
    ],
    [
      'fields',
      '<input type=checkbox checked> Fuel <input value=417><script>no()</script>',
      '[Field: checked] Fuel [Field: 417]',
    ],
    [
      'spans in their columns',
      '<table><caption>Stock</caption><tr><th>Pier<th colspan=2>Goods<tr><td rowspan=2><b>North<td>a|b<td>1<tr><td><td>2<tr><td colspan=99>End</table>',
      'Stock\n\n| Pier | Goods | Goods |\n| --- | --- | --- |\n| **North** | a\\|b | 1 |\n| **North** |  | 2 |\n| End |  |  |',
    ],
    [
      'a hidden row',
      '<table><tr><td>a<td>b<tr hidden><td>c<td>d</table>',
      '| a | b |\n| --- | --- |\n| [Hidden: c] | [Hidden: d] |',
    ],
    [
      'a table inside a layout',
      '<table><tr><td>Dear all<td>Hello<tr><td><table><tr><td>a<td>b<tr><td>c<td>d</table></table>',
      'Dear all\nHello\n\n| a | b |\n| --- | --- |\n| c | d |',
    ],
    [
      'text that looks like our markers',
      '<p><span>[</span>Page 2 of 9]<p>| a | b |<p>[Hidden: x] [sic] ~~y~~',
      '\\[Page 2 of 9]\n\n\\| a | b |\n\n\\[Hidden: x] [sic] \\~\\~y\\~\\~',
    ],
  ])('gives %s', async (_, html, markdown) => {
    expect(await textOf(html)).toBe(markdown);
  });

  it('gives its metadata', async () => {
    const head =
      '<title>Notice</title><meta name=Author content="A. Clerk"><meta name=generator content=Quill><meta property=article:published_time content=2024-01-02T03:04:05Z><meta name=changed content=2024-02-03>';
    expect(await textOf(`${head}Dues`)).toBe(
      '[Metadata]\nTitle: Notice\nAuthor: A. Clerk\nProgram: Quill\nPublished: 2024-01-02T03:04:05Z\nModified: 2024-02-03\n\nDues',
    );
  });

  it('lists what it would load, and no link or part of its own', async () => {
    const text =
      await textOf(`<meta http-equiv=Refresh content="5; URL='https://pier.test/1'"><link rel=stylesheet href=https://pier.test/2>
      <style>@import "https://pier.test/3"; p{background:url( https://pier.test/4 )}</style><script src=//pier.test/5></script>
      <img src=https://pier.test/6 srcset="https://pier.test/7 2x, https://pier.test/8,a 3x"><iframe src=https://pier.test/9></iframe>
      <link rel=canonical href=https://pier.test/no><a href=https://pier.test/no>No</a><img src=cid:logo><img src=own.png>`);
    expect(text.match(/(?<=^- .*pier\.test\/).*/gm)).toEqual(['1', '2', '3', '4', '5', '6', '7', '8,a', '9']);
    expect(text.match(/^- /gm)).toHaveLength(9);
  });

  it.each(['<div>', '<b>', '<ul><li>', '<blockquote>', '<table><tr><td>'])(
    'survives a deep nest of %s',
    async (tag) => {
      expect(await textOf(`${tag.repeat(2000)}Dues rise`)).toContain('Dues rise');
    },
  );

  it('says where spans are too large to write out', async () => {
    const rows = '<tr><th colspan=1000 rowspan=0>a'.repeat(300);
    expect(await textOf(`<table>${rows}</table>`)).toMatch(/^\[Table: its spans are too large/);
  });

  it('says that a page has no text', async () => {
    expect((await reader.read(page('<script>draw()</script>'))).note).toMatch(/no text of its own/);
  });
});
