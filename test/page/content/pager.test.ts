import { describe, expect, it } from 'vitest';
import { nextPage } from '../../../src/page/content/pager.js';
import { blocksOf } from './html.js';

const SITE = 'https://harbour.test';
const next = (path: string, html: string, declared?: string) =>
  nextPage(blocksOf(html), SITE + path, declared)?.replace(SITE, '');
const links = (...pairs: [string, string | number][]) =>
  pairs.map(([href, text]) => `<a href="${href}">${text}</a>`).join(' ');
const numbered = (address: string, ...numbers: number[]) =>
  links(...numbers.map((each): [string, number] => [address.replace('N', String(each)), each]));

describe('the next page', () => {
  it.each([
    [
      'a row of numbers',
      '/t?page=2',
      `<p>${numbered('/t?page=N', 1)} <b>2</b> ${numbered('/t?page=N', 3, 4, 90)}</p>`,
      '/t?page=3',
    ],
    [
      'a row that runs from the right',
      '/t?page=2',
      `<p>${numbered('/t?page=N', 4, 3)} 2 ${numbered('/t?page=N', 1)}</p>`,
      '/t?page=3',
    ],
    [
      'a row that begins with the total',
      '/year',
      `<p class="pagination">Seite 1 von 3 ${numbered('/part-N', 2, 3)}</p>`,
      '/part-2',
    ],
    [
      '`rel` on a link to a numbered page',
      '/year',
      `<p>1 of 3 ${numbered('/part-N', 2)} <a rel="next" href="/part-2">›</a></p>`,
      '/part-2',
    ],
    ['Persian digits', '/t', `<p><b>۱</b> ${links(['/t/2', '۲'], ['/t/3', '۳'])}</p>`, '/t/2'],
    [
      'a current page that is a link',
      '/t',
      `<ul><li><a aria-current="page" href="/t?page=1">1</a></li><li>${numbered('/t?page=N', 2)}</li></ul>`,
      '/t?page=2',
    ],
    [
      'numbers beside a count',
      '/t?start=20',
      `<p>Seite 2 von 3: ${links(['/t', 1])} <b>2</b> ${links(['/t?start=40', 3])}</p>`,
      '/t?start=40',
    ],
    [
      'addresses that count posts',
      '/index.php?topic=7.0',
      `<p>[<b>1</b>] ${links(['/index.php?topic=7.15', 2])}</p>`,
      '/index.php?topic=7.15',
    ],
    [
      'links with no numbers',
      '/log/page/2/',
      links(['/log/page/9/', 'Viimeinen'], ['/log/', 'Edellinen'], ['/log/page/3/', 'Seuraava']),
      '/log/page/3/',
    ],
    ['pages that count from 0', '/t', links(['/t?page=1', 'Далее'], ['/t?page=11', 'Конец']), '/t?page=1'],
    [
      "a manual's chapter that its contents list",
      '/knots',
      '<li><a href="/sails">Sails</a></li><a rel="next" href="/sails">→</a>',
      '/sails',
    ],
    ['an offset', '/t?offset=50', links(['/t?offset=0', '前へ'], ['/t?offset=100', '次へ']), '/t?offset=100'],
    [
      'the words of a link, when nothing else tells',
      '/mail2.html',
      links(['/maillist.html', 'Zurück'], ['/mail3.html', 'Nächste Seite']),
      '/mail3.html',
    ],
    ['a cursor with rel', '/t', '<a rel="nofollow next" href="/t?after=x7">Ещё</a>', '/t?after=x7'],
  ])('is found in %s', (_, path, html, wanted) => {
    expect(next(path, html)).toBe(wanted);
  });

  it("is a manual's next chapter, where the head declares it", () => {
    expect(next('/manual/knots.html', '<p>Knots</p>', `${SITE}/manual/sails.html`)).toBe('/manual/sails.html');
  });

  it.each([
    ['on the last page', '/t?page=3', `<p>${numbered('/t?page=N', 1, 2)} <b>3</b> ${links(['/t?page=3', '›'])}</p>`],
    ['on the last page, beside a count', '/t?page=3', `<p>1 result ${numbered('/t?page=N', 1, 2)} <b>3</b></p>`],
    ['on another site', '/t', '<a rel="next" href="https://thief.test/t?page=2">2</a>'],
    ['in a script', '/t', '<a rel="next" href="javascript:more()">2</a>'],
    [
      "in a blog's next post",
      '/lost-oar',
      '<nav class="post-navigation"><a rel="next" href="/new-chain">New chain</a></nav>',
    ],
    ['in another page that only rel names', '/lost-oar', '<a rel="next" href="/new-chain">New chain</a>'],
    ['in the next post by date', '/2019/03/lost-oar', '<a rel="next" href="/2019/04/new-chain">New chain</a>'],
    ['in the next entry by number', '/item/41', links(['/item/42', 'New chain'])],
    ['in a carousel', '/t', `<div class="carousel"><b>1</b> ${numbered('/t?slide=N', 2, 3)}</div>`],
    [
      'in a calendar',
      '/log',
      `<table><tr><td>1</td>${Array.from({ length: 30 }, (_, day) => `<td>${numbered('/log/N', day + 2)}</td>`).join('')}</tr></table>`,
    ],
    [
      'in the pages of a listed topic',
      '/forum',
      `<p>Lost oar <span class="pagination">${numbered('/topic/7?page=N', 1, 2, 3)}</span> 1 reply</p>`,
    ],
    ['in footnotes', '/t', `<p>1 ${numbered('/t#note-N', 2, 3)}</p>`],
  ])('is not found %s', (_, path, html) => {
    expect(next(path, html)).toBeUndefined();
  });
});
