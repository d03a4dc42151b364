import { codeOf, type ToolError } from '../support/errors.js';
import { cutPoint } from '../support/text.js';
import { sleep } from '../support/wait.js';
import { ChangeWatch, type Near } from './change-watch.js';
import type { Frame } from './frame.js';
import { BidiError } from './link/bidi.js';
import { explainNavigation } from './navigation-errors.js';
import { awaitArrival } from './navigation.js';
import { readOutline } from './outline.js';
import type { Page } from './page.js';
import type { Report } from './report-keys.js';
import { sideEffects } from './side-effects.js';
import { Since } from './since.js';

export type { Report };

const OUTLINE_START_CHARS = 6000;
/** How long the requests that an action set off are waited for. Over Tor a few seconds are usual. */
const REQUEST_PATIENCE_MS = 8000;
/** Less after a load, since many pages then open a request that never ends. */
const LATE_CONTENT_PATIENCE_MS = 4000;
/** How long a page that keeps changing is waited for. */
const CHURN_PATIENCE_MS = 600;
/** Word of a request comes some time after the page has made it, so "nothing changed" is not said at once. */
const LINGER_MS = 300;
const LEAVING_PATIENCE_MS = 5000;
const FRAME_MS = 17;
const MOST_SCRIPTED_REDIRECTS = 5;

/** Follows one action from just before it until the page has settled, and says what came of it. */
export class Aftermath {
  /** Set when the action led to a navigation that failed. */
  failure: ToolError | undefined;
  readonly watch: ChangeWatch;
  readonly #since: Since;

  /** `patienceMs` limits the wait for a page, which otherwise gets what is left of the call's time. */
  constructor(
    private readonly page: Page,
    private readonly patienceMs?: number,
  ) {
    this.watch = new ChangeWatch(page);
    this.#since = new Since(page);
  }

  /** Takes over from a call that a dialog cut short: its watch is still on, and its navigation may be under way. */
  resume(navigationRefused: boolean): void {
    const { top, tab } = this.page;
    const navigation = tab.navigations.get(top.id);
    if (!navigation?.interrupted) return;
    navigation.interrupted = false;
    if (!navigationRefused) this.#since.adoptNavigation(top);
  }

  /** For a command that starts a navigation, which the browser may answer only once the page has arrived. */
  followNavigation(start: () => Promise<unknown>): Promise<Report> {
    return this.follow(async () => {
      const started = start().then(() => true);
      const paused = (): Promise<boolean> => this.page.pause().then(() => false);
      while (!(await Promise.race([started, paused()])) && !this.#navigated());
    });
  }

  /** After leave has been given to unload the page, the navigation that asked for it takes a moment to begin. */
  async navigationBegun(): Promise<void> {
    const giveUpAt = this.page.patienceUntil(LEAVING_PATIENCE_MS);
    while (!this.#navigated() && Date.now() < giveUpAt) await this.page.pause();
  }

  async follow(act: () => Promise<unknown>): Promise<Report> {
    let report: Report;
    try {
      await act().catch((error: unknown) => this.#excuse(error));
      report = await this.#settle();
    } catch (error) {
      if (codeOf(error) === 'tab_closed') report = { tab_closed: true };
      else if (codeOf(error) === 'dialog_open') report = await this.#interrupted();
      else throw error;
    }
    return { ...report, ...(await sideEffects(this.page, this.#since)) };
  }

  // Input can fail halfway because it worked: the press made the document go before the release.
  async #excuse(error: unknown): Promise<void> {
    if (!(error instanceof BidiError)) throw error;
    await this.page.pause();
    if (!this.#navigated() && this.watch.frames.every(({ id }) => this.page.browser.tabs.tabOf(id))) throw error;
  }

  async #interrupted(): Promise<Report> {
    const { top, dialog } = this.page;
    const navigation = this.#since.navigationOf(top);
    if (navigation) navigation.interrupted = true;
    return { dialog, ...(navigation && (await this.page.summary())) };
  }

  #navigated(): Frame | undefined {
    return this.watch.frames.find((frame) => this.#since.navigationOf(frame));
  }

  #stillPending(): Report {
    return { pending_requests: this.#since.pendingRequests || undefined };
  }

  async #settle(): Promise<Report> {
    const { page } = this;
    const requestsUntil = page.patienceUntil(REQUEST_PATIENCE_MS);
    const busy = (): boolean => this.#since.pendingRequests > 0 && Date.now() < requestsUntil;
    let churnUntil = page.patienceUntil(CHURN_PATIENCE_MS);
    for (let mutations = 0, lingered = false; ;) {
      const navigated = this.#navigated();
      if (navigated) return this.#describeArrival(navigated);
      if (busy()) {
        await page.pause();
        churnUntil = page.patienceUntil(CHURN_PATIENCE_MS);
        mutations = -1;
        continue;
      }
      const latest = await this.watch.mutationCount();
      if (this.#navigated() || busy()) continue;
      if (latest === mutations || Date.now() > churnUntil) {
        const changes = await this.watch.takeChanges(!lingered);
        const nothingYet = !lingered && Object.keys(changes).length === 0;
        if (!nothingYet && !this.#navigated()) return { ...changes, ...this.#stillPending() };
        lingered = true;
        const lingerUntil = page.patienceUntil(LINGER_MS);
        while (!this.#navigated() && !busy() && Date.now() < lingerUntil) await page.pause();
        continue;
      }
      mutations = latest;
      await page.pause(FRAME_MS);
    }
  }

  async #describeArrival(frame: Frame, redirects = 0): Promise<Report> {
    const { page } = this;
    const { status, loading, stayed, failure } = await awaitArrival(page, frame.id, this.patienceMs);
    const navigation = this.#since.navigationOf(frame);
    const replaced = (): boolean =>
      this.#since.navigationOf(frame) !== navigation && redirects < MOST_SCRIPTED_REDIRECTS;
    if (failure) return this.#failed(failure);
    if (stayed || !navigation) return { ...(await page.summary()), status };
    if (frame.id === page.top.id) page.tab.selectedFrame = undefined;

    const contentUntil = loading ? 0 : page.patienceUntil(LATE_CONTENT_PATIENCE_MS);
    const fetching = (): boolean => this.#since.pendingRequests > 0 && Date.now() < contentUntil && !replaced();
    try {
      let outline = await outlineStart(frame);
      // Many pages load as an empty shell and then fetch what they show. Word of that can come after the load event.
      while (fetching()) {
        while (fetching()) await page.pause();
        await sleep(FRAME_MS, page.wait.signal);
        outline = await outlineStart(frame);
      }
      if (!replaced()) return { navigated: true, ...outline, status, loading, ...this.#stillPending() };
    } catch (error) {
      if (codeOf(error) !== 'error_page') throw error;
      if (!replaced())
        return this.#failed(
          await explainNavigation((await page.state(frame.id)).documentUri, navigation, page.explainFailure),
        );
    }
    return this.#describeArrival(frame, redirects + 1);
  }

  #failed(failure: ToolError): Report {
    this.failure = failure;
    return { navigation_error: { error: failure.message, code: failure.code } };
  }
}

async function outlineStart(frame: Frame): Promise<Report> {
  const { complete, summary, ...read } = await readOutline(frame, undefined, { maxChars: OUTLINE_START_CHARS });
  // Offsets count in the masked text, as they do for browser_snapshot.
  const text = frame.page.browser.plan.redactor.text(read.text);
  const isTop = frame.parent === undefined;
  const where = isTop ? summary : await frame.page.summary();
  if (complete && text.length <= OUTLINE_START_CHARS) return { ...where, page_text: text };
  const end = text.lastIndexOf('\n', OUTLINE_START_CHARS) + 1 || cutPoint(text, OUTLINE_START_CHARS);
  return {
    ...where,
    ...(isTop ? { snapshot_offset: end } : { changes_truncated: true }),
    page_text: text.slice(0, end),
  };
}

/** Does something to the page, and reports what followed. */
export async function withReport(page: Page, near: Near, act: () => Promise<unknown>): Promise<Report> {
  const aftermath = new Aftermath(page);
  await aftermath.watch.start(near);
  return aftermath.follow(act);
}
