import { describe, expect, it } from 'vitest';
import { type Child, textOf } from '../../../src/page/content/blocks.js';
import { readThread } from '../../../src/page/content/thread/index.js';
import { blocksOf } from './html.js';

const POSTS = [
  {
    id: 101,
    name: 'wren42',
    date: '14 March 2019',
    text: 'The chain at berth four has worn thin. Who looks after it?',
  },
  { id: 102, name: 'merlin', date: '15 March 2019', text: 'The harbour office does, and I have told them about it.' },
  { id: 103, name: 'petrel', date: '16 March 2019', text: '+1' },
];
type Post = (typeof POSTS)[number];

const PROSE = '<p>The harbour office keeps a log of every boat, its cargo, and the hour at which it left.</p>';
const each = (template: (post: Post, index: number) => string, posts = POSTS) => posts.map(template).join('\n');
const page = (content: string) =>
  `<nav><a href="/">Home</a></nav><h1>Berth four</h1>${content}<footer><p>Run by the harbour club.</p></footer>`;

/** A post of a classic board. `parts` replaces what it shows. */
const boardPost = ({ id, name, date, text }: Post, parts: { profile?: string; head?: string; foot?: string } = {}) => `
  <div class="post" id="p${id}">
    <div class="left">${parts.profile ?? `<a href="/members/${name}">${name}</a><div>Posts: ${id * 7}</div>`}</div>
    <div class="right">
      <div class="top">${parts.head ?? `<a href="/t/4#p${id}">${date}</a>`}</div>
      <div class="text">${text}</div>${parts.foot ?? ''}
      <div class="foot"><a href="/reply?to=${id}">Reply</a> <button>Like</button></div>
    </div>
  </div>`;
const board = (posts = POSTS) => page(each((post) => boardPost(post), posts));

/** One line, with `**` for bold, links as in Markdown, and `«»` around a quotation. */
function sketch(child: Child): string {
  if (typeof child === 'string') return child;
  const text = child.children.map(sketch).join('');
  if (child.tag === 'strong') return `**${text}**`;
  if (child.tag === 'a' && text) return `[${text}](${child.attributes.href})`;
  if (child.tag === 'blockquote') return ` «${text.trim()}» `;
  return child.inline && child.tag !== 'br' ? text : ` ${text} `;
}

/** The title and each post. */
const read = (html: string, title?: string) =>
  readThread(blocksOf(html), title)?.content.children.map((child) => sketch(child).replace(/\s+/g, ' ').trim());
const expected = (link = (id: number) => `/t/4#p${id}`, posts = POSTS) => [
  'Berth four',
  ...posts.map(({ id, name, date, text }) => `**${name}** · [${date}](${link(id)}) ${text}`),
];
const anchored = (id: number) => `#p${id}`;

describe('a thread', () => {
  it('has its title and every post, without profiles and buttons', () => {
    expect(read(board())).toEqual(expected());
  });

  it('names its starter and its posts, and leaves the page as it was', () => {
    const body = blocksOf(board());
    const state = (child: Child): unknown =>
      typeof child === 'string'
        ? child
        : child.children.map((inner) => [typeof inner === 'string' || inner.parent === child, state(inner)]);
    const before = state(body);
    const { byline, published, posts } = readThread(body);
    expect([byline, published]).toEqual(['wren42', '14 March 2019']);
    expect(posts.map(({ attributes }) => attributes.id)).toEqual(['p101', 'p102', 'p103']);
    expect(state(body)).toEqual(before);
  });

  it.each<[string, (post: Post) => string]>([
    [
      'a head and paragraphs with no element around them',
      ({ id, name, date, text }) =>
        `<h3 id="p${id}"><a href="/u/${name}">${name}</a> <time>${date}</time></h3><p>${text}</p>`,
    ],
    [
      'a row for the head and a row for the text',
      ({ id, name, date, text }) =>
        `<tr id="p${id}"><td><a href="/u/${name}">${name}</a> <span>${date}</span></td></tr><tr><td>${text}</td></tr>`,
    ],
    [
      'cells side by side',
      ({ id, name, date, text }) =>
        `<tr id="p${id}"><td><a href="/profile.php?u=${id}">${name}</a><br>Posts: ${id}</td><td><div>${date}</div><div>${text}</div></td></tr>`,
    ],
    [
      'an image board',
      ({ id, name, date, text }) =>
        `<div class="post" id="p${id}"><div class="info"><span class="name">${name}</span> <span>${date}</span></div><blockquote class="postMessage">${text}</blockquote></div>`,
    ],
    [
      'a name under the text',
      ({ id, name, date, text }) =>
        `<article id="p${id}"><p>${text}</p><div><a rel="author">${name}</a>, <time>${date}</time></div></article>`,
    ],
    [
      'names that say nothing',
      ({ id, name, date, text }) =>
        `<div class="x" id="p${id}"><div class="y"><a href="/@${name}">${name}</a><i>${date}</i></div><div class="z">${text}</div></div>`,
    ],
  ])('is read from %s', (_, template) => {
    expect(read(page(`<div>${each(template)}</div>`))).toEqual(expected(anchored));
  });

  it('is read from replies inside replies', () => {
    const nest = ([post, ...rest]: Post[]): string =>
      post
        ? `<ul><li><div class="by" id="p${post.id}"><a href="/u/${post.name}">${post.name}</a> <time>${post.date}</time></div><div class="text">${post.text}</div>${nest(rest)}</li></ul>`
        : '';
    expect(read(page(nest(POSTS)))).toEqual(expected(anchored));
  });

  it.each([
    ['14.03.2019, 09:26', 'vor 3 Tagen', '5. März 2020'],
    ['2019年3月14日', '3天前', '2020-03-05 10:00'],
    ['14 марта 2019', '3 дня назад', '5 de marzo de 2020'],
    ['۱۴ اسفند ۱۳۹۷', '١٤/٠٣/٢٠١٩', 'Gestern, 18:40'],
  ])('has dates such as %s', (...dates) => {
    const posts = POSTS.map((post, index) => ({ ...post, date: dates[index] }));
    expect(read(board(posts))).toEqual(expected(undefined, posts));
  });

  it('keeps a first post that has other markup than the replies', () => {
    const text = PROSE.repeat(6);
    const first = `<section id="p101"><header><a href="/members/wren42">wren42</a> <time>14 March 2019</time></header><div class="question-body">${text}</div></section>`;
    const [, opening, ...replies] = read(page(first + `<div>${each((post) => boardPost(post), POSTS.slice(1))}</div>`));
    expect(opening).toMatch(/^\*\*wren42\*\* · \[14 March 2019\]\(#p101\) (The harbour office keeps[^.]+\. ?){6}$/);
    expect(replies).toEqual(expected().slice(2));
  });

  it('makes no post of a line that names the starter under the title', () => {
    const line = '<div class="about">By <a href="/members/wren42">wren42</a>, <time>14 March 2019</time></div>';
    expect(read(page(`${line}<div>${each((post) => boardPost(post))}</div>`))).toEqual(expected());
  });

  it('keeps the post of a guest, with its own head', () => {
    const guest = boardPost({ ...POSTS[0], id: 104, date: '17 March 2019', text: 'Me too.' }, { profile: 'A visitor' });
    expect(read(page(each((post) => boardPost(post)) + guest)).at(-1)).toMatch(/A visitor.*17 March 2019.* Me too\.$/);
  });

  it("does not join a guest's rows to the post above", () => {
    const rows = ({ id, name, date, text }: Post) =>
      `<tr><td>${id === 102 ? name : `<a href="/u/${name}">${name}</a>`} <span>${date}</span></td></tr><tr><td>${text}</td></tr>`;
    const [, first, guest] = read(page(`<table>${each(rows)}</table>`));
    expect([first, guest]).toEqual([
      `**wren42** · 14 March 2019 ${POSTS[0].text}`,
      `merlin 15 March 2019 ${POSTS[1].text}`,
    ]);
  });

  it('keeps a short line with an hour or a name in it, where no element wraps the words', () => {
    const posts = POSTS.with(1, { ...POSTS[1], text: 'See you at 10:30</p><p><a href="/u/tern">tern</a> comes too.' });
    const post = ({ id, name, date, text }: Post) =>
      `<article id="p${id}"><header><a href="/u/${name}">${name}</a> <i>${date}</i></header><p>${text}</p></article>`;
    expect(read(page(each(post, posts)))[2]).toBe(
      '**merlin** · [15 March 2019](#p102) See you at 10:30 [tern](/u/tern) comes too.',
    );
  });

  it('keeps a first post of two words that has other markup', () => {
    const first =
      '<section><div><a href="/members/tern">tern</a> <time>1 March 2019</time></div><p>Any news?</p></section>';
    expect(read(page(`${first}<div>${each((post) => boardPost(post))}</div>`))).toEqual(
      expected().toSpliced(1, 0, '**tern** · 1 March 2019 Any news?'),
    );
  });

  it('keeps posts that say the same', () => {
    const posts = [...POSTS, ...[104, 105].map((id) => ({ ...POSTS[2], id, name: `tern${id}` }))];
    expect(read(board(posts))).toEqual(expected(undefined, posts));
  });

  it('keeps attachments, and drops signatures', () => {
    const foot =
      '<div class="attachments"><a href="/f/1">chain.jpg</a></div><div class="signature">Fair winds to all who sail from here, and a safe return.</div>';
    const html = page(each((post, index) => boardPost(post, { foot: index === 1 ? foot : '' })));
    expect(read(html)[2]).toBe(`${expected()[2]} [chain.jpg](/f/1)`);
  });

  it('gives the comments under an answer their own heads', () => {
    const foot = `<ul>${each(({ name }) => `<li class="comment"><span class="comment-text">Well said, says ${name}.</span> <a href="/members/${name}-2">${name}-2</a> <time>1 April 2019</time></li>`, POSTS.slice(0, 2))}</ul>`;
    const thread = read(page(each((post, index) => boardPost(post, { foot: index === 1 ? foot : '' }))));
    expect(thread).toEqual(
      expected().toSpliced(
        3,
        0,
        '**wren42-2** · 1 April 2019 Well said, says wren42.',
        '**merlin-2** · 1 April 2019 Well said, says merlin.',
      ),
    );
  });

  it('may have a single post', () => {
    expect(read(`<div class="topic">${board(POSTS.slice(0, 1))}</div>`)).toEqual(expected().slice(0, 2));
  });

  it("takes its title from the heading that the document's title repeats", () => {
    const html = `<h1>Harbour club</h1><h2>The chain at berth four</h2><h2>Tools</h2><div>${each((post) => boardPost(post))}</div>`;
    expect(read(html, 'The chain at berth four | Forum')[0]).toBe('The chain at berth four');
  });

  it('keeps each of a thousand posts', () => {
    const posts = Array.from({ length: 1000 }, (_, id) => ({
      ...POSTS[id % 2],
      id: id + 100,
      text: `Boat ${'ab'.repeat(id % 50)} is in.`,
    }));
    expect(read(board(posts))).toHaveLength(1001);
  });
});

describe('the head of a post', () => {
  it.each([
    [
      'the day on which the member joined',
      {
        profile: (post: Post) =>
          `<a href="/members/${post.name}">${post.name}</a><div>Liittynyt: 2 May 20${post.id - 90}</div>`,
      },
    ],
    [
      'the last editor',
      { foot: () => '<div>Last edited by <a href="/members/keeper">keeper</a> on 2 May 2020, 10:00</div>' },
    ],
    [
      'those who liked it',
      { foot: () => '<div class="likes"><a href="/members/keeper">keeper</a> <time>2 May 2020</time></div>' },
    ],
  ])('does not give %s', (_, parts: Record<string, (post: Post) => string>) => {
    const html = page(
      each((post) =>
        boardPost(post, Object.fromEntries(Object.entries(parts).map(([key, part]) => [key, part(post)]))),
      ),
    );
    expect(read(html)).toEqual(expected());
  });

  it('does not fall back on the day of joining when its own date is in words', () => {
    const post = ({ id, name, date, text }: Post) =>
      boardPost(
        { id, name, date: id === 103 ? 'Eilen' : date, text },
        { profile: `<a href="/members/${name}">${name}</a><div>2 May 20${id - 90}</div>` },
      );
    const last = read(page(each(post))).at(-1);
    expect(last).toMatch(/^\*\*petrel\*\* · \[(#|Eilen)\]\(\/t\/4#p103\)/);
    expect(last).toContain('Eilen');
  });

  it('does not give the date of a nameless comment under it', () => {
    const foot =
      '<ul><li class="comment">A member who has since left wrote this remark. <time>2 May 2020, 10:00</time></li></ul>';
    const [, , answer, comment] = read(page(each((post, index) => boardPost(post, { foot: index === 1 ? foot : '' }))));
    expect([answer, comment]).toEqual([
      expected()[2],
      'A member who has since left wrote this remark. 2 May 2020, 10:00',
    ]);
  });

  it('has the date that a script was to write', () => {
    const post = (post: Post) =>
      boardPost(post, { head: `<a class="timeago" title="${post.date}" href="/t/4#p${post.id}"></a> wrote` });
    expect(read(page(each(post)))).toEqual(expected());
  });

  it('stays as it is when no name stands out', () => {
    const post = ({ name, date, text }: Post) =>
      `<div class="message"><div>${name} wrote on ${date}</div><div class="text">${text}</div></div>`;
    expect(read(page(each(post))).slice(1)).toEqual(
      POSTS.map(({ name, date, text }) => `${name} wrote on ${date} ${text}`),
    );
  });
});

describe('a quotation', () => {
  const source = '<a href="/members/keeper">keeper</a>, <time>2 May 2018</time>:';
  const said = '[keeper](/members/keeper), 2 May 2018:';
  const replyWith = (quotation: string) => read(board(POSTS.with(1, { ...POSTS[1], text: `${quotation}No.` })))[2];

  it.each([
    [`<blockquote><cite>${source}</cite> It holds.</blockquote>`, `«${said} It holds.»`],
    [
      `<div class="quote"><div class="quote-head">${source}</div><div class="quote-text">It holds.</div></div>`,
      `«${said} It holds.»`,
    ],
    [`<aside class="quote"><div>${source}</div><blockquote>It holds.</blockquote></aside>`, `«${said} It holds.»`],
    [
      `<div><div>Zitat:</div><table><tr><td><div>${source}</div>It holds.</td></tr></table></div>`,
      `«Zitat: ${said} It holds.»`,
    ],
    ['<div class="bbQuote">It <div class="bbQuote">Does it?</div> holds.</div>', '«It «Does it?» holds.»'],
    ['&gt; It holds,<br>&gt; &gt; they say.<br>', '«It holds, «they say.»»'],
    ['<span class="quote">&gt;It holds.</span><br>', '«It holds.»'],
    ['<p>&gt; It holds.</p>', '«It holds.»'],
  ])("is set apart from the poster's words, name and date: %s", (quotation, quoted) => {
    expect(replyWith(quotation)).toBe(`**merlin** · [15 March 2019](/t/4#p102) ${quoted} No.`);
  });

  it.each(['&gt;&gt;101<br>', '<pre>&gt; ls</pre>'])('is not made of %s', (text) => {
    expect(replyWith(text)).not.toContain('«');
  });
});

describe('a mail archive', () => {
  const mail = ({ id, name, date, text }: Post) =>
    `<pre id="p${id}">From: ${name} &lt;${name}@harbour.test&gt;\nDate: ${date}\nSubject: Berth four\n\n${text}</pre>`;

  it('is a thread of the mails on its page', () => {
    expect(read(each(mail))).toEqual(expected(anchored));
  });

  it('keeps quoted and forwarded mail apart', () => {
    const text = '&gt; From: keeper\n&gt; It holds.\n\nNo.';
    expect(read(mail({ ...POSTS[1], text }))[1]).toBe(
      '**merlin** · [15 March 2019](#p102) «From: keeper It holds.» No.',
    );
  });

  it('is not made of a mail that a manual shows', () => {
    expect(read(page(PROSE.repeat(5) + mail(POSTS[0])))).toBeUndefined();
  });
});

describe('no thread is made of', () => {
  const signed = (kind: string) =>
    each(
      ({ name, date, text }) =>
        `<div class="${kind}"><div><span class="author">${name}</span> <time>${date}</time></div><div class="text">${text}</div></div>`,
    );

  it('an article with comments, though the comments alone make one', () => {
    expect(read(page(`<article>${PROSE.repeat(8)}</article><div>${signed('comment')}</div>`))).toBeUndefined();
    expect(textOf(readThread(blocksOf(page(signed('comment')))).content)).toContain('petrel');
  });

  it('reviews', () => {
    expect(read(page(signed('review')))).toBeUndefined();
  });

  it.each(['h2', 'div'])('an index of topics whose titles are in %s', (tag) => {
    const topic = ({ id, name, date, text }: Post) =>
      `<div class="post"><${tag}><a href="/t/${id}">What ${name} saw at sea</a></${tag}><div><a href="/u/${name}">${name}</a> <time>${date}</time></div><div class="text">${text}</div></div>`;
    expect(read(page(each(topic)))).toBeUndefined();
  });

  it('a list of changes by date', () => {
    expect(
      read(page(each(({ date, text }) => `<section><h2>${date}</h2><div>${text}</div></section>`))),
    ).toBeUndefined();
  });
});
