// Four jobs that span a whole site. Each must take two tools and few characters, however large the site is.
import { describe, expect, it, onTestFailed } from 'vitest';
import type { Reply } from '../harness/server.js';
import { useSharedServer } from '../harness/shared-server.js';
import { crawlToTheEnd } from '../tools/collections/to-the-end.js';
import { COMPANY, serveDirectoryIndex } from './software/directory-index.js';
import { type Message, useMhonarc } from './software/discussions.js';
import { useDokuWiki } from './software/dokuwiki.js';
import { usePostgresqlManual } from './software/postgresql-manual.js';

const MOST_CHARS = 8000;
const JOB = { timeout: 900_000 };
const server = useSharedServer();

/** The two tools on one collection. It fails once their replies are too long, not counting the calls that only wait. */
function researcher(collection: string) {
  const replies: string[] = [];
  onTestFailed(() => console.error(replies.join('\n')));
  async function call(tool: string, input: object): Promise<Reply> {
    const reply = await server.call(tool, input);
    const onlyWaited = reply.state === 'running' && replies.length > 0;
    if (!onlyWaited) replies.push(reply.$raw.content.map(({ text }) => text).join('\n'));
    expect(replies.join('').length).toBeLessThan(MOST_CHARS);
    return reply;
  }
  return {
    crawl: (input: object) => crawlToTheEnd({ call }, collection, input),
    search: (query: string, more: object = {}) => call('browser_search', { in: collection, query, ...more }),
  };
}

const pathOf = (url: string) => new URL(url).pathname;

it("finds all 15 of the 150 files in nginx's index that name a company, each with its place", JOB, async () => {
  const { crawl, search } = researcher('leak');
  expect(await crawl({ urls: [await serveDirectoryIndex()] })).toMatchObject({ state: 'done' });
  const { hits, not_searched } = await search(`"${COMPANY}"`);
  const places = hits.map(({ url, member, page, sheet }) =>
    [pathOf(url).replace('/leak/', ''), member, page, sheet].filter(Boolean).join(' '),
  );
  expect(not_searched).toBeUndefined();
  expect(places.sort()).toEqual([
    'accounts/books.zip payees.xlsx 1 Payees',
    'accounts/payees.ods 1 Payees',
    'accounts/receipt.pdf 1',
    'accounts/report.pdf 3',
    'accounts/year.tar.gz march/dues.pdf 1',
    'letters/forward.eml offer.docx',
    'letters/inbox.mbox 2',
    'letters/offer.docx',
    'letters/old.doc',
    'letters/windows.txt',
    'minutes/board.odt',
    'minutes/board.rtf',
    'minutes/notice.html',
    'minutes/talk.pptx 2',
    'minutes/wrapped.pdf 2',
  ]);
});

describe("in MHonArc's archive of 300 mails over 30 pages", () => {
  const CLAIM = 'the pilot was asleep';
  const FIRST = 137;
  const REPEATED = [138, 171, 204, 288];
  const AUTHORS = ['wren', 'merlin', 'petrel', 'tern', 'dunlin', 'avocet', 'skua'];
  const THINGS = 'chain buoy ferry crane slipway ladder beacon dredger pontoon winch tender'.split(' ');
  const FATES =
    'painted moved repaired inspected sold measured lifted cleaned tested insured replaced hired found'.split(' ');
  const textOf = (index: number) => {
    if (index === FIRST) return `I was on the quay that night, and I say that ${CLAIM.replace(' was', '\nwas')}.`;
    if (REPEATED.includes(index)) return `> ${CLAIM}\n\nIs it true that ${CLAIM}? Everyone says that ${CLAIM}.`;
    return `The ${THINGS[index % THINGS.length]} was ${FATES[index % FATES.length]}. Ask the pilot, unless ${AUTHORS[(index + 1) % AUTHORS.length]} is asleep.`;
  };
  const mails = Array.from({ length: 300 }, (_, index): Message => ({
    author: AUTHORS[index % AUTHORS.length],
    date: new Date(Date.UTC(2019, 0, 1 + index)).toISOString().slice(0, 19),
    subject: `The ${THINGS[Math.floor(index / 3) % THINGS.length]}`,
    answers: index % 3 === 0 ? undefined : index - 1,
    text: textOf(index),
  }));
  const site = useMhonarc(mails, 10);

  it('finds who first made a claim', JOB, async () => {
    const { crawl, search } = researcher('list');
    const order = { urls: [site.url('/maillist.html')], exclude: ['/thr'], max_pages: 400 };
    expect(await crawl(order)).toMatchObject({ state: 'done', pages: 330 });
    const { hits, not_searched, $text } = await search(`"${CLAIM}"`);
    expect(not_searched).toBeUndefined();
    const paths = hits.map(({ url }) => pathOf(url));
    expect(paths.toSorted()).toEqual([FIRST, ...REPEATED].map((index) => `/msg00${index}.html`));
    // The snippets tell the mail that makes the claim from those that quote it.
    const snippets = $text.split('\n');
    expect(paths.filter((_, index) => !snippets[index].includes(`> ${CLAIM}`))).toEqual([`/msg00${FIRST}.html`]);
  });
});

describe("in the part of PostgreSQL's manual on CREATE, ALTER and DROP", () => {
  const { site, fileNames } = usePostgresqlManual();

  it('finds the page that says how to build an index without blocking writes', JOB, async () => {
    const { crawl, search } = researcher('manual');
    const include = ['sql-create', 'sql-alter', 'sql-drop'];
    const wanted = fileNames().filter((name) => include.some((start) => name.startsWith(start)));
    expect(wanted.length).toBeGreaterThan(100);
    const crawled = await crawl({ urls: [site.url('/sql-commands.html')], include });
    expect([crawled.state, crawled.failures]).toEqual(['done', undefined]);
    expect(crawled.pages).toBeGreaterThan(wanted.length);
    const { hits, not_searched, $text } = await search('build index without locking writes');
    expect([pathOf(hits[0].url), not_searched]).toEqual(['/sql-createindex.html', undefined]);
    expect($text.split('\n')[0]).toMatch(/without lock/);
  });
});

describe('in a DokuWiki', () => {
  const wiki = useDokuWiki(
    {
      start: '====== Harbour ======\n\n  * [[dues]]\n  * [[payment]]\n  * [[ferry]]\n  * [[tides]]\n  * [[rules]]',
      dues: '====== Dues ======\n\nA berth costs forty crowns for each night.',
      payment: '====== Payment ======\n\nPay at [[https://bank.test/harbour|the bank]].',
      ferry: '====== Ferry ======\n\nThe ferry sails at dawn.',
      tides: '====== Tides ======\n\nHigh water is shown on the board.',
      rules: '====== Rules ======\n\nNo fires are lit on the quay.',
    },
    { send404: 1 },
  );

  it('reports what has changed since the last visit, and nothing else', JOB, async () => {
    const { crawl, search } = researcher('wiki');
    wiki.setFooter(`<p>Server time: <?= date('r') ?></p><p>Page views: <?= time() % 100000 ?></p>`);
    const order = { urls: [wiki.url('start')], follow: 'site', exclude: ['do='] };
    expect(await crawl(order)).toMatchObject({ state: 'done', pages: 6 });

    wiki.write('dues', '====== Dues ======\n\nA berth costs ninety crowns for each night. See [[fines]].');
    wiki.write('fines', '====== Fines ======\n\nLate payers lose their berth.');
    wiki.write('payment', '====== Payment ======\n\nPay at [[https://other-bank.test/harbour|the bank]].');
    wiki.remove('ferry');
    wiki.takeDown('tides');
    const again = await crawl({ again: true });

    const reported = [...again.$text.matchAll(/^⟦(\w+)⟧ .*id=(\w+)/gm)].map(([, kind, id]) => `${kind} ${id}`);
    expect(reported.sort()).toEqual(['added fines', 'changed dues', 'changed payment', 'gone ferry']);
    expect(again.$text).toMatch(/forty.*ninety[^]*other-bank\.test/);
    expect(again.failures).toMatchObject([{ url: wiki.url('tides') }]);
    expect((await search('"forty crowns"')).hits).toMatchObject([{ url: wiki.url('dues'), version: 'earlier' }]);
    expect((await search('"server time"')).total).toBeGreaterThan(5);
    const [tides] = (await search('"high water"')).hits;
    expect([tides.url, tides.version]).toEqual([wiki.url('tides'), undefined]);
  });
});
