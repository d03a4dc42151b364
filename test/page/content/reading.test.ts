import { describe, expect, it } from 'vitest';
import { textOf } from '../../../src/page/content/blocks.js';
import { readingOf } from '../../../src/page/content/reading.js';
import { blocksOf } from './html.js';

const NAMES = 'Alder Birch Cedar Damson Elder Fir Gorse Hazel Ivy Juniper Kauri Larch Maple Nettle'.split(' ');
const each = (count, template) => NAMES.slice(0, count).map(template).join('\n');
const sentence = (subject) =>
  `The ${subject} takes its water from the upper pond, and rests whenever the race is frozen.`;
const prose = (count, subject = 'mill') =>
  each(count, (name) => `<p>${sentence(`${name} ${subject}`)} ${sentence(subject)}</p>`);
const teasers = (count) =>
  `<div>${each(count, (name) => `<div class="tile"><h3><a href="/${name}">Teaser on the ${name}</a></h3><span>4 min</span></div>`)}</div>`;
const goods = (count) =>
  `<ul>${each(count, (name, at) => `<li><a href="/${name}"><img src="a.png"></a><div>${name} plank</div><div>0.0${at + 1} XMR</div><span class="badge">Sold out</span><a class="btn" href="/buy">Buy it</a></li>`)}</ul>`;
const site = (content) => `<header><a href="/">Millers' Union</a><nav><a href="/a">Arrivals</a></nav></header>${content}
  <footer><p>Written and kept by the harbour office, which is open on weekdays from nine to five.</p></footer>`;

function read(html, declared = undefined) {
  const reading = readingOf(blocksOf(html), { title: 'The old mill', declared });
  return { ...reading, text: textOf(reading.content) };
}

describe('an article', () => {
  const article = (inner, after = '') =>
    site(`<main><article><h1>The old mill</h1>${prose(3)}${inner}${prose(3, 'wheel')}</article>${after}</main>`);

  it('loses the menus and the footer, and says nothing of them', () => {
    const { kind, text, heading, leftOutPercent } = read(article(''));
    expect([kind, heading, leftOutPercent]).toEqual(['article', 'The old mill', undefined]);
    expect(text).toMatch(/^The old mill The Alder mill .* is frozen\.$/);
  });

  it.for([
    [
      'a heading beside its edit link',
      '<div class="heading"><h2>Winter repairs</h2><span>[<a href="/edit">edit</a>]</span></div>',
      'Winter repairs',
    ],
    ['the label of a fact', '<div><label>Ships from</label> <span>Ashby</span></div>', 'Ships from Ashby'],
    ['the name of its author', '<div class="author">By the Gazette</div>', 'By the Gazette'],
    ['a heading named as a header', '<h2 class="section-header">Dressing the stones</h2>', 'Dressing the stones'],
    [
      'a short warning',
      '<div class="admonition"><p>First read the <a href="/safety">safety sheet</a>.</p></div>',
      'First read the safety sheet.',
    ],
    ['a box of facts', '<aside><h2>At a glance</h2><dl><dt>Built</dt><dd>1742</dd></dl></aside>', 'Built 1742'],
    [
      'a list of links in the text',
      `<ul>${each(4, (name) => `<li><a href="/${name}">${name} survey</a></li>`)}</ul>`,
      'Damson survey',
    ],
    [
      'the source of a quotation',
      '<blockquote><p>It will not shut.</p><footer>The miller, 1801</footer></blockquote>',
      'The miller, 1801',
    ],
    [
      'a word that is named as clutter',
      `<p>${sentence('sluice')} See <a class="tooltip" href="/race">the race</a>.</p>`,
      'See the race.',
    ],
    [
      'a chapter whose anchor is named as clutter',
      `<section id="cookies"><h2>Cookies</h2><p>Oats and honey.</p></section>`,
      'Oats and honey.',
    ],
    [
      'a paragraph that it repeats',
      `<div><p>${sentence('refrain')}</p></div>`.repeat(2),
      `${sentence('refrain')} ${sentence('refrain')}`,
    ],
    ['a rating that only screen readers get', '<p>Flour <span class="sr-only">4 of 5 stars</span></p>', '4 of 5 stars'],
  ])('keeps %s', ([, html, words]) => {
    expect(read(article(html)).text).toContain(words);
  });

  it.for([
    ['comments', `<div id="comments">${prose(2, 'Dropped')}</div>`, 'Dropped'],
    ['teasers of other pages', teasers(6), 'Teaser'],
    ["its author's biography", `<div class="author">${prose(1, 'Dropped')}</div>`, 'Dropped'],
    ['a box of links', `<div>${each(9, (name) => `<a href="/${name}">Dropped ${name}</a>`)}</div>`, 'Dropped'],
    ['a sidebar', `<aside>${prose(1, 'Dropped')}</aside>`, 'Dropped'],
    ['a dialog', `<div role="dialog">${prose(1, 'Dropped')}</div>`, 'Dropped'],
  ])('leaves out %s, and counts that', ([, html, words]) => {
    const { kind, text, leftOutPercent } = read(article('', html));
    expect(text).not.toContain(words);
    expect([kind, leftOutPercent > 5 && leftOutPercent < 30]).toEqual(['article', true]);
  });

  it.for(['form', 'aside', 'header', 'div class="content-sidebar-wrap"', 'div class="post tag-cookies has-comments"'])(
    'is found inside <%s>',
    (wrapper) => {
      const { text } = read(site(`<${wrapper}><input><h1>The old mill</h1>${prose(5)}</${wrapper.split(' ')[0]}>`));
      expect(text).toContain(sentence('Elder mill'));
      expect(text).not.toContain('Arrivals');
    },
  );

  it('has its byline, and not that of a comment', () => {
    const comment = '<div class="comments"><a rel="author" href="/heron">heron7</a></div>';
    expect(read(article(`${comment}<p class="byline">The Gazette</p>`)).byline).toBe('The Gazette');
    expect(read(article(comment)).byline).toBeUndefined();
  });

  it('is measured alike in a script without spaces', () => {
    const paragraph = '<p>水车从上游的池塘取水，轮流研磨黑麦和大麦，水渠结冰时就停下来休息。</p>';
    const { kind, text } = read(site(`<div>${paragraph.repeat(3)}</div>`));
    expect([kind, text.startsWith('水车'), text.endsWith('休息。')]).toEqual(['article', true, true]);
  });
});

describe('a list of cards', () => {
  it('keeps each of the goods with its price and state, and loses the filters and buttons', () => {
    const filters = `<div class="filters">${each(5, (name) => `<a href="?wood=${name}">Only ${name}</a>`)}</div>`;
    const { kind, text } = read(site(`<h1>Planks</h1>${filters}${goods(9)}${prose(2)}`));
    expect(kind).toBe('cards');
    for (const [at, name] of NAMES.slice(0, 9).entries())
      expect(text).toContain(`${name} plank 0.0${at + 1} XMR Sold out`);
    expect(text).toContain(sentence('Birch mill'));
    expect(text).not.toMatch(/Only|Buy it/);
  });

  it.for([
    ['list items', (entries) => `<ul class="menu">${entries.map((entry) => `<li>${entry}</li>`).join('')}</ul>`],
    ['lines', (entries) => `<div class="links">${entries.join('<br>')}</div>`],
    [
      'rows',
      (entries) =>
        `<table data-values><tbody>${entries.map((entry) => `<tr><td>${entry}</td><td>up</td></tr>`).join('')}</tbody></table>`,
    ],
  ])('keeps a directory of sites in %s, beside an introduction', ([, layOut]) => {
    const entries = NAMES.map((name) => `<a href="http://${name}.onion/">The ${name} reading room</a>`);
    const { kind, text } = read(site(`<div><h1>Sites</h1>${prose(2)}</div>${layOut(entries)}`));
    expect(kind).toBe('cards');
    for (const name of NAMES) expect(text).toContain(`The ${name} reading room`);
  });

  it('keeps goods in a wrapper that is named for its pager, under a long introduction', () => {
    expect(read(site(`<h1>Planks</h1>${prose(9)}<div class="pagination">${goods(9)}</div>`)).text).toContain(
      'Ivy plank',
    );
  });

  it('keeps an index that is nothing but links', () => {
    const { kind, text } = read(
      site(`<h1>Index</h1><ul>${each(14, (name) => `<li><a href="/${name}.pdf">${name}.pdf</a></li>`)}</ul>`),
    );
    expect([kind, text]).toEqual(['cards', `Index ${NAMES.map((name) => `${name}.pdf`).join(' ')}`]);
  });

  it("drops a carousel's second copy of a card, but no card that only reads the same", () => {
    const card = (href) =>
      `<div class="tile"><h3><a href="${href}">A plank of seasoned oak</a></h3><p>Cut in winter, and dried for two years.</p></div>`;
    const { text, leftOutPercent } = read(`<div>${['/1', '/2', '/3', '/1'].map(card).join('')}</div>`);
    expect([text.match(/A plank/g).length, leftOutPercent]).toEqual([3, undefined]);
  });
});

describe('a product', () => {
  const offer = (buy) =>
    site(`<main><h1>Oak plank</h1><div>€ 12</div>${buy}${prose(3)}
    <div class="reviews">${prose(2, 'Reviewed')}</div><section><h2>You may also like</h2>${goods(4)}</section></main>`);

  it.for([
    ['what it declares', '', 'product'],
    ['a price and a way to buy', '<div class="add-to-cart"><button>Kaufen</button></div>', undefined],
  ])('is known by %s, and loses reviews and other goods', ([, buy, declared]) => {
    const { kind, text, leftOutPercent } = read(offer(buy), declared);
    expect(kind).toBe('product');
    expect(text).toMatch(/^Oak plank € 12 The Alder mill/);
    expect(text).not.toMatch(/Reviewed|also like|XMR/);
    expect(leftOutPercent).toBeGreaterThan(30);
  });
});

describe('other pages', () => {
  it('keeps the code, the repeats and the links of a manual', () => {
    const entry = (name) =>
      `<section><h2>${name}<a href="#${name}">¶</a></h2><pre>grind(${name})</pre><div class="note"><h4>Note</h4>${prose(1)}</div></section>`;
    const links = `<div><ul>${each(3, (name) => `<li><a href="/${name}">On ${name}</a></li>`)}</ul></div>`;
    const { kind, text } = read(site(`<main><h1>Grinding</h1>${each(3, entry)}${links}</main>`));
    expect([kind, text.match(/Note/g).length]).toEqual(['manual', 3]);
    expect(text).toMatch(/grind\(Cedar\).*On Cedar$/);
  });

  it('keeps each section, and the features that two plans share', () => {
    const feature = '<li>Flour is delivered to your door by barge on every second Thursday</li>';
    const sections = each(
      4,
      (name) => `<section><div><h2>${name} plan</h2><div>${prose(1, name)}<ul>${feature}</ul></div></div></section>`,
    );
    const { kind, text } = read(site(`<main><h1>Plans</h1>${sections}${teasers(3)}</main>`));
    expect([kind, text.match(/ plan /g).length, text.match(/by barge/g).length]).toEqual(['sections', 4, 4]);
    expect(text).not.toContain('Teaser');
  });

  it('keeps comments where they are all that a page has', () => {
    const { text } = read(
      site(
        `<h1>Guestbook</h1><p>${sentence('book')}</p>${each(4, (name) => `<div class="comment">${sentence(name)}</div>`)}`,
      ),
    );
    expect(text).toContain(sentence('Damson'));
  });

  it('keeps the sentences under a title in the header', () => {
    expect(
      read(
        `<header><h1>The old mill</h1><p>${sentence('motto')}</p><nav><a href="/">Home</a></nav></header><div>${prose(6)}</div>`,
      ).text,
    ).toMatch(/^The old mill The motto .* frozen\. The Alder/);
  });

  it('gives a page whole that is only a menu or a form', () => {
    expect(read('<nav><a href="/a">Arrivals</a> <a href="/d">Departures</a></nav>').text).toBe('Arrivals Departures');
    expect(read('<h1>Sign in</h1><form><label>Name</label> <input></form>').text).toBe('Sign in Name');
  });
});
