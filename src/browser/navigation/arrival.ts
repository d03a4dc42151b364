import { ToolError } from '../../common/errors.js';
import type { ContextState } from '../../privileged/tabs/tab-state.js';
import { RETRIED } from '../../tor/circuits/lost-connection.js';
import { explainNavigation } from './failures.js';
import { failedAgain, tryOnNewCircuit } from './second-try.js';
import { isErrorPage } from '../core/error-pages.js';
import type { Page } from '../page.js';
import type { Navigation } from '../core/tab.js';
import { type ArrivingPage, isUsableOrStalled } from '../settling/after-load.js';

/** How long an error page or a download gets to show up after its request has ended. */
const OUTCOME_PATIENCE_MS = 2000;
/** Some endings send no event, so the browser is also asked this often. */
const ASK_EVERY_MS = 200;

export interface Arrival {
  status?: number;
  /** The document is there, but has not finished loading. */
  loading?: true;
  /** No new document came: the navigation was a download, had an empty answer or was cancelled. */
  stayed?: true;
  failure?: ToolError;
  /** Why the navigation was tried a second time. A failure carries this in its details. */
  retried?: string;
}

/** Waits for the outcome of a frame's navigation. A top-level one is tried again if it failed inside Tor. */
export async function awaitArrival(page: Page, context: string, arriving: ArrivingPage): Promise<Arrival> {
  let retried = page.tab.navigations.get(context)?.retried;
  let arrival = await awaitOutcome(page, context, arriving);
  if (!retried && arrival.failure && context === page.tab.id && (await tryOnNewCircuit(page, arrival.failure))) {
    retried = true;
    arrival = await awaitOutcome(page, context, arriving);
  }
  if (!retried) return arrival;
  return arrival.failure ? { failure: await failedAgain(page, arrival.failure) } : { ...arrival, retried: RETRIED };
}

/** Waits for one try's outcome, following any navigation that replaces the first. */
async function awaitOutcome(page: Page, context: string, arriving: ArrivingPage): Promise<Arrival> {
  let committed: { navigation: Navigation; at: number } | undefined;
  let askAt = Date.now() + ASK_EVERY_MS;
  let idleSince: number | undefined;
  page.wait.progress('Loading the page');
  for (let first = true; ; first = false) {
    if (!first) await page.pause(idleSince ? 20 : ASK_EVERY_MS);
    const navigation = page.tab.navigations.get(context);
    if (!navigation) return { stayed: true };
    navigation.outlasted = false;
    if (navigation.refusal) return { failure: navigation.refusal };
    if (navigation.loaded && navigation.status !== undefined && !navigation.networkError)
      return { status: navigation.status };
    if (navigation.parsedAt !== undefined && context === page.tab.id) await page.top.prepare();
    if (!navigation.loaded && !navigation.networkError && !idleSince && Date.now() < askAt) continue;
    askAt = Date.now() + ASK_EVERY_MS;
    const state = await page.state(context);
    if (navigation !== page.tab.navigations.get(context)) continue;

    const { status, loaded, parsedAt } = navigation;
    idleSince = state.loading ? undefined : (idleSince ?? Date.now());
    if (loaded && !isErrorPage(state.documentUri)) return { status };
    if (idleSince) {
      const arrival = await conclude(page, navigation, state, Date.now() - idleSince > OUTCOME_PATIENCE_MS);
      if (arrival) return arrival;
      continue;
    }
    const isCommitted = parsedAt !== undefined || (status !== undefined && state.documentUri === navigation.url);
    const step =
      status === undefined ? await page.race(page.browser.plan.tor.connectionStep(navigation.url)) : undefined;
    page.wait.progress(step ? `Loading the page: ${step}` : 'Loading the page');
    if (Date.now() > arriving.latest) return isCommitted ? { status, loading: true } : notYetArrived(navigation, step);
    if (!isCommitted || isErrorPage(state.documentUri)) continue;
    if (committed?.navigation !== navigation) committed = { navigation, at: Date.now() };
    const enough = await isUsableOrStalled(arriving, { committedAt: committed.at, parsedAt });
    if (enough && !navigation.loaded && navigation === page.tab.navigations.get(context))
      return { status, loading: true };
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
  if (answered && (status === 204 || status === 205)) return { status, stayed: true };
  // The break of a download's connection shows as this navigation's network error, though the download goes on.
  const mayBeDownload = answered || (status !== undefined && page.browser.fileRequests.cameFrom(url));
  if (mayBeDownload && (await page.browser.chrome('hasNewDownloads', page.audience))) return { status, stayed: true };
  // A page from the back-forward cache, or a jump within one, sends no load event.
  if (!networkError && !navigation.attachment && state.documentUri === url) return { status };
  if (!waitedEnough) return undefined;
  if (networkError && networkError !== 'NS_BINDING_ABORTED') return failed();
  const failure = answered ? undefined : await page.explainFailure(url, navigation.startedAt);
  return failure ? { failure } : { status, ...(parsedAt === undefined && { stayed: true }) };
}

export function withoutUpgrade(url: string): string {
  return url.replace(/^https?|#.*/g, '');
}

function notYetArrived(navigation: Navigation, step: string | undefined): Arrival {
  navigation.outlasted = true;
  const advice = 'browser_wait_for with loaded: true goes on waiting for it, and sends nothing again';
  const state = step ? `: ${step}` : ', and is still being loaded';
  return { failure: new ToolError('timeout', `The page has not arrived yet${state}. ${advice}.`) };
}
