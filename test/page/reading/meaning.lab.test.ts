import { describe, expect, it } from 'vitest';
import { DOT, useReaders } from './readers.js';

const [LIBRARY, THIEF] = ['library', 'thief'].map((name) => `${name.padEnd(55, 'a')}d.onion`);

/** A page's HTML, then its outline, its text and its Markdown. */
const CASES: Record<string, [string, string, string, string]> = {
  'struck-out text is marked as struck': [
    '<p>Price: <del>10</del> <ins>8</ins> euros</p>',
    '"Price:"\n"10" [struck]\n"8" [inserted]\n"euros"',
    'Price: ⟦struck: 10⟧ ⟦inserted: 8⟧ euros',
    'Price: ~~10~~ ⟦inserted: 8⟧ euros',
  ],
  'an old price is told from the new one': [
    '<p>Pass: <del>90</del><ins>60</ins></p><p>On <s>Monday</s> Friday</p>',
    '"Pass:"\n"90" [struck]\n"60" [inserted]\n"On"\n"Monday" [struck]\n"Friday"',
    'Pass: ⟦struck: 90⟧ ⟦inserted: 60⟧\n\nOn ⟦struck: Monday⟧ Friday',
    'Pass: ~~90~~⟦inserted: 60⟧\n\nOn ~~Monday~~ Friday',
  ],
  'text struck by a style, inside a link': [
    '<p>Buy <a href="#t">tea <span style="text-decoration:line-through">90</span>60</a></p>',
    '"Buy"\nlink "tea 90 60" [struck="90"]',
    'Buy tea ⟦struck: 90⟧ 60',
    'Buy [tea ~~90~~60](#t)',
  ],
  'a superscript stays apart from the number before it': [
    '<p>About 10<sup>3</sup> boats, H<sub>2</sub>O, 2<sup>n+1</sup>, the 4<sup>th</sup></p>',
    '"About 10^3 boats, H_(2)O, 2^(n+1), the 4th"',
    'About 10^3 boats, H_(2)O, 2^(n+1), the 4th',
    'About 10^3 boats, H\\_(2)O, 2^(n+1), the 4th',
  ],
  'a numbered list keeps its numbers': [
    '<ol start="4"><li>Moor<li>Pay<li value=9>Leave</ol><ol type=A reversed><li>Two<li>One</ol>',
    '- 4. "Moor"\n- 5. "Pay"\n- 9. "Leave"\n- B. "Two"\n- A. "One"',
    '4. Moor\n5. Pay\n9. Leave\nB. Two\nA. One',
    '4. Moor\n5. Pay\n9. Leave\n\nB. Two\nA. One',
  ],
  'lines in a table cell stay apart': [
    '<table><tr><th>Boat<th>Berths<tr><td>Wren<td>12<br>34<tr><td>Merlin<td><ul><li>5<li>6</ul></table>',
    'table\n  row "Boat" | "Berths"\n  row "Wren" | "12\\n34"\n  row "Merlin" | "5\\n6"',
    'Boat\tBerths\nWren\t12\n34\nMerlin\t5\n6',
    '| Boat | Berths |\n| --- | --- |\n| Wren | 12<br>34 |\n| Merlin | 5<br>6 |',
  ],
  'a pre with no code element is still code': [
    '<pre>my_list[0] = a * b<br>  <b>return</b> c</pre>',
    '"my_list[0] = a * b\\n  return c"',
    'my_list[0] = a * b\n  return c',
    '```\nmy_list[0] = a * b\n  return c\n```',
  ],
  'links in a table keep their addresses': [
    '<table><tr><th>Boat<th>File<tr><td>Wren<td><a href="https://pier.test/wren.pdf">Papers</a></table>',
    'table\n  row "Boat" | "File"\n  row "Wren" | link "Papers"',
    'Boat\tFile\nWren\tPapers',
    '| Boat | File |\n| --- | --- |\n| Wren | [Papers](https://pier.test/wren.pdf) |',
  ],
  'a formula stays in its sentence': [
    `<p>The toll is <x-formula class="with-menu"><span aria-hidden="true">2n+5</span><x-spoken style="position:absolute;clip:rect(1px,1px,1px,1px)"><math><mn>2</mn><mi>n</mi><mo>+</mo><mn>5</mn></math></x-spoken></x-formula> coins.</p>`,
    '"The toll is 2n+5 coins."',
    'The toll is 2n+5 coins.',
    'The toll is 2n+5 coins.',
  ],
  'a fraction and a power in MathML': [
    '<p>Take <math><mfrac><mn>1</mn><mn>2</mn></mfrac><msup><mi>x</mi><mn>3</mn></msup></math> of it.</p>',
    '"Take (1/2)x^3 of it."',
    'Take (1/2)x^3 of it.',
    'Take (1/2)x^3 of it.',
  ],
  'a visible image with alt text is listed though it is aria-hidden': [
    `<p>The area is <img src="${DOT}" width="40" height="16" alt="pi r^2" aria-hidden="true"> exactly.</p>`,
    '"The area is"\nimg "pi r^2"\n"exactly."',
    'The area is ⟦image: pi r^2⟧ exactly.',
    'The area is ⟦image: pi r^2⟧ exactly.',
  ],
  'a diff keeps the signs that CSS generates': [
    '<style>[data-sign]::before{content:attr(data-sign)}</style><table><tr><td data-sign="−"><td>Old line<tr><td data-sign="+"><td>New line</table>',
    'table\n  row "−" | "Old line"\n  row "+" | "New line"',
    '−\tOld line\n+\tNew line',
    '|  |  |\n| --- | --- |\n| − | Old line |\n| + | New line |',
  ],
  'an error mark with opacity 0 does not pass for shown': [
    '<p>report.txt <span>Stored</span> <span style="opacity:0;pointer-events:none">Upload failed</span></p>',
    '"report.txt Stored"\n"Upload failed" [unseen]',
    'report.txt Stored ⟦unseen: Upload failed⟧',
    'report.txt Stored ⟦unseen: Upload failed⟧',
  ],
  'CSS-drawn text from nested rules and media queries': [
    '<style>@media screen{.fee{& > ::after{content:" €"}}}</style><p class=fee>Fee <b>9</b></p>',
    '"Fee 9 €"',
    'Fee 9 €',
    'Fee **9 €**',
  ],
  'headings with a permalink, and headings that are links': [
    '<h2>Dues<a href="#dues" title=Permalink style="visibility:hidden">¶</a></h2><h3><a href="https://pier.test/">Pier</a></h3><p>Ask the <a href="https://pier.test/o" title=office>office</a>.</p>',
    'heading "Dues" [level=2]\nlink "Pier" [h3]\n"Ask the"\nlink "office"',
    'Dues\nPier\n\nAsk the office.',
    '## Dues\n\n### [Pier](https://pier.test/)\n\nAsk the [office](https://pier.test/o).',
  ],
  'a placeholder for blocked media': [
    '<p>Watch <a class="__NoScript_PlaceHolder__" data-policy-type=media href="/a.webm"><button>×</button>&lt;MEDIA>@pier.test</a> now</p>',
    '"Watch"\n[media blocked by the security level] [url="/a.webm"]\n"now"',
    'Watch ⟦media blocked by the security level⟧ now',
    'Watch ⟦media blocked by the security level⟧ now',
  ],
  'numbers that only position sets apart': [
    '<p><span style="margin-right:8px">90</span><!-- --><span>60</span>, $19<span style="position:relative;top:-.5em;font-size:60%">99</span>, <span>12</span><span style="color:red">34</span>, <span style="padding:4px">rel</span>ay',
    '"90 60, $19^99, 1234, relay"',
    '90 60, $19^99, 1234, relay',
    '90 60, $19^99, 1234, relay',
  ],
  'an address that is broken over lines': [
    '<p style="width:1em"><span>AB12</span><wbr><span>34CD</span>',
    '"AB1234CD"',
    'AB1234CD',
    'AB1234CD',
  ],
  ruby: ['<p><ruby>港<rt>minato</rt></ruby>', '"港(minato)"', '港(minato)', '港(minato)'],
  'CSS counters': [
    `<style>body{counter-reset:p}.terms,.terms ol{counter-reset:n;list-style:none}.terms li::before{counter-increment:n;content:counters(n,".")}
      .part::before{counter-increment:p 2;content:"Part " counter(p,upper-roman) ":"}</style>
      <p class=part>Fees<p class=part>Berths<ol class=terms><li>Pay<ol><li>Cash<li hidden>Gold<li>Card</ol><li>Moor</ol>`,
    '"Part II: Fees"\n"Part IV: Berths"\n- "1 Pay"\n- "1.1 Cash"\n- "1.2 Card"\n- "2 Moor"',
    'Part II: Fees\n\nPart IV: Berths\n\n1 Pay\n1.1 Cash\n1.2 Card\n2 Moor',
    'Part II: Fees\n\nPart IV: Berths\n\n- 1 Pay\n  - 1.1 Cash\n  - 1.2 Card\n- 2 Moor',
  ],
  'ticks and crosses in a list': [
    `<style>.yes::marker{content:"✓ "}</style><ul><li class=yes>Water<li style='list-style:"✗ "'>Fuel<li><i class="bi bi-x"></i>Power</ul>`,
    '- "✓ Water"\n- "✗ Fuel"\n- [icon="x"]\n"Power"',
    '✓ Water\n✗ Fuel\n⟦icon: x⟧ Power',
    '-   ✓ Water\n-   ✗ Fuel\n-   ⟦icon: x⟧ Power',
  ],
  'a list of tasks, and a rating whose stars differ only in colour': [
    '<ul><li><input type=checkbox checked disabled> Paid</ul><p>Rated <span title="2 of 5">★★★★★</span> <span title="Since 2020">✓</span>',
    '- checkbox [checked] [disabled]\n"Paid"\n"Rated"\n[image="2 of 5"]\n"✓"',
    '⟦checked⟧ Paid\n\nRated ⟦image: 2 of 5⟧ ✓',
    '-   ⟦checked⟧ Paid\n\nRated ⟦image: 2 of 5⟧ ✓',
  ],
  'lines that are shown in another order': [
    '<div style="display:flex;flex-direction:column-reverse"><p>Two<p>One</div><div style="position:relative;height:60px"><p style="position:absolute;top:20px">Four<p style="position:absolute;top:0">Three</div>',
    '"One"\n"Two"\n"Three"\n"Four"',
    'One\n\nTwo\n\nThree\n\nFour',
    'One\n\nTwo\n\nThree\n\nFour',
  ],
  'code outside a pre, and code with line numbers': [
    '<style>.line::before{counter-increment:l;content:counter(l)}</style><div style="white-space:pre;font-family:monospace">if a_b:\n  c</div><pre><span class=line>d</span>\n<span class=line>e</span></pre>',
    '"if a_b:\\n  c"\n"d\\ne"',
    'if a_b:\n  c\nd\ne',
    '```\nif a_b:\n  c\n```\n\n```\nd\ne\n```',
  ],
  'cells that span keep the others in their columns': [
    '<table><tr><th>Port<th>Day<th>Fee<tr><td rowspan=2>Oslo<td>Mon<td>4<tr><td>Tue<td>5<tr><td colspan=2>Sum<td>9</table>',
    'table\n  row "Port" | "Day" | "Fee"\n  row "Oslo" | "Mon" | "4"\n  row [as above] | "Tue" | "5"\n  row "Sum" |  | "9"',
    'Port\tDay\tFee\nOslo\tMon\t4\n⟦as above⟧\tTue\t5\nSum\t\t9',
    '| Port | Day | Fee |\n| --- | --- | --- |\n| Oslo | Mon | 4 |\n| Oslo | Tue | 5 |\n| Sum | Sum | 9 |',
  ],
  'quotations, one inside another': [
    '<blockquote><blockquote><p>Is it safe?</blockquote><p>It is <s>not</s></blockquote><blockquote> </blockquote><div role=blockquote>Boil it</div><p>He said <q>tested</q> and <q>«pure»</q>',
    'blockquote\n  blockquote\n    "Is it safe?"\n  "It is"\n  "not" [struck]\nblockquote\n  "Boil it"\n"He said “tested” and «pure»"',
    '⟦quote⟧\n⟦quote⟧\nIs it safe?\n⟦end of quote⟧\n\nIt is ⟦struck: not⟧\n⟦end of quote⟧\n\n⟦quote⟧\nBoil it\n⟦end of quote⟧\n\nHe said “tested” and «pure»',
    '> > Is it safe?\n> \n> It is ~~not~~\n\n> Boil it\n\nHe said “tested” and «pure»',
  ],
  'a quotation in a cell': [
    '<table><tr><th>By<th>Post<tr><td>Wren<td><blockquote>Safe</blockquote>No<tr><td>Tern<td><blockquote>Safe</blockquote><a href=#y>Yes</a></table>',
    'table\n  row "By" | "Post"\n  row "Wren" | [quote] "Safe" [end of quote] "No"\n  row "Tern" | [quote] "Safe" [end of quote] link "Yes"',
    'By\tPost\nWren\t⟦quote⟧\nSafe\n⟦end of quote⟧\nNo\nTern\t⟦quote⟧\nSafe\n⟦end of quote⟧\nYes',
    '| By | Post |\n| --- | --- |\n| Wren | ⟦quote⟧<br>Safe<br>⟦end of quote⟧<br>No |\n| Tern | ⟦quote⟧ Safe ⟦end of quote⟧ [Yes](#y) |',
  ],
  'what a closed details holds, however the page hides it': [
    `<style>details:not([open]) > .shut{display:none;opacity:0;visibility:hidden}</style><details><summary>Returns?</summary>In a week</details>
      <details><summary>Abroad?</summary><div class=shut><p>By barge<p hidden>By air</div></details><details>Small print</details>`,
    'button "Returns?" [collapsed]\nbutton "Abroad?" [collapsed]\nbutton [collapsed]',
    'Returns?\n⟦collapsed⟧\nIn a week\n⟦end of collapsed⟧\nAbroad?\n\n⟦collapsed⟧\nBy barge\n⟦end of collapsed⟧\n\n⟦collapsed⟧\nSmall print\n⟦end of collapsed⟧',
    'Returns?\n\nIn a week\n\nAbroad?\n\nBy barge\n\nSmall print',
  ],
  'the date behind a relative one': [
    `<p>Opened <time datetime="2019-03-14T09:26:00Z">2 days ago</time>, shut <a href=#s title="2019-03-15"><span title="15. März 2019">gestern</span></a>
      <p><x-ago datetime="2019-03-16"><template shadowrootmode=open>now</template>16 March 2019</x-ago>`,
    '"Opened 2 days ago" [date="2019-03-14T09:26Z"]\n", shut"\nlink "gestern" [date="15. März 2019"]\n"now" [date="2019-03-16"]',
    'Opened 2 days ago ⟦date: 2019-03-14T09:26Z⟧, shut gestern ⟦date: 15. März 2019⟧\n\nnow ⟦date: 2019-03-16⟧',
    'Opened 2 days ago ⟦date: 2019-03-14T09:26Z⟧, shut [gestern ⟦date: 15. März 2019⟧](#s "2019-03-15")\n\nnow ⟦date: 2019-03-16⟧',
  ],
  'a date that the text states is not repeated': [
    '<p><time datetime="2019-03-14">14 March 2019</time><p>15 March 2019 at <time datetime="2019-03-15T09:26">9:26</time>',
    '"14 March 2019"\n"15 March 2019 at 9:26"',
    '14 March 2019\n\n15 March 2019 at 9:26',
    '14 March 2019\n\n15 March 2019 at 9:26',
  ],
  'a link that shows one onion address and leads to another': [
    `<p>Go <a href="http://${THIEF}/">${LIBRARY.replace('.', '<span>.')}</span></a> or <a href="http://www.${LIBRARY}/">${LIBRARY}</a> <a href=#copy>${THIEF}</a>`,
    `"Go"\nlink "${LIBRARY}" [leads elsewhere="${THIEF}"]\n"or"\nlink "${LIBRARY}"\nlink "${THIEF}"`,
    `Go ${LIBRARY} ⟦leads elsewhere: ${THIEF}⟧ or ${LIBRARY} ${THIEF}`,
    `Go [${LIBRARY} ⟦leads elsewhere: ${THIEF}⟧](http://${THIEF}/) or [${LIBRARY}](http://www.${LIBRARY}/) [${THIEF}](#copy)`,
  ],
  'code that is indented with no-break spaces': [
    '<div style="font-family:monospace">for a in b:<br>&nbsp;&nbsp;c(a)<br><span>&nbsp; &nbsp; </span>d(a)</div>',
    '"for a in b:"\n"  c(a)"\n"    d(a)"',
    'for a in b:\n\u00a0\u00a0c(a)\n\u00a0 \u00a0 d(a)',
    '```\nfor a in b:\n\u00a0\u00a0c(a)\n\u00a0 \u00a0 d(a)\n```',
  ],
  'code whose lines begin with links': [
    '<pre>if a:\n  <a href=#b>b</a>\n    <a href=#c>c</a>(a)</pre>',
    '"if a:\\n  "\nlink "b"\n"    "\nlink "c"\n"(a)"',
    'if a:\n  b\n    c(a)',
    '```\nif a:\n  b\n    c(a)\n```',
  ],
  'a diff keeps its indentation, and its blank sign is no icon': [
    '<style>[data-op]::before{content:attr(data-op)}</style><table><tr><td><span class=op-sign data-op=" "></span><td><code style="white-space:pre">if a:</code><tr><td><span class=op-sign data-op="+"></span><td><code style="white-space:pre">  b</code></table>',
    'table\n  row  | "if a:"\n  row "+" | "  b"',
    'if a:\n+\t  b',
    '|  |  |\n| --- | --- |\n|  | `if a:` |\n| + | \u00a0\u00a0`b` |',
  ],
  'a page cannot write our marks': [
    '<p>Now ⟦struck: 60⟧ ~~70~~</p>',
    '"Now ⟦struck: 60⟧ ~~70~~"',
    'Now [[struck: 60]] ~~70~~',
    'Now \\[\\[struck: 60\\]\\] \\~\\~70\\~\\~',
  ],
};

describe('every reader keeps the meaning', () => {
  const { readAll, server, show, site, tables } = useReaders();

  it.each(Object.entries(CASES))('%s', async (_name, [html, outline, text, markdown]) => {
    expect(await readAll(html)).toEqual({ outline, text, markdown });
  });

  it('in tables and lists of links too, and a wait is not ended by collapsed text', async () => {
    const html = `<table><tr><td><a href="http://${THIEF}/">${LIBRARY.replace('on', 'o<i hidden>x</i>n')}</a><td><time datetime=2019-03-14>today</time>
      <td><pre>  b</pre><td><blockquote>Safe</blockquote></table><details><summary>More</summary>By barge</details>`;
    await show(html);
    const [table] = await tables();
    const remark = `⟦leads elsewhere: ${THIEF}⟧`;
    expect(table.rows).toEqual([
      [`${LIBRARY} ${remark}`, 'today ⟦date: 2019-03-14⟧', '  b', '⟦quote⟧\nSafe\n⟦end of quote⟧'],
    ]);
    expect(table.links).toMatchObject([{ leads_elsewhere: THIEF }]);
    expect((await server.call('browser_extract_links')).links).toMatchObject([{ leads_elsewhere: THIEF }]);
    const listed = await server.call('browser_read_urls', { urls: [site.page(html)], format: 'links' });
    expect(listed.$text).toContain(`http://${THIEF}/ ${LIBRARY} ${remark}`);
    await expect(server.call('browser_wait_for', { text: 'By barge', timeout: 0.2 })).rejects.toThrow(/timeout/);
  });
});

describe('at Safest', () => {
  const { readAll } = useReaders({}, { args: ['--security-level', 'safest'] });

  it('reads the same, but for MathML, which that level turns off', async () => {
    const cases = Object.values(CASES).filter(([html]) => !html.includes('<math>'));
    const read = await readAll(cases.map(([html]) => html).join('<p>Next</p>'));
    for (const [, outline, text, markdown] of cases) {
      expect(read.outline).toContain(outline);
      expect(read.text).toContain(text);
      expect(read.markdown).toContain(markdown);
    }
  });
});
