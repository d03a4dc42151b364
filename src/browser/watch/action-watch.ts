import { codeOf, type ToolError } from '../../common/errors.js';
import { clip, withoutLogin } from '../../common/text.js';
import { withOpenedFile } from '../documents/opened-file.js';
import type { Frame } from '../frame.js';
import { BidiError } from '../link/bidi.js';
import type { Page } from '../page.js';
import { settleAfterAction } from '../settling/after-action.js';
import type { PageClock } from '../settling/page-clock.js';
import { ChangeWatch, type Near } from './change-watch.js';
import { EventsSince } from './events-since.js';
import { readLoadedFrames } from './loaded-frames.js';
import { reportNewDocument } from './new-document.js';
import { eventsOutsidePage } from './outside-page.js';
import type { Report } from './report.js';

export type { Report };

const LEAVING_PATIENCE_MS = 5000;
/** Kept back from the call's time, to read the page or explain the delay. */
const REPORT_RESERVE_MS = 3000;
const MOST_NAMED_REQUESTS = 3;

/** Follows one action from just before it until the page has settled, and says what came of it. */
export class ActionWatch {
  /** Set when the action led to a navigation that failed. */
  failure: ToolError | undefined;
  readonly changes: ChangeWatch;
  readonly #since: EventsSince;

  /**
   * `patienceMs` limits the wait for a page, which otherwise gets what is left of the call's time. A gate is waited for
   * only with `gatePatienceMs`, since the page that forwards after a form often holds the site's answer to it.
   */
  constructor(
    private readonly page: Page,
    private readonly patienceMs = Infinity,
    private readonly gatePatienceMs = 0,
  ) {
    this.changes = new ChangeWatch(page);
    this.#since = new EventsSince(page);
  }

  /** Takes over from a call that a dialog cut short: its watch is still on, and its navigation may be under way. */
  resume(navigationRefused: boolean): void {
    const { top, tab } = this.page;
    const navigation = tab.navigations.get(top.id);
    if (!navigation?.interrupted) return;
    navigation.interrupted = false;
    if (!navigationRefused) this.#since.adoptNavigation(top);
  }

  /** Reports the navigation that the tab has already begun, as if this call had begun it. */
  rejoinNavigation(): Promise<Report> {
    this.#since.adoptNavigation(this.page.top);
    return this.follow(() => Promise.resolve());
  }

  /** For a command that starts a navigation, which the browser may answer only once the page has arrived. */
  followNavigation(start: () => Promise<unknown>): Promise<Report> {
    return this.follow(async () => {
      const started = start().then(() => true);
      const paused = (): Promise<boolean> => this.page.pause().then(() => false);
      while (!(await Promise.race([started, paused()])) && !this.#navigated());
    });
  }

  /** Waits briefly for the navigation that follows an accepted beforeunload dialog. */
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
    return withOpenedFile(this.page, { ...report, ...(await eventsOutsidePage(this.page, this.#since)) });
  }

  // Rethrows an input error unless the input worked: a press can replace the document before the release is sent.
  async #excuse(error: unknown): Promise<void> {
    if (!(error instanceof BidiError)) throw error;
    await this.page.pause();
    if (!this.#navigated() && this.changes.frames.every(({ id }) => this.page.browser.tabs.tabOf(id))) throw error;
  }

  async #interrupted(): Promise<Report> {
    const { top, dialog } = this.page;
    const navigation = this.#since.navigationOf(top);
    if (navigation) navigation.interrupted = true;
    return { dialog, ...(navigation && (await this.page.summary())) };
  }

  #navigated(): Frame | undefined {
    return this.changes.frames.find((frame) => this.#since.navigationOf(frame));
  }

  #clock(): Omit<PageClock, 'isLeaving'> {
    const left = this.page.wait.deadline - Date.now();
    return {
      now: Date.now,
      latest: Date.now() + Math.min(this.patienceMs, Math.max(left - REPORT_RESERVE_MS, left / 2)),
      pause: (milliseconds) => this.page.pause(milliseconds),
      pendingRequests: () => this.#since.pendingRequests,
    };
  }

  async #settle(): Promise<Report> {
    const { page, changes } = this;
    const clock = this.#clock();
    await settleAfterAction({
      ...clock,
      isLeaving: () => this.#navigated() !== undefined,
      activity: (longestMs) => changes.activity(longestMs),
      compare: async () => (await changes.compare()) || this.#since.loadedFrames.length > 0,
    });
    const frames = this.#navigated() ? undefined : await readLoadedFrames(page, this.#since, clock);
    const navigated = this.#navigated();
    if (!navigated) return this.#withPending(changes.finish(frames));
    const outcome = await reportNewDocument(page, navigated, this.#since, clock, this.gatePatienceMs);
    if (!('failure' in outcome)) return outcome.navigated ? this.#withPending(outcome) : outcome;
    this.failure = outcome.failure;
    return {
      navigation_error: { error: outcome.failure.message, code: outcome.failure.code, ...outcome.failure.details },
    };
  }

  #withPending(report: Report): Report {
    const pending = this.#since.pendingRequests.map(({ url }) => url);
    const named = (report.loading ? this.#since.openUrls : pending).slice(0, MOST_NAMED_REQUESTS);
    return {
      ...report,
      ...(pending.length > 0 && { pending_requests: pending.length }),
      ...(named.length > 0 && { waiting_for: named.map((url) => clip(withoutLogin(url), 200)) }),
    };
  }
}

/** Does something to the page, and reports what followed. */
export async function withReport(page: Page, near: Near, act: () => Promise<unknown>): Promise<Report> {
  const watch = new ActionWatch(page);
  await watch.changes.start(near);
  return watch.follow(act);
}
