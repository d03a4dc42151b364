// Tells a gate from the site's own page. A gate is a queue or a browser check: it stands in for a page and moves on by itself.
import type { GateMarkup } from '../../page/gate.script.js';
import { headerOf, type Headers } from '../core/network-log.js';
import type { Refresh } from './refresh.js';

const LONGEST_OUTLINE = 1500;
const MOST_LINKS = 6;
/** A gate may have one link into its own site, such as an imprint or a help page. */
const MOST_OWN_LINKS = 1;
/** Outline lines that show real content: fields, tables and buttons, except a button that only unfolds a text. */
const SUBSTANCE =
  /^ *(- )?(textbox|searchbox|checkbox|radio|combobox|listbox|slider|spinbutton|table|grid|button(?!.*\[(collapsed|expanded)))\b/m;
/** The scripts that protection services load only on their challenge pages. */
const CHALLENGE_SCRIPT =
  /\/\.within\.website\/x\/cmd\/anubis\/static\/js\/main|\/\.well-known\/ddos-guard\/js-challenge\/|\/cdn-cgi\/challenge-platform\/.*\/orchestrate\//;
const STAND_IN_STATUSES = [202, 401, 403, 429, 503];
/** These words are only one sign among several, so a gate in another language is still found by the other signs. */
const WORDS_OF_WAITING =
  /please wait|(just a|one) moment|\bin (a|the) queue|waiting room|(checking|verifying) your browser|not a (ro)?bot|\bddos|bitte warten|warteschlange|patiente[rz]|file d.attente|por favor,? (espere|aguarde)|подождите|в очереди|проверка браузера|请稍[候等]|排队/i;
/** A page that reloads for news seldom does so more often. */
const LONGEST_QUEUE_REFRESH_S = 30;
/** A cookie that lasts no longer than this holds a place in a queue, and is no session. */
const LONGEST_TICKET_S = 300;
const POINTS = { suspected: 2, certain: 3 };

const CERTAIN = "This is a queue or a check of the browser, not the site's content.";
const SUSPECTED = "This may be a queue or a check of the browser, and not the site's content.";

export interface Answer {
  url: string;
  title: string;
  outline: string;
  status?: number;
  headers?: Headers;
  refresh?: Refresh;
}

export interface Gate {
  /** False if an ordinary page could show the same signs. */
  certain: boolean;
  /** What will move the gate on. It is absent if the gate needs scripts and they are off. */
  movedBy?: 'refresh' | 'script';
}

/** Whether a page has as little on it as a gate. The outline alone decides, so the page is not asked. */
export function isBare(outline: string): boolean {
  const links = outline.match(/^ *(- )?link\b/gm) ?? [];
  return outline.length <= LONGEST_OUTLINE && links.length <= MOST_LINKS && !SUBSTANCE.test(outline);
}

/** Weighs the signs of a bare page that has a script or a refresh. No one of them is enough, as ordinary pages have each. */
export function gateOf(answer: Answer, markup: GateMarkup): Gate | undefined {
  if (markup.ownLinks > MOST_OWN_LINKS) return undefined;
  const { url, title, outline, status = 200, headers, refresh } = answer;
  const cookies = (headers ?? []).filter(([name]) => /^set-cookie$/i.test(name)).map(([, value]) => value);
  const isUnlisted = markup.noIndex && cookies.length > 0 && /no-store/i.test(headerOf(headers, 'cache-control') ?? '');
  const asksToWait = WORDS_OF_WAITING.test(`${title}\n${outline}`);
  const common = count(STAND_IN_STATUSES.includes(status) || isUnlisted, markup.busy, asksToWait);

  const byScript = markup.scriptPaths.some((path) => CHALLENGE_SCRIPT.test(path))
    ? POINTS.certain
    : common + count(markup.navigates, markup.navigates && markup.earnsPass);
  const isSoon = refresh !== undefined && refresh.in_s <= LONGEST_QUEUE_REFRESH_S;
  const byRefresh = refresh
    ? common +
      count(
        true,
        asksToWait,
        isSoon && cookies.length > 0,
        isSoon && cookies.some(isTicket),
        isSoon && leadsOn(url, refresh),
      )
    : 0;

  const points = Math.max(byScript, byRefresh);
  if (points < POINTS.suspected) return undefined;
  const certain = points >= POINTS.certain;
  // A challenge may have a refresh as well, but only to start afresh after minutes.
  if (isSoon || byScript < POINTS.suspected || (refresh && byScript === common)) return { certain, movedBy: 'refresh' };
  return { certain, movedBy: markup.scriptsRun ? 'script' : undefined };
}

/** What to tell the agent of a gate that is still there. A hidden tab closes, and cannot be waited on. */
export function gateAdvice({ certain, movedBy }: Gate, inHiddenTab: boolean): string {
  const wayOn = !movedBy
    ? 'It needs JavaScript, which is off here.'
    : inHiddenTab
      ? 'Ask again with a longer timeout, or open it with browser_navigate.'
      : 'browser_wait_for with loaded: true waits for it to move on. Loading it again may lose the place in a queue.';
  return `${certain ? CERTAIN : SUSPECTED} ${wayOn}`;
}

export function isCertainGate(advice: string | undefined): boolean {
  return advice?.startsWith(CERTAIN) ?? false;
}

function count(...signs: boolean[]): number {
  return signs.filter(Boolean).length;
}

function isTicket(cookie: string): boolean {
  const seconds = Number(/;\s*max-age=(\d+)/i.exec(cookie)?.[1]);
  return seconds > 0 && seconds <= LONGEST_TICKET_S;
}

/** A refresh to another site is a notice of a move, which is worth reading. */
function leadsOn(url: string, refresh: Refresh): boolean {
  const [from, to] = [URL.parse(url), URL.parse(refresh.url)];
  return from?.origin === to?.origin && from?.pathname !== to?.pathname;
}
