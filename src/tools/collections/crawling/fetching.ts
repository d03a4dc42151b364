// Loads one address of a crawl in a hidden tab, and says what came.
import { headerOf } from '../../../browser/core/network-log.js';
import { hidesXmlFields, plainTextOf } from '../../../browser/documents/shown-file.js';
import type { Page } from '../../../browser/page.js';
import { readLinks, readMarkdown, readText } from '../../../browser/reading/content.js';
import { discoverClosedRoots } from '../../../browser/reading/outline.js';
import type { FoundLink } from '../../../collection/links/link-rules.js';
import type { SeenPage } from '../../../collection/manners/obstacles.js';
import { ToolError } from '../../../common/errors.js';
import { mark, withoutMarks } from '../../../common/marks.js';
import { clip } from '../../../common/text.js';
import type * as ObstacleScript from '../../../page/obstacle.script.js';
import { limitedWait } from '../../../support/processes/signals.js';
import type { ToolContext } from '../../define.js';
import { type BesideText, besideTextOf } from '../../identifiers/beside-text.js';
import { HiddenLoad } from '../../scheduler/hidden-load.js';
import { type Landing, type LoadFailure, visit } from '../../scheduler/visit.js';
import type { RunContext } from './run-context.js';

const LOAD_SECONDS = 120;
/** Kept back from a load's time, to read a page that never ends. */
const READING_MS = 10_000;
const MOST_CHARS = 1_000_000;
const MOST_LINKS = 50_000;
const PAGE_TYPE = /html/i;
const MEDIA_TYPE = /^(image|audio|video)\//i;
const XML_TYPE = /[/+]xml\b/i;

/** What a tab shows. `lacks` says in whole sentences what its text is missing. */
export interface ShownPage extends Pick<SeenPage, 'text' | 'links' | 'hasPasswordField' | 'hasCaptcha'> {
  lacks: string[];
  besideText?: BesideText;
}

/** A file that the tab shows badly or only in part, and that has to be downloaded. */
export type ShownFile = 'file';

/** The headers of the answer. */
export interface Answer {
  status: number;
  contentType: string;
  milliseconds: number;
  retryAfter?: string;
  date?: string;
  sentLogin: boolean;
}

export interface Fetched {
  outcome: Landing<ShownPage | ShownFile> | LoadFailure;
  answer?: Answer;
  /** The address on another site to which the tab was sent, and did not go. */
  refused?: string;
  /** The tab stays open while the result is used. It comes with a new time limit, since a download can take hours. */
  tab(): Page;
}

export interface FetchRequest {
  url: URL;
  findsPager: boolean;
  /** Hears of the tab, to tell the scheduler whether the site has answered. */
  onTab?: (load: HiddenLoad) => void;
}

export async function fetchAddress<T>(
  run: RunContext,
  { url, findsPager, onTab }: FetchRequest,
  use: (fetched: Fetched) => Promise<T>,
): Promise<T> {
  const { session } = run;
  const { browser, wait, tabs } = await run.tabs.online(run.plan.starts);
  const hidden = new HiddenLoad(session, browser, { tabs, site: url.host });
  let isReusable = false as boolean;
  onTab?.(hidden);
  try {
    return await hidden.run(wait, async (whole, { tab }) => {
      const limited = (): ToolContext => {
        const expired = new ToolError('timeout', `It took more than ${LOAD_SECONDS} s.`);
        return { session, wait: limitedWait(whole.wait, LOAD_SECONDS, expired) };
      };
      const firstRequest = browser.network.entries.next;
      const context = limited();
      const page = session.pageIn(browser, tab, context.wait);
      const outcome = await visit(context, page, url, {
        waitsAtGate: true,
        read: () => readShown(page, findsPager),
        conclude: (landing) => Promise.resolve(landing),
      });
      // These faults are not the page's, and would fail every other address as well.
      wait.signal.throwIfAborted();
      browser.throwIfLost();
      isReusable = 'kind' in outcome;
      const isPlain = 'kind' in outcome && outcome.kind === 'page' && outcome.facts.status !== undefined;
      const refused = (isPlain ? undefined : await browser.chrome('refusedIn', tab.id)) ?? undefined;
      return use({
        outcome,
        answer: answerIn(page, firstRequest),
        refused,
        tab: () => session.pageIn(browser, tab, limited().wait),
      });
    });
  } finally {
    await (isReusable && !wait.signal.aborted ? hidden.release() : hidden.close());
  }
}

function answerIn({ browser, tab }: Page, firstRequest: number): Answer | undefined {
  const logged = browser.network.entries
    .from(firstRequest)
    .findLast((entry) => entry.kind === 'navigation' && entry.context === tab.id && entry.response);
  if (!logged?.response) return undefined;
  const { response, responseHeaders, requestHeaders, startedAt, respondedAt = Date.now() } = logged;
  return {
    // 304 confirms the browser's own copy, which is what the tab then shows.
    status: response.status === 304 ? 200 : response.status,
    contentType: response.mimeType,
    milliseconds: respondedAt - startedAt,
    retryAfter: headerOf(responseHeaders, 'retry-after'),
    date: headerOf(responseHeaders, 'date'),
    sentLogin: ['cookie', 'authorization'].some((name) => headerOf(requestHeaders, name) !== undefined),
  };
}

async function readShown(page: Page, findsPager: boolean): Promise<ShownPage | ShownFile> {
  const { top, tab } = page;
  const type = page.browser.network.documentRequestOf(tab.id)?.response?.mimeType ?? 'text/html';
  if (MEDIA_TYPE.test(type) || (await hidesXmlFields(page))) return 'file';
  const isWhole = await awaitWholeDocument(page);
  const plain = await plainTextOf(page, MOST_CHARS + 1);
  await discoverClosedRoots(top);
  const [shown, { items, frames_left_out: unread = [] }, markup, { textAreas, ...besideText }] = await Promise.all([
    readText(top, undefined, 2 * MOST_CHARS),
    readLinks(top),
    top.script<typeof ObstacleScript>('obstacle')('obstacleMarkup'),
    besideTextOf(top),
  ]);
  const areas = textAreas.map((each) => `${mark('text area')}\n${withoutMarks(each)}`);
  // Masked before it is cut, so that the cut splits no secret.
  const text = page.browser.plan.redactor.text(plain.text ?? [shown.text, ...areas].join('\n\n'));
  const isCut = text.length > MOST_CHARS || !shown.complete;
  if (isCut && !PAGE_TYPE.test(type)) return 'file';
  const role = XML_TYPE.test(type) && !PAGE_TYPE.test(type) ? 'entry' : undefined;
  const links = items.slice(0, MOST_LINKS).map(({ href, text }): FoundLink => ({ href, text, role }));
  const next = findsPager && PAGE_TYPE.test(type) ? (await readMarkdown(top)).next_page : undefined;
  if (next) links.unshift({ href: next, text: '', role: 'next' });
  const lacks = [
    !isWhole && 'The page had not ended when it was read.',
    isCut && 'The text stops after a million characters.',
    items.length > MOST_LINKS && `Only the first ${MOST_LINKS} links were followed.`,
    unread.length > 0 && `Frames that could not be read: ${unread.length}.`,
  ];
  return { text: clip(text, MOST_CHARS), links, ...markup, besideText, lacks: lacks.filter((each) => each !== false) };
}

/** A page counts as arrived once it can be used, which may be long before its end has come. */
async function awaitWholeDocument(page: Page): Promise<boolean> {
  const isComing = (): boolean => {
    const { parsedAt, loaded, status } = page.tab.navigations.get(page.tab.id) ?? {};
    return status !== undefined && parsedAt === undefined && !loaded;
  };
  while (isComing() && Date.now() < page.wait.deadline - READING_MS) await page.pause(200);
  return !isComing();
}
