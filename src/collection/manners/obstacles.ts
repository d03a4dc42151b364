// Recognises the pages that stand in the place of a site's content, and that only a person can pass.
import { collapseSpace } from '../../common/text.js';
import { MENTIONS, wordsOf } from '../links/action-words.js';
import { isLogInAddress, isLogOut } from '../links/actions.js';
import { addressKey } from '../links/address.js';
import type { FoundLink } from '../links/link-rules.js';

export interface SeenPage {
  asked: URL;
  url: URL;
  status?: number;
  title: string;
  text: string;
  links: FoundLink[];
  hasPasswordField: boolean;
  hasCaptcha: boolean;
}

export type Obstacle = 'login' | 'captcha' | 'blocked';

/** An obstacle may keep the site's menus and explain itself, but has no more text of its own than this. */
const LONGEST_NOTICE = 1500;
const LONGEST_WITH_MENUS = 10_000;
/** A page with no more than this is an obstacle by its form alone, in any language. */
const BARE = { chars: 300, links: 6 };
const DEMANDS_LOGIN =
  /(must|need to|have to) (be )?(log|sign)(ged|ed)?[ -]?in|requires you to be (registered and )?logged in|(log|sign) ?in (is )?required|(log|sign) ?in (again|to (continue|view|see|read|access))|session (has )?(expired|timed out)|not logged in|forgot to log ?in|müssen (sich )?an(ge)?melde|sitzung ist abgelaufen|devez (être|vous) connect|session a expiré|debes? iniciar sesión|sesión ha (caducado|expirado)|(необходимо|нужно|должны) (войти|авторизоваться|быть авторизованы)|сессия истекла|请先?登录|ログインしてください|ログインが必要/i;
const ASKS_FOR_PROOF =
  /captcha|(are you|you are|you.re|i.m|i am) (not )?(a )?(human|robot|bot)\b|human verification|security check|just a moment|kein roboter|pas un robot|no (soy|eres) un robot|не робот|капч|验证码|人机验证/i;
const SAYS_BLOCKED =
  /\byou(.ve| have| are| were)( been)? (temporarily |permanently )?(blocked|banned)|\b(your|this) (ip|address|network|request|access|connection)\b([^.\n]|\.\d){0,60}\b(blocked|banned|blacklisted|blocklisted)|\b(tor|vpn|proxy|proxies)\b[^.\n]{0,50}\b(blocked|banned|not (allowed|permitted))|\b(request|access) (was |has been |is )?blocked|unusual traffic|automated (requests|queries|traffic)|requested url was rejected|\bip\b[^.\n]{0,40}(gesperrt|bloquée|bloquead[ao]|заблокирован|被封|封禁)|вы (были )?заблокированы|доступ заблокирован/i;

export function obstacleOf(page: SeenPage, site: { wasLoggedIn: boolean }): Obstacle | undefined {
  if (page.status === 401) return 'login';
  const length = ownLength(page);
  const wasSentToLogin = isLogInAddress(page.url) && addressKey(page.url) !== addressKey(page.asked);
  if (wasSentToLogin && !isLogInAddress(page.asked) && (page.hasPasswordField || length <= LONGEST_NOTICE))
    return 'login';
  if (length > LONGEST_NOTICE) return undefined;

  const words = `${page.title}\n${page.text}`;
  const isBare = length <= BARE.chars && page.links.length <= BARE.links;
  const isRefusal = [403, 406, 429, 451, 503].includes(page.status ?? 200);
  if (!isLogInAddress(page.asked) && !showsLogin(page)) {
    const demandsLogin = DEMANDS_LOGIN.test(words);
    const isNamedLogin = MENTIONS.logIn.test(wordsOf(page.title));
    if (page.hasPasswordField && (isBare || isRefusal || demandsLogin || isNamedLogin)) return 'login';
    if (site.wasLoggedIn && demandsLogin && (isBare || isRefusal || isNamedLogin)) return 'login';
  }
  if (page.hasCaptcha && !page.hasPasswordField && (isBare || isRefusal || ASKS_FOR_PROOF.test(page.title)))
    return 'captcha';
  // A site that only asks for patience is left to the pace.
  if (page.status === 429 || page.status === 503) return undefined;
  if (SAYS_BLOCKED.test(words) && (isRefusal || (isBare && page.links.length <= 1))) return 'blocked';
  return isRefusal && ASKS_FOR_PROOF.test(page.title) ? 'captcha' : undefined;
}

/** Whether the page offers to log out, as it does only to a visitor who is logged in. */
export function showsLogin({ links, url }: SeenPage): boolean {
  return links.some(({ href, text }) => {
    const target = URL.parse(href, url.href);
    return target !== null && isLogOut(target, text);
  });
}

/** The length of the text without its links, which are mostly menus. */
function ownLength({ text, links }: SeenPage): number {
  if (text.length > LONGEST_WITH_MENUS) return text.length;
  const shown = collapseSpace(text);
  const labels = new Set(links.map((link) => collapseSpace(link.text)));
  return [...labels].reduce((length, label) => length - (shown.includes(label) ? label.length : 0), shown.length);
}
