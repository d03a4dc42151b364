import { ToolError } from '../support/errors.js';
import type { ContextState } from './chrome/tab-state.js';
import { explainNavigation, isErrorPage } from './navigation-errors.js';
import type { Page } from './page.js';
import type { Navigation } from './tab.js';

/** How long a parsed page gets for its images and frames before it is reported as still loading. */
const LOAD_GRACE_MS = 10_000;
/** How long an error page or a download gets to show up after its request has ended. */
const AFTERMATH_MS = 2000;
/** Some endings send no event, so the browser is also asked this often. */
const ASK_EVERY_MS = 200;
/** Kept back from the call's time, to read the page or explain the delay. */
const REPORT_RESERVE_MS = 3000;

export interface Arrival {
  status?: number;
  /** The document is there, but has not finished loading. */
  loading?: true;
  /** No new document came of it: a download, an empty answer or a cancelled navigation. */
  stayed?: true;
  failure?: ToolError;
}

/** Waits until the navigation of a context has come to something, following any that replace it. */
export async function awaitArrival(page: Page, context: string, patienceMs = Infinity): Promise<Arrival> {
  const left = page.wait.deadline - Date.now();
  const giveUpAt = Date.now() + Math.min(patienceMs, Math.max(left - REPORT_RESERVE_MS, left / 2));
  let askAt = Date.now() + ASK_EVERY_MS;
  let idleSince: number | undefined;
  page.wait.progress('Loading the page');
  for (let first = true; ; first = false) {
    if (!first) await page.pause(idleSince ? 20 : ASK_EVERY_MS);
    const navigation = page.tab.navigations.get(context);
    if (!navigation) return { stayed: true };
    if (navigation.loaded && navigation.status !== undefined && !navigation.networkError)
      return { status: navigation.status };
    if (!navigation.loaded && !navigation.networkError && !idleSince && Date.now() < askAt) continue;
    askAt = Date.now() + ASK_EVERY_MS;
    const state = await page.state(context);
    if (navigation !== page.tab.navigations.get(context)) continue;

    const { status, loaded, parsedAt } = navigation;
    idleSince = state.loading ? undefined : (idleSince ?? Date.now());
    if (loaded && !isErrorPage(state.documentUri)) return { status };
    if (idleSince) {
      const arrival = await conclude(page, navigation, state, Date.now() - idleSince > AFTERMATH_MS);
      if (arrival) return arrival;
    } else if (Date.now() > Math.min(giveUpAt, (parsedAt ?? Infinity) + LOAD_GRACE_MS)) {
      const committed = parsedAt !== undefined || (status !== undefined && state.documentUri === navigation.url);
      return committed ? { status, loading: true } : { failure: notYetArrived() };
    }
  }
}

/** The outcome once the browser has stopped loading, or undefined while more may still show up. */
async function conclude(
  page: Page,
  navigation: Navigation,
  state: ContextState,
  waitedEnough: boolean,
): Promise<Arrival | undefined> {
  const { status, networkError, parsedAt, url } = navigation;
  const failed = async (): Promise<Arrival> => ({
    failure: await explainNavigation(state.documentUri, navigation, page.explainFailure),
  });
  const answered = status !== undefined && !networkError;
  const sameAddress = (other: string): boolean => withoutUpgrade(other) === withoutUpgrade(url);
  if (isErrorPage(state.documentUri) && (sameAddress(state.url) || waitedEnough) && (parsedAt ?? !answered))
    return failed();
  if (answered && (status === 204 || status === 205 || (await page.browser.chrome('hasNewDownloads'))))
    return { status, stayed: true };
  // A page from the back-forward cache, or a jump within one, sends no load event.
  if (!networkError && !navigation.attachment && state.documentUri === url) return { status };
  if (!waitedEnough) return undefined;
  if (networkError && networkError !== 'NS_BINDING_ABORTED') return failed();
  const failure = answered ? undefined : await page.explainFailure(url, navigation.startedAt);
  return failure ? { failure } : { status, ...(parsedAt === undefined && { stayed: true }) };
}

function withoutUpgrade(url: string): string {
  return url.replace(/^https?|#.*/g, '');
}

function notYetArrived(): ToolError {
  return new ToolError(
    'timeout',
    'The page has not arrived yet, and is still being loaded. Wait with browser_wait_for, or navigate again with a longer timeout.',
  );
}
