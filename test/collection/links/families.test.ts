// Crawls made-up sites through the real queue, with no browser.
import { createHash, randomBytes } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { memoryDatabase } from '../../../src/collection/database.js';
import { type Address, Frontier, FRONTIER_SCHEMA } from '../../../src/collection/frontier.js';
import { LinkRules } from '../../../src/collection/links/link-rules.js';

type Site = (url: URL) => [text: string, ...links: string[]];

const START = new URL('http://site.test/');
const ROOM = { round: 1, forOld: true, forNew: true };
const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const hashOf = (seed: unknown) => createHash('md5').update(String(seed)).digest('hex');
/** Words that no other seed gives. */
const prose = (seed: unknown) => hashOf(seed).replace(/\d/g, (digit) => 'ghijklmn o'[Number(digit)]);
const monthOf = (index: number) => new Date(Date.UTC(2000, index));
const monthPath = (index: number) => monthOf(index).toISOString().slice(0, 7).replace('-', '/');
const monthIn = (path: string) => {
  const [year, month] = path.match(/\d+/g)!.map(Number);
  return (year - 2000) * 12 + month - 1;
};

/** Four loads run at a time, as in a real crawl. */
function crawl(site: Site, mostPages = 1500) {
  const database = memoryDatabase();
  onTestFinished(() => database.close());
  database.exec(FRONTIER_SCHEMA);
  const frontier = new Frontier(database);
  const rules = new LinkRules({ starts: [START.href], follow: 'site', include: [], exclude: [] });
  const judging = { rules, round: 1, mask: (text: string) => text };
  const [loading, loaded]: [Address[], string[]] = [[], []];
  const take = () =>
    frontier.next(
      START.host,
      loading.map(({ id }) => id),
      ROOM,
    );
  frontier.addStart(START, judging);
  while (loaded.length < mostPages) {
    for (let next; loading.length < 4 && (next = take());) loading.push(next);
    const address = loading.shift();
    if (!address) break;
    const url = new URL(address.url);
    const [text, ...links] = site(url);
    frontier.done(address, 1, text);
    for (const href of links) frontier.addLink(address, url, { href, text: '' }, judging);
    loaded.push(url.pathname + url.search);
  }
  return {
    total: loaded.length,
    count: (start: string) => new Set(loaded.filter((path) => path.startsWith(start))).size,
    loaded,
    traps: Number(database.get(`SELECT count(*) AS n FROM addresses WHERE reason = 'trap'`)!.n),
  };
}

/** A pager of 40 pages, and a trap that the first page links to. */
const beside =
  (entrance: string, trap: Site): Site =>
  (url) => {
    if (url.pathname === '/') return ['Home', entrance, '/real?page=1'];
    const page = Number(url.searchParams.get('page'));
    return url.pathname === '/real' ? [prose(page), `/real?page=${Math.min(page + 1, 40)}`] : trap(url);
  };

const FACETS = range(12).map((index) => prose(index).slice(0, 6).trim());
const TRAPS: Record<string, Site> = {
  'a calendar with days': beside('/events/2000/01', ({ pathname }) => {
    const month = monthIn(pathname);
    const days = range(28).map((day) => `/events/${monthPath(month)}/${day + 1}`);
    const name = monthOf(month).toLocaleString('de', { dateStyle: 'full' });
    const footer = `Made in ${Math.random()} s`;
    return [
      `${name}\nKeine Termine\n${footer}`,
      `/events/${monthPath(month + 1)}`,
      `/events/${monthPath(month - 1)}`,
      ...days,
    ];
  }),
  'a year in the query': beside('/agenda?year=7000', ({ searchParams }) => {
    const year = Number(searchParams.get('year'));
    return [`« ${year - 1} Nothing in ${year}. ${year + 1} »`, `?year=${year + 1}`];
  }),
  'a pager without an end': beside('/list?page=1', ({ searchParams }) => {
    const page = Number(searchParams.get('page'));
    return ['No results', `?page=${page + 1}`];
  }),
  'filters that combine': beside('/shop', ({ search, searchParams }) => [
    `Chosen: ${[...searchParams.keys()].join(', ')}\n${prose('boots')}`,
    ...FACETS.map((name) => `/shop${search || '?'}&${name}=1`),
  ]),
};

describe('a trap', () => {
  it.each(Object.keys(TRAPS))('such as %s takes no room from real pages, and ends by itself', (name) => {
    // A filter of unknown name looks like any other page as long as it stands alone.
    expect(crawl(TRAPS[name], 44 + FACETS.length).count('/real')).toBe(40);
    const { total, traps } = crawl(TRAPS[name]);
    expect(total).toBeLessThan(150);
    expect(traps).toBeGreaterThan(0);
  });

  it('such as a session id of unknown name does the same', () => {
    const site: Site = ({ pathname }) => {
      const pages = ['/', '/a', '/b', `/t/${Math.min(Number(pathname.slice(3)) + 1, 40)}`];
      return [prose(pathname), ...pages.map((path) => `${path}?zx=${randomBytes(12).toString('hex')}1`)];
    };
    expect(new Set(crawl(site, 46).loaded.map((path) => path.split('?')[0])).size).toBe(43);
    expect(crawl(site).total).toBeLessThan(100);
  });

  it('whose pages all look new takes turns with an archive by month', () => {
    const site: Site = ({ pathname }) => {
      if (pathname === '/') return ['Home', '/events/2000/01', '/archive/2000/01'];
      const month = monthIn(pathname);
      if (pathname.startsWith('/archive')) return [prose(pathname), `/archive/${monthPath(Math.min(month + 1, 29))}`];
      return [prose(pathname), ...range(9).map((step) => `/events/${monthPath(month * 9 + step)}`)];
    };
    expect(crawl(site, 150).count('/archive')).toBe(30);
  });
});

describe('a real site is collected whole', () => {
  it('with a pager of 300 pages that differ only in figures', () => {
    const site: Site = ({ searchParams }) => {
      const page = Number(searchParams.get('page'));
      return [`Invoice ${9000 + page * 7}`, `/?page=${Math.min(page + 1, 300)}`];
    };
    expect(crawl(site)).toMatchObject({ total: 301, traps: 0 });
  });

  it('with a series of 300 pages that only name their own number, after the pages that say more', () => {
    const series = beside('/photo/1', ({ pathname }) => {
      const number = Number(pathname.slice('/photo/'.length));
      return [`Photo ${number}`, `/photo/${Math.min(number + 1, 300)}`];
    });
    expect(crawl(series)).toMatchObject({ total: 341, traps: 0 });
    expect(crawl(series, 46).count('/real')).toBe(40);
  });

  it('with an index of months of which most are empty', () => {
    const site: Site = ({ pathname }) => {
      if (pathname === '/') return ['Home', ...range(120).map((month) => `/mail/${monthPath(month)}`)];
      return pathname === `/mail/${monthPath(119)}` ? ['One mail', '/message'] : ['No mail'];
    };
    expect(crawl(site)).toMatchObject({ total: 122, traps: 0 });
  });

  it('with a chain of months that say nothing themselves, but list pages that do', () => {
    const site: Site = ({ pathname }) => {
      if (pathname.startsWith('/post')) return [prose(pathname)];
      const month = pathname === '/' ? -1 : monthIn(pathname);
      return ['Read on', `/post/n${month}`, `/blog/${monthPath(Math.min(month + 1, 99))}`];
    };
    expect(crawl(site).count('/post')).toBe(101);
  });

  it('with an address that a trap links to before a real page does', () => {
    const site: Site = ({ pathname, searchParams }) => {
      const page = Number(searchParams.get('page'));
      if (pathname === '/list') return ['Nothing', ...range(3).map((step) => `?page=${page * 3 + step}`)];
      // Four filters make this page more doubtful than the list, so it is loaded after the list has ended.
      return searchParams.has('color') ? ['Late', '/list?page=90'] : ['Nothing', '/list?page=1', '/?color=a,b,c,d'];
    };
    expect(crawl(site).loaded).toContain('/list?page=90');
  });

  it('with ids that look like tokens, and in the order of its links', () => {
    const site: Site = ({ pathname, searchParams }) => {
      const page = Number(searchParams.get('page'));
      const entries = range(9).map((index) => `/doc/${hashOf(page * 9 + index)}`);
      return pathname === '/' ? [prose(page), ...entries, `/?page=${page + 1}`] : [prose(pathname)];
    };
    expect(crawl(site, 100).count('/doc')).toBeGreaterThan(85);
  });
});
