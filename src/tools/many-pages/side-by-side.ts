// Loads a list of URLs in hidden tabs, and has a result for each whatever happens to the others.
import { codeOf, ToolError } from '../../common/errors.js';
import { isWebUrl } from '../../policy/urls.js';
import { limitedWait } from '../../support/processes/signals.js';
import { abortable, type Wait } from '../../support/wait.js';
import { siteOf } from '../../tor/sites.js';
import type { ToolContext } from '../define.js';
import { HiddenLoad } from '../scheduler/hidden-load.js';
import { Scheduler } from '../scheduler/scheduler.js';
import { failureOf, unfinished } from '../scheduler/visit.js';
import { onlineBrowser } from '../shared/pages.js';
import { readOne, type ReadRequest, type ReadResult } from './read-one.js';

const WIDTH = 8;
const SITE_WIDTH = 2;
/** A list this short is loaded at once, since a second round for its last few would double the time. */
const ONE_ROUND = 12;
/** After loading has ended, the time to read what has come. */
const READING_MS = 3000;
const CLOSING_MS = 1000;
const REPLY_MS = 500;

export async function readSideBySide(
  { session, wait }: ToolContext,
  urls: URL[],
  request: ReadRequest,
  seconds = Infinity,
): Promise<ReadResult[]> {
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
  const { turns } = session.part(Scheduler);
  const width = urls.length <= ONE_ROUND ? ONE_ROUND : WIDTH;
  const tabsClosed: Promise<unknown>[] = [];
  let done = 0;
  const progress = (): void => wait.progress(`${done} of ${urls.length} pages are done`);

  const read = async (url: URL, index: number): Promise<ReadResult> => {
    const hidden = new HiddenLoad(session, browser);
    const load = async (): Promise<ReadResult> => {
      beginning.signal.throwIfAborted();
      try {
        return await hidden.run(reading, (context, page) =>
          abortable(readOne(context, page, url, request), closing.signal),
        );
      } finally {
        tabsClosed.push(hidden.close());
      }
    };
    try {
      const turn = { site: sites[index] ?? '', width, siteWidth: SITE_WIDTH, isAnswered: hidden.isAnswered };
      return await turns.take(turn, beginning.signal, load);
    } catch (error) {
      if (codeOf(error) !== 'timeout') return failureOf(error);
      return unfinished(
        !hidden.hasTab
          ? 'this URL had its turn'
          : hidden.isAnswered()
            ? 'the page could be read'
            : 'the site had answered',
      );
    } finally {
      done++;
      progress();
    }
  };
  progress();
  const results = await Promise.all(
    urls.map(async (url, index) => {
      const found = await read(url, index);
      session.journal?.loaded({ ...found, url: url.href });
      return found;
    }),
  );
  // A cancelled call waits for all its tabs to close: nobody awaits its reply, and a new identity needs them gone.
  const closed = Promise.all(tabsClosed);
  await abortable(closed, closing.signal).catch(() => (wait.signal.aborted ? closed : undefined));
  return results;
}
