import { describe, expect, it } from 'vitest';
import { useAgent } from './agent.js';
import { type Message, useFossil, useMhonarc, usePublicInbox } from './software/discussions.js';

const agent = useAgent();

const subject = 'Mooring at berth four';
const QUOTED = 'The chain at berth four has worn thin.';
const ANSWER = 'The harbour office does, and I have told them.';
const THREAD: Message[] = [
  { author: 'wren', date: '2019-03-14T10:26:00', subject, text: `${QUOTED}\n\nWho looks after it?` },
  {
    author: 'merlin',
    date: '2019-03-15T10:05:00',
    subject,
    answers: 0,
    text: `On 1 March 2019 at 09:26, wren wrote:\n\n> ${QUOTED}\n\n${ANSWER}`,
  },
  { author: 'petrel', date: '2019-03-16T18:40:00', subject, answers: 1, text: 'Good.' },
  { author: 'wren', date: '2019-03-18T17:15:00', subject, answers: 0, text: 'A new chain was laid today.' },
];
const UNANSWERED: Message = {
  author: 'tern',
  date: '2019-04-02T12:00:00',
  subject: 'Lost oar',
  text: 'Has anybody seen a blue oar?',
};
const MESSAGES = [...THREAD, UNANSWERED];

/** What both readers say of a page, which must be the same. */
async function read(url: string) {
  await agent.open(url);
  const { $text: text, page_kind: kind, next_page: next } = await agent.call('browser_extract_readable');
  const { results, $text } = await agent.call('browser_read_urls', { urls: [url] });
  expect([results[0].page_kind, results[0].next_page ?? null]).toEqual([kind, next ?? null]);
  if (kind === 'thread') expect($text).toContain(text);
  return { text, kind, next };
}

function postsIn(markdown: string) {
  return markdown
    .split(/^(?=\*\*\w+\*\* · )/m)
    .slice(1)
    .map((post) => {
      const [, author, date, link, text] = /^\*\*(\w+)\*\* · \[?([^\]\n]+)(?:\]\((.+)\))?\n([^]*)/.exec(post);
      return { author, date, link, text };
    });
}

async function expectThread(url: string, messages: Message[]) {
  const { text, kind, next } = await read(url);
  expect([kind, next ?? null]).toEqual(['thread', null]);
  expect(text).toMatch(new RegExp(`^# .*${messages[0].subject}`));
  const posts = postsIn(text);
  expect(posts.map(({ author }) => author)).toEqual(messages.map(({ author }) => author));
  messages.forEach(({ date, text: words }, index) => {
    expect(posts[index].date).toContain(date.slice(11, 16));
    expect(posts[index].text).toContain(words.split('\n').at(-1));
    if (words.includes(ANSWER)) {
      const lineWith = (phrase: string) => posts[index].text.split('\n').find((line) => line.includes(phrase));
      expect([lineWith(QUOTED), lineWith(ANSWER)]).toEqual([`> ${QUOTED}`, ANSWER]);
    }
  });
  return posts;
}

describe("Fossil's forum", () => {
  const forum = useFossil(MESSAGES);
  const addressOf = async (title: string) =>
    new RegExp(`\\[${title}\\]\\((\\S+)\\)`).exec((await read(forum.url('/forum'))).text)[1];

  it('gives every post of a thread with its author, date and link', async () => {
    const posts = await expectThread(await addressOf(subject), THREAD);
    expect(new Set(posts.map(({ link }) => link)).size).toBe(THREAD.length);
    for (const { link } of posts) expect(link).toMatch(/\/forumpost\/\w{16}$|#forum\d$/);
  });

  it('reads an unanswered post as a thread, but not the list of threads', async () => {
    await expectThread(await addressOf(UNANSWERED.subject), [UNANSWERED]);
    expect((await read(forum.url('/forum'))).kind).not.toBe('thread');
  });
});

describe('public-inbox', () => {
  const archive = usePublicInbox(MESSAGES);

  it.each([
    ['flat', 'T'],
    ['nested', 't'],
  ])('gives every mail of a %s thread with its sender, date and link', async (_, view) => {
    const posts = await expectThread(archive.url(`/moorings/m0@harbour.test/${view}/`), THREAD);
    expect(new Set(posts.map(({ link }) => /#m\w{40}$/.exec(link)[0])).size).toBe(THREAD.length);
  });
});

describe('MHonArc', () => {
  const archive = useMhonarc(MESSAGES);

  it('reads a mail as a thread of one post, whose neighbour is no next page', async () => {
    await expectThread(archive.url('/msg00001.html'), [THREAD[1]]);
  });

  it('leads through the pages of its index, and ends at the last', async () => {
    const pages = [];
    for (const page of ['maillist', 'mail2', 'mail3']) pages.push(await read(archive.url(`/${page}.html`)));
    expect(pages.map(({ next }) => next ?? null)).toEqual([
      archive.url('/mail2.html'),
      archive.url('/mail3.html'),
      null,
    ]);
    expect(pages.map(({ kind }) => kind)).not.toContain('thread');
  });
});
