// Loads a list of URLs in hidden tabs, and has an outcome for each whatever happens to the others.
import type { Browser } from '../../browser/browser.js';
import type { Tab } from '../../browser/core/tab.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { isWebUrl } from '../../policy/urls.js';
import { firstAbort, limitedWait } from '../../support/processes/signals.js';
import { abortable, type Wait } from '../../support/wait.js';
import { siteOf } from '../../tor/sites.js';
import type { ToolContext } from '../define.js';
import { onlineBrowser } from '../shared/pages.js';
import { Readings } from './readings.js';
import { failureOf, type Findings, type Order, unfinished, visit } from './visit.js';

const WIDTH = 8;
/** A list this short is loaded at once, since a second round for its last few would double the time. */
const ONE_ROUND = 12;
/** After loading has ended, the time to read what has come. */
const READING_MS = 3000;
const CLOSING_MS = 1000;
const REPLY_MS = 500;

export async function readSideBySide(
  { session, wait }: ToolContext,
  urls: URL[],
  order: Order,
  seconds = Infinity,
): Promise<Findings[]> {
  if (urls.length === 0) return [];
  const started = Date.now();
  const within = (outer: Wait, end: number): Wait => {
    const expired = new ToolError('timeout', 'The call ran out of time. Ask again for the same URLs.');
    return limitedWait(outer, (end - Date.now()) / 1000, expired);
  };
  const last = wait.deadline - Math.min(CLOSING_MS + REPLY_MS, (wait.deadline - started) / 4);
  const overall = { session, wait: within(wait, Math.min(started + seconds * 1000 + READING_MS, last)) };
  const { browser, wait: reading } = urls.some(isWebUrl)
    ? await onlineBrowser(overall)
    : { browser: await session.browser(overall.wait), wait: overall.wait };
  const beginning = within(reading, Math.max(reading.deadline - READING_MS, (started + reading.deadline) / 2));
  const closing = within(wait, reading.deadline + CLOSING_MS);

  const sites = await Promise.all(urls.map(({ hostname }) => siteOf(hostname)));
  const { turns } = session.part(Readings);
  const width = urls.length <= ONE_ROUND ? ONE_ROUND : WIDTH;
  const tabsClosed: Promise<unknown>[] = [];
  let done = 0;
  const progress = (): void => wait.progress(`${done} of ${urls.length} pages are done`);

  const read = async (url: URL, index: number): Promise<Findings> => {
    let tab: Tab | undefined;
    const isAnswered = (): boolean => tab?.navigations.get(tab.id)?.status !== undefined;
    const load = async (): Promise<Findings> => {
      beginning.signal.throwIfAborted();
      const opening = openHiddenTab(browser);
      // Ends what the page has left waiting on the signal, too.
      const over = new AbortController();
      try {
        tab = await abortable(opening, reading.signal);
        const own = { ...reading, signal: firstAbort(reading.signal, over.signal), progress: () => undefined };
        const context = { session, wait: own };
        return await abortable(visit(context, session.pageIn(browser, tab, own), url, order), closing.signal);
      } finally {
        over.abort(new ToolError('cancelled', 'The tab is no longer needed.'));
        tabsClosed.push(opening.then((opened) => browser.tabs.close(opened)).catch(() => undefined));
      }
    };
    try {
      return await turns.take({ site: sites[index] ?? '', width, isAnswered }, beginning.signal, load);
    } catch (error) {
      if (codeOf(error) !== 'timeout') return failureOf(error);
      return unfinished(
        !tab ? 'this URL had its turn' : isAnswered() ? 'the page could be read' : 'the site had answered',
      );
    } finally {
      done++;
      progress();
    }
  };
  progress();
  const findings = await Promise.all(urls.map(read));
  // After a cancellation nobody waits for the reply, while a new identity waits for the tabs to go.
  const closed = Promise.all(tabsClosed);
  await abortable(closed, closing.signal).catch(() => (wait.signal.aborted ? closed : undefined));
  return findings;
}

async function openHiddenTab(browser: Browser): Promise<Tab> {
  const tab = await browser.tabs.openHidden();
  try {
    await browser.chrome('hideTab', tab.id);
    return tab;
  } catch (error) {
    await browser.tabs.close(tab);
    throw error;
  }
}
