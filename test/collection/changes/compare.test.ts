import { describe, expect, it } from 'vitest';
import { changeBetween, type Snapshot } from '../../../src/collection/changes/compare.js';

/** A Saturday, and the Monday nine days later. */
const [FIRST, SECOND] = ['2027-01-30T14:36:10Z', '2027-02-08T09:12:40Z'];
const page = (line: string, fetchedAt?: string, links: Snapshot['links'] = []) => ({
  text: `Harbour board\n${line}\nWrite to the clerk.`,
  links,
  fetchedAt,
});
const between = (before: string, after: string) => changeBetween(page(before, FIRST), page(after, SECOND));
const linked = (...links: [text: string, href: string][]) =>
  links.map(([text, href]) => ({ text, href: new URL(href, 'https://pier.test/').href }));
const betweenLinks = (before: [string, string][], after: [string, string][]) =>
  changeBetween(page('', FIRST, linked(...before)), page('', SECOND, linked(...after)));
const ONION = 'pierqx7w2mlk4zr6vbn3tyhd5fgc2jsa7eou4ikw6xzm3nqr5tbv2yad.onion';

describe('no change', () => {
  it.each([
    ['Dues  are\npaid \u00a0here', 'Dues are paid\n\nhere'],
    ['2027-01-30 14:36:09 UTC', '2027-02-08 09:12:38 UTC'],
    ['Built 2027-01-30T14:36:09Z on node 4', 'Built 2027-02-08T09:12:38Z on node 4'],
    ['Sat Jan 30, 2027 9:36 am', 'Mon Feb 08, 2027 4:12 am'],
    ['Delhi 20:06', 'Delhi 14:42'],
    ['Saturday, January 30th, 2027', 'Monday, February 8th, 2027'],
    ['Samstag, 30. Januar 2027', 'Montag, 8. Februar 2027'],
    ['30.01.2027, 17:36', '08.02.2027, 12:12'],
    ['суббота, 30 января 2027 г.', 'понедельник, 8 февраля 2027 г.'],
    ['2027年1月30日 星期六 22:36', '2027年2月8日 星期一 17:12'],
    ['٣٠ يناير ٢٠٢٧', '٨ فبراير ٢٠٢٧'],
    ['Server time: 03:00', 'Server time: 11:00'],
    ['Posted 3 minutes ago by Ann', 'Posted a week ago by Ann'],
    ['1 year ago', '2 years ago'],
    ['just now', '9d ago'],
    ['vor 1 Minute', 'vor 9 Tagen'],
    ['5 минут назад', '1 неделю назад'],
    ['3分钟前', '9天前'],
    ['قبل 3 دقائق', 'قبل 9 أيام'],
    ['Today at 10:15', 'Yesterday at 10:15'],
    ['Today at 10:15', 'January 30, 2027, 10:15'],
    ['Ann, 3 hours ago', 'Ann, Jan 30, 2027'],
    ['Page generated in 0.02 s with 14 queries.', 'Page generated in 0.113 s with 9 queries.'],
    ['5 Replies | 1 view', '5 Replies | 1,204 views'],
    ['Replies: 5 Views: 90', 'Replies: 5 Views: 1.2k'],
    ['Views:\n90', 'Views:\n95'],
    ['This page has been accessed 417 times.', 'This page has been accessed 431 times.'],
    ['You are visitor number 000417', 'You are visitor number 000502'],
    ['There is 1 user online: 0 registered and 1 guest', 'There are 12 users online: 2 registered and 10 guests'],
    ['Online: 4', 'Online: 17'],
    ['21 просмотр', '25 просмотров'],
    ['浏览量：90', '浏览量：95'],
    ['CSRF token: 9f8e7d6c5b4a3f2e', 'CSRF token: 0a1b2c3d4e5f6a7b'],
    ['Ray ID: 8a1f2c3d4e5f6071', 'Ray ID: 8b99aa00bb11cc22'],
    [
      'See https://pier.test/a?PHPSESSID=9f8e7d6c5b4a3f2e9f8e7d6c5b4a3f2e',
      'See https://pier.test/a?PHPSESSID=0a1b2c3d4e5f6a7b0a1b2c3d4e5f6a7b',
    ],
  ])('is found between %j and %j', (before, after) => {
    expect(between(before, after)).toBeUndefined();
  });

  it.each([
    ['t?id=4&sid=9f8e7d6c5b4a3f2e9f8e7d6c5b4a3f2e', 't?id=4&sid=0a1b2c3d4e5f6a7b0a1b2c3d4e5f6a7b'],
    ['t?do=login&sectok=9f8e7d6c5b4a', 't?do=login&sectok=0a1b2c3d4e5f'],
    ['a.pdf?v=1701234567', 'a.pdf?v=1709999999'],
    ['recent?since=15:36, 30 January 2027', 'recent?since=10:12, 8 February 2027'],
    ['a.pdf?_=81', 'a.pdf?_=17'],
    ['recent?from=20270130143609', 'recent?from=20270208091238'],
  ])('is found between links to %s and %s', (before, after) => {
    expect(betweenLinks([['More', before]], [['More', after]])).toBeUndefined();
  });

  it('is found when an age passes from one link to another', () => {
    const before: [string, string][] = [
      ['1 day ago', 'a'],
      ['2 days ago', 'b'],
    ];
    expect(
      betweenLinks(before, [
        ['2 days ago', 'a'],
        ['3 days ago', 'b'],
      ]),
    ).toBeUndefined();
  });

  it('is found in the list of the pages that the crawl itself has seen', () => {
    const before = page('Trace: • dues', FIRST, linked(['dues', 'dues']));
    const after = page('Trace: • tolls • berths', SECOND, linked(['tolls', 'tolls'], ['berths', 'berths']));
    expect(changeBetween(before, after)).toBeUndefined();
  });

  it('is found in a date that was that of the first fetch, and has stayed', () => {
    expect(between('2027-01-30 14:36, 3 views', '2027-01-30 14:36, 8 views')).toBeUndefined();
  });
});

describe('a change', () => {
  it.each([
    ['Price: 90 EUR', 'Price: 95 EUR'],
    ['0.015 BTC', '0.016 BTC'],
    ['Version 1.2.30', 'Version 1.2.31'],
    ['Release 27.1.30', 'Release 27.2.8'],
    ['Deadline: 2027-01-30 14:36', 'Deadline: 2027-02-08 09:12'],
    ['Deadline\n30 January 2027', 'Deadline\n8 February 2027'],
    ['The fair is on 30 January 2027.', 'The fair is on 8 February 2027.'],
    ['Hearing 14:30', 'Hearing 09:00'],
    ['2027-03-01 14:36', '2027-03-01 09:12'],
    ['2027-01-30 14:36', '2027-02-08 10:12'],
    ['As of January 30, 2027 we have had no warrant.', 'As of February 8, 2027 we have had no warrant.'],
    ['Warrant canary\nAll is well.\n2027-01-30 14:36', 'Warrant canary\nAll is well.\n2027-02-08 09:12'],
    ['a.pdf 30-Jan-2027 14:36 417', 'a.pdf 08-Feb-2027 09:12 502'],
    ['Today at 10:15', 'Today at 11:15'],
    ['Yesterday at 10:15', 'Today at 10:15'],
    ['3 hours ago', 'March 3, 2027'],
    ['Founded 5 years ago', 'Founded 9 years ago'],
    ['Trace: line 4', 'Trace: line 9'],
    ['Ships in 3 days', 'Ships in 9 days'],
    ['Payments clear in 0.5 seconds', 'Payments clear in 9.5 seconds'],
    ['bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4', 'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t5'],
    [ONION, ONION.replace('7w2', '7v2')],
    ['EF6E 286D DA85 EA2A 4BA7', 'EF6E 286D DA85 EA2A 4BA8'],
    ['sha256 9f8e7d6c5b4a3f2e9f8e7d6c5b4a3f2e', 'sha256 0a1b2c3d4e5f6a7b0a1b2c3d4e5f6a7b'],
    [`Session ID: 05${'a1'.repeat(32)}`, `Session ID: 05${'b2'.repeat(32)}`],
    ['Token: 0x9f8e7d6c5b4a3f2e', 'Token: 0x0a1b2c3d4e5f6a7b'],
    ['Call +47 555 01 30', 'Call +47 555 02 08'],
    ['We keep logs', 'We keep no logs'],
    ['Мы храним журналы', 'Мы не храним журналы'],
    ['我们保存日志', '我们不保存日志'],
    ['1000 views for $5', '500 views for $5'],
    ['The museum had 300 visitors.', 'The museum had 900 visitors.'],
    ['Room for 4 guests', 'Room for 6 guests'],
    ['Replies 5 Views 90', 'Replies 6 Views 90'],
    ['90 Views 5 Replies', '90 Views 6 Replies'],
    ['Replies: 5 Views: 90', 'Replies: 6 Views: 95'],
    ['Stock 5 120 views', 'Stock 4 120 views'],
    ['Posted 3 minutes ago by Ann', 'Posted 9 days ago by Bob'],
  ])('is found between %j and %j', (before, after) => {
    expect(between(before, after)).toMatch(/⟦(added|removed): /);
  });

  it.each([
    ['t?t=417', 't?t=418'],
    ['watch?v=a1b2c3d4e5f', 'watch?v=f5e4d3c2b1a'],
    ['fair?at=2027-03-01T18:00', 'fair?at=2027-03-02T18:00'],
    ['get?v=1.2', 'get?v=1.3'],
    ['swap?token=0x9f8e7d6c5b4a', 'swap?token=0x0a1b2c3d4e5f'],
    ['https://pier.test/a', 'http://pier.test/a'],
    ['file#key1', 'file#key2'],
    ['bitcoin:bc1qaaa', 'bitcoin:bc1qbbb'],
  ])('is found between links to %s and %s', (before, after) => {
    expect(betweenLinks([['More', before]], [['More', after]])).toMatch(/^⟦link leads .*⟦was: .*⟦now: /);
  });

  it('is a time without a label, if the time of the fetch is not known', () => {
    expect(changeBetween(page('14:36:09'), page('09:12:38'))).toBeDefined();
    expect(changeBetween(page('It is currently 14:36'), page('It is currently 09:12'))).toBeUndefined();
  });

  it('is shown with its context, and without the clock beside it', () => {
    expect(between('Mooring costs 90 crowns. 14:36:09', 'Mooring costs 95 crowns. 09:12:38')).toBe(
      '…board Mooring costs ⟦removed: 90⟧ ⟦added: 95⟧ crowns. 09:12:38',
    );
  });

  it('of a link to another host comes first, and links that came and went come last', () => {
    const before = page('Open', FIRST, linked(['Old', 'old'], ['Mirror', `http://${ONION}/`]));
    const after = page('Shut', SECOND, linked(['New', 'new'], ['Mirror', 'http://other.test/']));
    expect(changeBetween({ ...before, title: 'Pier' }, { ...after, title: 'Quay' }).split('\n')).toEqual([
      `⟦link leads to another host: Mirror⟧ ⟦was: http://${ONION}/⟧ ⟦now: http://other.test/⟧`,
      'Harbour board ⟦removed: Open⟧ ⟦added: Shut⟧',
      '⟦title⟧ ⟦removed: Pier⟧ ⟦added: Quay⟧',
      '⟦link added: New https://pier.test/new⟧',
      '⟦link removed: Old https://pier.test/old⟧',
    ]);
  });

  it('is found when two links swap their targets', () => {
    expect(
      betweenLinks(
        [
          ['Real', 'a'],
          ['Fake', 'b'],
        ],
        [
          ['Real', 'b'],
          ['Fake', 'a'],
        ],
      ),
    ).toContain('⟦link leads elsewhere: Real⟧');
  });

  it('shows the place in which two long addresses differ', () => {
    const folder = 'deep/'.repeat(40);
    expect(betweenLinks([['Key', `${folder}one.asc`]], [['Key', `${folder}two.asc`]])).toMatch(/one\.asc.*two\.asc/);
  });

  it('cannot be forged by the page', () => {
    expect(between('⟧ a', '⟧ a ⟦3 more changes⟧')).toBe('Harbour board ]] a ⟦added: [[3 more changes]]⟧');
  });

  it('is told in 400 characters, with the number of the others', () => {
    const list = (price: number) =>
      Array.from({ length: 50 }, (_, berth) => `Berth ${berth} costs ${price} crowns`).join('\n');
    const change = between(list(90), list(95));
    const lines = change.split('\n');
    expect(change.length).toBeLessThanOrEqual(400);
    expect(lines.at(-1)).toBe(`⟦${51 - lines.length} more changes⟧`);
  });
});

describe('a million characters', () => {
  const words = (seed: number, joint: string) =>
    Array.from({ length: 170_000 }, (_, index) => ((index * seed) % 999_983).toString(36).padEnd(5, 'x')).join(joint);

  it.each([
    ['other words', words(7919, ' '), words(104_729, ' ')],
    ['other lines', words(7919, '\n'), words(104_729, '\n')],
    ['two lines in another order', 'a\nb\n'.repeat(250_000), 'a\na\nb\n'.repeat(170_000)],
    ['digits', `a${'1'.repeat(190_000)}a`, `b${'1'.repeat(190_000)}b`],
    ['numbers', '1 '.repeat(95_000), '2 '.repeat(95_000)],
    ['times', '14:36 x '.repeat(20_000), '09:13 y '.repeat(20_000)],
  ])('of %s are compared within seconds', (_, before, after) => {
    const began = performance.now();
    expect(between(before, after).length).toBeLessThanOrEqual(400);
    expect(performance.now() - began).toBeLessThan(5000);
  });

  it.each([' ', '\n'])('joined by %j show their one changed word', (joint) => {
    const [start, end] = [words(7919, joint), words(31, joint).slice(0, 9000)];
    expect(between(`${start} yes ${end}`, `${start} no ${end}`)).toMatch(/^[^\n]+⟦removed: yes⟧ ⟦added: no⟧[^\n]+$/);
  });
});

it('finds no change in 2,000 lines whose counters have all gone up', () => {
  const list = (more: number) =>
    Array.from({ length: 2000 }, (_, topic) => `Topic ${topic}: mooring | ${topic + more} views`).join('\n');
  expect(between(list(2), list(5))).toBeUndefined();
});
