// The part of a new page's outline that a report carries.
import { cutPoint } from '../../common/text.js';
import type { DeclaredRefreshes } from '../../page/reading/refreshes.js';
import type { Tab } from '../core/tab.js';
import type { Frame } from '../frame.js';
import type { PageSummary } from '../page-access.js';
import { fold, type Menu, menusIn } from './menus.js';
import { charsOf, type Line, linesOf } from './outline-lines.js';
import { readOutline } from './outline.js';
import { cutPreviews, PREVIEWS_NOTE } from './previews.js';

const SHOWN_CHARS = 6000;
/** More is read than is shown, to fill the room that folding frees and to see a long menu whole. */
const READ_CHARS = 15_000;
const WHOLE_PREVIEWS_CHARS = 4000;
const MOST_SITES = 20;

interface LastPage {
  url: string;
  menus: Set<string>;
}

/** The last page of each origin in a tab. The record goes when its tab does, and so at a new identity. */
const lastPages = new WeakMap<Tab, Map<string, LastPage>>();

export interface OutlineStart {
  summary: PageSummary;
  refreshes: DeclaredRefreshes;
  text: string;
  /** Where `browser_snapshot` goes on, if there is more. */
  offset?: number;
  /** To be called once the text goes into a reply: the site's next page is folded against it. */
  remember: () => void;
}

export async function readOutlineStart(frame: Frame): Promise<OutlineStart> {
  const { tab, browser } = frame.page;
  const { text, complete, summary, refreshes } = await readOutline(frame, undefined, { maxChars: READ_CHARS });
  // Offsets count in the masked text, as they do for browser_snapshot.
  const lines = linesOf(browser.plan.redactor.text(text));
  const url = summary.url.replace(/#.*/s, '');
  const site = frame.parent === undefined && /^https?:/.test(url) ? URL.parse(url)?.origin : undefined;
  const last = site === undefined ? undefined : lastPages.get(tab)?.get(site);

  const menus = menusIn(lines).filter(({ end }) => complete || end < lines.length);
  // When the same page is read again, its content's links would pass for a known menu, so only marked menus fold.
  const isKnown = ({ key, marked }: Menu): boolean => !!last?.menus.has(key) && (marked || last.url !== url);
  const folded = fold(lines, menus.filter(isKnown));
  const short = charsOf(folded) > WHOLE_PREVIEWS_CHARS ? cutPreviews(folded) : folded;
  const shown = fitting(short);
  const end = shown.at(-1)?.end ?? 0;
  const isCut = shown.some((_, index) => short[index] !== folded[index]);
  return {
    summary,
    refreshes,
    text: [...shown.map((line) => line.text), ...(isCut ? [PREVIEWS_NOTE] : [])].join('\n'),
    offset: complete && end === (lines.at(-1)?.end ?? 0) ? undefined : end,
    remember() {
      const told = menus.filter(({ start }) => (lines[start]?.end ?? Infinity) <= end);
      if (site !== undefined) keep(tab, site, { url, menus: new Set(told.map(({ key }) => key)) });
    },
  };
}

function fitting(lines: Line[]): Line[] {
  let chars = 0;
  const whole = lines.filter(({ text }) => (chars += text.length + 1) <= SHOWN_CHARS);
  const [first] = lines;
  if (whole.length > 0 || !first) return whole;
  const end = cutPoint(first.text, SHOWN_CHARS);
  return [{ ...first, text: first.text.slice(0, end), end }];
}

function keep(tab: Tab, site: string, page: LastPage): void {
  const others = [...(lastPages.get(tab) ?? [])].filter(([each]) => each !== site);
  lastPages.set(tab, new Map([...others.slice(1 - MOST_SITES), [site, page]]));
}
