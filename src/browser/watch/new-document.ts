import { codeOf, type ToolError } from '../../common/errors.js';
import type { Frame } from '../frame.js';
import { awaitArrival } from '../navigation/arrival.js';
import { blockAdvice } from '../navigation/block-pages.js';
import { explainNavigation } from '../navigation/failures.js';
import { gateAdvice } from '../navigation/gates.js';
import { refreshOf } from '../navigation/refresh.js';
import type { Page } from '../page.js';
import { type OutlineStart, readOutlineStart } from '../reading/outline-start.js';
import { type ArrivingPage, contentOf, settleAfterLoad } from '../settling/after-load.js';
import type { PageClock } from '../settling/page-clock.js';
import type { EventsSince } from './events-since.js';
import { GateWatch, REFRESH_MARGIN_MS } from './gate-watch.js';
import type { Report } from './report.js';

const MOST_REDIRECTS_BY_PAGES = 5;
/** A refresh that comes this soon is a redirect, and is followed. */
const REDIRECT_SECONDS = 1;
const PARTIAL = 'NS_ERROR_NET_PARTIAL_TRANSFER';
const INCOMPLETE = 'The connection broke before the whole page had come. Load it again for the rest.';

/** Follows a frame's navigation, and any that its page starts in turn, to a report of the new document or a failure. */
export async function reportNewDocument(
  page: Page,
  frame: Frame,
  since: EventsSince,
  clock: Omit<PageClock, 'isLeaving'>,
  gatePatienceMs: number,
): Promise<Report | { failure: ToolError }> {
  let retried: string | undefined;
  const gates = new GateWatch(frame, gatePatienceMs);
  for (let redirects = 0; ; redirects++) {
    let navigation = since.navigationOf(frame);
    let outline: Report = {};
    const reads: OutlineStart[] = [];
    const arriving: ArrivingPage = {
      ...clock,
      isLeaving: () => since.navigationOf(frame) !== navigation && redirects < MOST_REDIRECTS_BY_PAGES,
      read: async () => {
        const start = await readOutlineStart(frame);
        reads.push(start);
        outline = await reportOf(frame, start);
        return contentOf(start.text);
      },
      wasFetching: () => reads.at(-1)?.refreshes.isFetching ?? false,
    };
    try {
      const arrival = await awaitArrival(page, frame.id, arriving);
      const { status, loading, stayed, failure } = arrival;
      retried ??= arrival.retried;
      navigation = since.navigationOf(frame);
      if (failure) return { failure };
      if (stayed || !navigation) return { ...(await page.summary()), status, retried };
      if (frame.id === page.top.id) page.tab.selectedFrame = undefined;

      const logged = page.browser.network.documentRequestOf(frame.id);
      // A page from the back-forward cache has no request of its own.
      const headers = status === undefined ? undefined : logged?.responseHeaders;
      // What was read during the load may be of a document that has since been replaced.
      reads.length = 0;
      await settleAfterLoad(arriving);
      // A refresh stays due when a script removes its element.
      const refresh = reads.map(({ refreshes }) => refreshOf(refreshes, headers)).find(Boolean);
      const { url = '', title = '', page_text = '' } = outline;
      const hasScripts = reads.at(-1)?.refreshes.hasScripts ?? false;
      const answer = { url, title, outline: page_text, status, headers, refresh };
      const gate = arriving.isLeaving() ? undefined : await gates.judge(answer, hasScripts);
      if (
        gate &&
        redirects < MOST_REDIRECTS_BY_PAGES &&
        (await gates.wait(gate, refresh, navigation.parsedAt, arriving))
      ) {
        // Another look at a gate is no redirect.
        redirects--;
        continue;
      }
      if (refresh && refresh.in_s <= REDIRECT_SECONDS && refresh.url !== outline.url && !loading) {
        const giveUpAt = Math.min(clock.now() + refresh.in_s * 1000 + REFRESH_MARGIN_MS, clock.latest);
        while (!arriving.isLeaving() && clock.now() < giveUpAt) await clock.pause();
      }
      if (arriving.isLeaving()) continue;
      reads.at(-1)?.remember();
      const stillLoading = navigation.loaded ? undefined : loading;
      return {
        navigated: true,
        ...outline,
        status,
        loading: stillLoading,
        incomplete: (navigation.cut ?? navigation.networkError === PARTIAL) ? INCOMPLETE : undefined,
        retried,
        refresh,
        gate: gate && gateAdvice(gate, page.tab.hidden),
        blocked: blockAdvice(status, headers),
      };
    } catch (error) {
      if (codeOf(error) !== 'error_page') throw error;
      if (!navigation || since.navigationOf(frame) === navigation || redirects >= MOST_REDIRECTS_BY_PAGES) {
        const latest = since.navigationOf(frame);
        if (!latest) throw error;
        return {
          failure: await explainNavigation((await page.state(frame.id)).documentUri, latest, page.explainFailure),
        };
      }
    }
  }
}

async function reportOf(frame: Frame, { summary, text, offset }: OutlineStart): Promise<Report> {
  const isTop = frame.parent === undefined;
  const rest: Report = offset === undefined ? {} : isTop ? { snapshot_offset: offset } : { changes_truncated: true };
  return { ...(isTop ? summary : await frame.page.summary()), ...rest, page_text: text };
}
