import { describe, expect, it } from 'vitest';
import { obstacleOf, type SeenPage, showsLogin } from '../../../src/collection/manners/obstacles.js';

const at = (path: string) => new URL(path, 'http://site.test');
const ARTICLE = 'The harbour was dredged in the spring, and the ferry ran again. '.repeat(40);
const MENU = Array.from({ length: 12 }, (_, index) => ({ href: `/${index}`, text: `Part ${index}` }));
const LOG_OUT = { href: '/ucp.php?mode=logout', text: '' };

function pageWith(parts: Partial<SeenPage>): SeenPage {
  const empty = { title: 'Harbour', text: '', links: [], hasPasswordField: false, hasCaptcha: false };
  return { asked: at('/a'), url: at('/a'), status: 200, ...empty, ...parts };
}

describe('an obstacle', () => {
  it.each<[string, string, Partial<SeenPage>]>([
    ['a 401', 'login', { status: 401 }],
    ['a redirect to a login page', 'login', { url: at('/login?next=/a'), links: MENU }],
    ['a redirect to a long login page', 'login', { url: at('/users/sign_in'), text: ARTICLE, hasPasswordField: true }],
    ['a bare login form in any language', 'login', { text: 'Tunnus Salasana', hasPasswordField: true }],
    ['a login form among menus', 'login', { title: 'Вход - Форум', links: MENU, hasPasswordField: true }],
    ['a demand to log in', 'login', { text: 'You must be logged in.', links: MENU, hasPasswordField: true }],
    ['a login form with a CAPTCHA', 'login', { hasPasswordField: true, hasCaptcha: true }],
    ['a bare CAPTCHA', 'captcha', { text: 'Kirjoita merkit', hasCaptcha: true }],
    ['a CAPTCHA among menus', 'captcha', { title: 'Are you human?', links: MENU, hasCaptcha: true }],
    ['a CAPTCHA with a 429', 'captcha', { status: 429, links: MENU, hasCaptcha: true }],
    ['a block page', 'blocked', { status: 403, text: 'Sorry, you have been blocked', links: MENU }],
    ['a block page with a 200', 'blocked', { text: 'Your IP address 192.0.2.7 has been banned.' }],
    ['a refusal of Tor', 'blocked', { status: 403, text: 'Tor exit nodes are not allowed here.' }],
  ])('is found in %s', (_, obstacle, parts) => {
    expect(obstacleOf(pageWith(parts), { wasLoggedIn: false })).toBe(obstacle);
  });

  it.each<[string, Partial<SeenPage>]>([
    ['an article with a login box', { text: `Log in to view. ${ARTICLE}`, hasPasswordField: true }],
    ['a short page with menus and a login box', { text: 'Closed today. Log in', links: MENU, hasPasswordField: true }],
    ['a form that changes the password', { hasPasswordField: true, links: [LOG_OUT] }],
    ['the login page, when it was asked for', { asked: at('/login'), url: at('/login'), hasPasswordField: true }],
    ['an article with a CAPTCHA for comments', { text: ARTICLE, hasCaptcha: true }],
    ['a note about CAPTCHAs', { title: 'CAPTCHA', text: 'It asks: are you human?' }],
    ['a post about a block', { text: 'Help, my forum says you have been blocked', links: MENU }],
    ['a forbidden folder', { status: 403, title: '403 Forbidden', text: 'Access denied. You have no permission.' }],
    ['a request for patience', { status: 429, text: 'Your request was blocked. Try again in a minute.' }],
  ])('is not found in %s', (_, parts) => {
    expect(obstacleOf(pageWith(parts), { wasLoggedIn: true })).toBeUndefined();
  });

  it('is found in a demand without a form only after a login', () => {
    const page = pageWith({ text: 'Your session has expired.' });
    expect([true, false].map((wasLoggedIn) => obstacleOf(page, { wasLoggedIn }))).toEqual(['login', undefined]);
  });
});

describe('a login', () => {
  it('shows in a link that logs out, but not in an article about it', () => {
    const links = [LOG_OUT, { href: '/x', text: 'Abmelden' }, { href: '/docs/logout.html', text: 'Logout' }];
    expect(links.map((link) => showsLogin(pageWith({ links: [link] })))).toEqual([true, true, false]);
  });
});
