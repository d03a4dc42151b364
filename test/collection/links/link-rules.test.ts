import { describe, expect, it } from 'vitest';
import { type FoundLink, LinkRules, type Scope } from '../../../src/collection/links/link-rules.js';

const SITE = 'http://site.test';
const at = (path: string) => new URL(path, SITE);
const rulesFor = (scope: Partial<Scope> = {}) =>
  new LinkRules({
    follow: 'site',
    include: [],
    exclude: [],
    ...scope,
    starts: (scope.starts ?? ['/']).map((path) => at(path).href),
  });

function fateOf(link: string | FoundLink, scope?: Partial<Scope>, foundOn = '/') {
  const verdict = rulesFor(scope).judge(typeof link === 'string' ? { href: link, text: '' } : link, at(foundOn));
  return verdict && (verdict.leftOut ?? (verdict.suspicion > 0 ? 'doubted' : 'taken'));
}
const as = (role: FoundLink['role'], href: string): FoundLink => ({ href, text: '', role });

describe('the scope of a crawl', () => {
  it.each([
    ['https://www.site.test/a', 'taken'],
    ['http://blog.site.test/a', 'other_site'],
    ['http://site.test:8080/a', 'other_site'],
    ['http://site.test@other.test/a', 'other_site'],
    ['mailto:a@site.test', undefined],
    ['javascript:void(0)', undefined],
    ['http://[', undefined],
  ])('judges %s as %s', (href, fate) => {
    expect(fateOf(href)).toBe(fate);
  });

  it.each(['/docs/', '/docs', '/docs/index.html', '/docs/index.php?id=3', '/docs?id=3'])(
    'takes /docs/ as the folder of %s',
    (start) => {
      const fates = ['/docs/a/b', '/docs?page=2', '/docs-old/a', '/'].map((href) =>
        fateOf(href, { starts: [start], follow: 'below' }),
      );
      expect(fates).toEqual(['taken', 'taken', 'not_followed', 'not_followed']);
    },
  );

  it('takes documents from elsewhere on the site with below, but no pager that leaves the folder', () => {
    const links = [
      '/up/a.pdf',
      '/get?file=a.pdf',
      { href: '/get/7', text: 'a.pdf' },
      as('next', '/news-2'),
      as('next', '/shop'),
    ];
    expect(links.map((link) => fateOf(link, { starts: ['/news'], follow: 'below' }))).toEqual([
      ...Array<string>(4).fill('taken'),
      'not_followed',
    ]);
  });

  it('takes only the pager with next, and entries on the site with any follow', () => {
    const links = ['/a', '/a.pdf', as('next', '/2'), as('entry', '/b'), as('entry', 'http://other.test/')];
    const fates = (follow: Scope['follow']) => links.map((link) => fateOf(link, { follow }));
    expect(fates('next')).toEqual(['not_followed', 'not_followed', 'taken', 'taken', 'other_site']);
    expect(fates('none')).toEqual(['not_followed', 'not_followed', 'not_followed', 'taken', 'other_site']);
  });
});

describe('include and exclude', () => {
  it.each([
    [['*.pdf'], '/folder/', 'taken'],
    [['*.pdf'], '/folder/A.PDF', 'taken'],
    [['*.pdf'], '/folder/a.zip', 'excluded'],
    [['*.jpg'], '/folder/a.jpg', 'taken'],
    [['*.jpg'], '/folder/a.png', 'media'],
    [['*.js'], '/folder/a.js', 'taken'],
    [['/docs/'], '/docs/a', 'taken'],
    [['/docs/'], '/blog/a', 'excluded'],
    [['/docs/'], '/docs/a.jpg', 'media'],
    [['/docs/', '*.pdf'], '/blog/', 'excluded'],
    [['/docs/', '*.pdf'], '/blog/a.pdf', 'taken'],
    [['/år 2/*/b'], '/%C3%A5r%202/a/b', 'taken'],
    [['/%C3%A5r/'], '/år/', 'taken'],
  ])('with include %j judges %s as %s', (include, href, fate) => {
    expect(fateOf(href, { include })).toBe(fate);
  });

  it('walks the pager and further sitemaps that include does not match', () => {
    const links = [as('next', '/news?page=2'), as('entry', '/map-2.xml'), as('entry', '/about')];
    expect(links.map((link) => fateOf(link, { include: ['/story/'] }))).toEqual(['taken', 'taken', 'excluded']);
  });

  it('lets exclude win', () => {
    expect(fateOf('/docs/old/a', { include: ['/docs/'], exclude: ['/old/'] })).toBe('excluded');
  });

  it.each(['', ' ', '^/docs', String.raw`.*\.pdf`, '(a|b)'])('refuses the pattern %j', (pattern) => {
    expect(() => rulesFor({ exclude: [pattern] })).toThrow(/in exclude .* such as/);
  });

  it('is not stalled by many stars or a huge link', () => {
    const link = { href: `/${'a'.repeat(200_000)}?${'&amp'.repeat(50_000)}`, text: 'delete all '.repeat(9000) };
    expect(fateOf(link, { exclude: [`${'a*'.repeat(500)}b`] })).toBe('trap');
  });

  it('wants a picture only if it is a start or is named', () => {
    const wants = (scope: Partial<Scope>) => rulesFor(scope).wantsFile(at('/photo/7'), 'image/jpeg');
    expect([{}, { include: ['/photo/'] }, { include: ['*'] }, { include: ['*.png'] }].map(wants)).not.toContain(true);
    expect([{ include: ['*.jpg'] }, { include: ['/photo/7'] }, { starts: ['/photo/7'] }].map(wants)).not.toContain(
      false,
    );
    expect(rulesFor().wantsFile(at('/a.mp4'), 'application/octet-stream')).toBe(false);
    expect(rulesFor().wantsFile(at('/photo/7'), 'application/pdf')).toBe(true);
  });

  it('skips the parts of pages, but not an article that is named like one', () => {
    expect(['/a.css', '/a.js', '/a.woff2', '/wiki/Node.js'].map((href) => fateOf(href))).toEqual([
      'media',
      'media',
      'media',
      'taken',
    ]);
  });
});

describe('links that do something', () => {
  it.each([
    '/logout',
    '/logout.html',
    '/users/sign_out',
    '/logout/all',
    '/index.php?title=Special:UserLogout',
    '/wiki/Special:UserLogout',
    '/ucp.php?mode=logout',
    '/?logout',
    '/#/logout',
    '/index.php?route=account/logout',
    '/abmelden',
    '/post/5/delete',
    '/delete/5',
    '/delete-5.html',
    '/docs/17/delete',
    '/delete_comment.php?id=3',
    '/deleteWidget?widgetId=3',
    '/index.php?r=post/delete&id=3',
    '/index.php?action=deletemsg;msg=3',
    '/vote?id=3&how=up',
    '/story/3/upvote',
    '/threads/ships.3/watch',
    '/viewtopic.php?t=3&watch=topic',
    '/index.php?mark=forums',
    '/forums/mark-all-read',
    '/shop/?add-to-cart=9',
    '/cart/add/9',
    '/list/unsubscribe',
    '/x?_wpnonce=1a2b3c',
    '/doku.php?id=a&sectok=1a2b',
    '/login',
    '/wp-login.php?redirect_to=/',
    '/ucp.php?mode=register',
  ])('never follows %s, whatever it says', (href) => {
    expect(fateOf(href)).toBe('action');
  });

  it.each([
    ...[
      'Log out',
      'Logout [ alice ]',
      'Déconnexion',
      'Cerrar sesión',
      'Выход',
      '退出登录',
      'ログアウト',
      'تسجيل الخروج',
    ],
    ...[
      'Delete',
      '🗑 Delete this post',
      'Beitrag löschen',
      'Supprimer',
      'Удалить',
      '删除',
      'Vote up',
      '▲ upvote',
      'Like (3)',
    ],
    ...['Subscribe', 'Buy now', 'Add to cart', 'Mark forums read', 'Marquer tout comme lu', 'Watch this topic', 'Hide'],
  ])('never follows a link that says %s', (text) => {
    expect(fateOf({ href: '/x.php?n=5', text })).toBe('action');
  });

  it('never follows a link that says Delete to an address that looks like an article', () => {
    expect(fateOf({ href: '/rm/first-post', text: 'Delete' })).toBe('action');
  });

  it.each([
    ['/help/how-to-delete-your-account', 'How to delete your account'],
    ['/how-to-delete-your-account', 'How to delete your account'],
    ['/article.php?id=3', 'How to log out of every device'],
    ['/sql-delete.html', 'DELETE'],
    ['/sql-droptable.html', 'DROP TABLE'],
    ['/sql-revoke.html', 'REVOKE'],
    ['/docs/16/sql-delete', 'DELETE'],
    ['/docs/Web/Operators/delete', 'delete'],
    ['/manual/en/function.delete.php', 'delete'],
    ['/docs/logout.html', 'Logout'],
    ['/wiki/Vote', 'Vote'],
    ['/register/1041', 'Acme'],
    ['/files/sign-off.pdf', 'sign-off.pdf'],
    ['/buy/wines/', 'Wines'],
    ['/products/beard-oil', 'Buy now'],
    ['/trending/markdown', 'Markdown'],
    ['/ref/models/', 'delete()'],
    ['/mail/msg00012.html', 'unsubscribe'],
    ['/news/123/brexit-vote', 'The Brexit vote'],
    ['/search?q=delete', 'More results'],
    ['/watch?v=abc', 'A film'],
    ['/register/companies/acme', 'Acme'],
    ['/get/plan.pdf?token=1a2b3c4d5e', 'The plan'],
  ])('follows %s, which says %s', (href, text) => {
    expect(fateOf({ href, text })).toBe('taken');
  });
});

describe('traps', () => {
  it.each([
    ['/a/www.site.test/www.site.test/www.site.test/b', '/', 'trap'],
    ['/img/up/img/up/img/up/img/up/', '/', 'trap'],
    ['/doku.php?id=a&do=revisions', '/', 'trap'],
    ['/index.php?title=A&action=history', '/', 'trap'],
    ['/index.php?title=A&diff=7&oldid=6', '/', 'trap'],
    ['/wiki/Special:WhatLinksHere/A', '/', 'trap'],
    ['/a?back=%2Fa%3Fback%3D%252Fa', '/', 'trap'],
    ['/list?page=2&sort=name', '/list?page=2', 'trap'],
    ['/list?page=3&sort=name', '/list?page=2', 'doubted'],
    ['/src/lib/src/', '/', 'doubted'],
    ['/events?year=7749', '/', 'doubted'],
    ['/blog/2019/05/', '/', 'doubted'],
    ['/shop?color=red', '/shop', 'doubted'],
    ['/shop?a=1&b=2', '/shop?a=1', 'doubted'],
    ['/list?page=3&sort=name', '/list?page=2&sort=name', 'taken'],
    ['/list?page=900', '/list?page=899', 'taken'],
    ['/blog/2019/05/05/a-storm', '/', 'taken'],
    ['/viewtopic.php?f=2&t=7&start=20', '/viewtopic.php?f=2&t=7', 'taken'],
  ])('judges %s on %s as %s', (href, foundOn, fate) => {
    expect(fateOf(href, {}, foundOn)).toBe(fate);
  });
});
