import { basename } from 'node:path';
import { codeOf, type ToolError } from '../support/errors.js';
import { clip, cutPoint } from '../support/text.js';
import type { ContextState } from './chrome/tab-state.js';
import type { Frame, PageElement } from './frame.js';
import { BidiError } from './link/bidi.js';
import { awaitArrival } from './navigation.js';
import { readOutline } from './outline.js';
import { type Page, type PageSummary, summarize } from './page.js';
import type { Dialog, Navigation, Tab } from './tab.js';

const OUTLINE_START_CHARS = 6000;
/** How long the requests that an action set off are waited for. Over Tor a few seconds are usual. */
const REQUEST_PATIENCE_MS = 8000;
/** How long a page that keeps changing is waited for. */
const CHURN_PATIENCE_MS = 600;
const DIALOG_PATIENCE_MS = 5000;
const FRAME_MS = 17;

/** Where an action takes place: at an element, somewhere in a frame, or in the selected frame. */
type Near = PageElement | { frame: Frame } | undefined;

/** What followed an action. A key is there only when that thing happened. */
export interface Report extends Partial<PageSummary> {
  navigated?: true;
  status?: number;
  loading?: true;
  navigation_error?: { error: string; code: string };
  dialog?: Dialog;
  new_tabs?: { index: number; url: string }[];
  tab_closed?: true;
  downloads?: { name: string; url: string; state: string }[];
  file_chooser?: string;
  /** A question of the browser's own, such as an HTTP login, that was answered with Cancel. */
  dismissed_prompt?: string;
  pending_requests?: number;
  console_errors?: number;
  /** Where `browser_snapshot` goes on from the outline's start. */
  snapshot_offset?: number;
  changes_truncated?: true;
  /** The start of a new page's outline, or the lines of this one that came (`+`) and went (`-`). */
  page_text?: string;
}

/** Follows one action from just before it until the page has settled, and says what came of it. */
export class Aftermath {
  /** Set when the action led to a navigation that failed. */
  failure: ToolError | undefined;
  readonly #page: Page;
  readonly #navigations: Map<string, Navigation>;
  readonly #tabs: Tab[];
  readonly #firstRequest: number;
  readonly #firstMessage: number;
  #watched: Frame[] = [];
  #urlBefore: string | undefined;

  /** `patienceMs` limits the wait for a page, which otherwise gets what is left of the call's time. */
  constructor(
    page: Page,
    private readonly patienceMs?: number,
  ) {
    const { tabs, network, console } = page.browser;
    this.#page = page;
    this.#navigations = new Map(page.tab.navigations);
    this.#tabs = tabs.all;
    this.#firstRequest = network.entries.next;
    this.#firstMessage = console.next;
  }

  /** Notes how the page looks now, around the target if it is large, to tell later what changed. */
  async watch(near: Near): Promise<void> {
    const page = this.#page;
    const frame = near?.frame ?? page.frame;
    const element = near && 'ref' in near ? near : undefined;
    this.#watched = frame.id === page.top.id ? [frame] : [page.top, frame];
    for (const watched of this.#watched) {
      const url = await watched.call('startWatching', watched === frame ? element : undefined);
      this.#urlBefore ??= url;
    }
  }

  /** Takes over from a call that a dialog cut short: its watch is still on, and its navigation may be under way. */
  resume(navigationRefused: boolean): void {
    const { top, tab } = this.#page;
    this.#watched = [top];
    if (!navigationRefused && tab.navigations.get(top.id)?.interrupted) this.#navigations.delete(top.id);
  }

  /** For a command that starts a navigation, which the browser may answer only once the page has arrived. */
  followNavigation(start: () => Promise<unknown>): Promise<Report> {
    return this.follow(async () => {
      const started = start().then(() => true);
      const paused = (): Promise<boolean> => this.#page.pause().then(() => false);
      while (!(await Promise.race([started, paused()])) && !this.#navigated());
    });
  }

  async follow(act: () => Promise<unknown>): Promise<Report> {
    const page = this.#page;
    let report: Report;
    try {
      await act().catch((error: unknown) => this.#excuse(error));
      report = await this.#settle();
    } catch (error) {
      if (codeOf(error) === 'tab_closed') report = { tab_closed: true };
      else if (codeOf(error) === 'dialog_open') report = await this.#interrupted();
      else throw error;
    }
    const errors = page.browser.console.from(this.#firstMessage).filter(({ level }) => level === 'SEVERE').length;
    return { ...report, ...(await this.#sideEffects()), ...(errors > 0 && { console_errors: errors }) };
  }

  // Input can fail halfway because it worked: the press made the document go before the release.
  async #excuse(error: unknown): Promise<void> {
    if (!(error instanceof BidiError)) throw error;
    await this.#page.pause();
    if (!this.#navigated() && this.#watched.every(({ id }) => this.#page.browser.tabs.tabOf(id))) throw error;
  }

  async #interrupted(): Promise<Report> {
    const { tab, dialog } = this.#page;
    const navigation = this.#navigated() && tab.navigations.get(tab.id);
    if (navigation) navigation.interrupted = true;
    return { dialog, ...(navigation && (await this.#page.summary())) };
  }

  #navigated(): Frame | undefined {
    const { top, tab } = this.#page;
    return [top, ...this.#watched].find(
      ({ id }) => tab.navigations.has(id) && tab.navigations.get(id) !== this.#navigations.get(id),
    );
  }

  async #settle(): Promise<Report> {
    const page = this.#page;
    const requestsUntil = page.patienceUntil(REQUEST_PATIENCE_MS);
    const pending = (): number => page.browser.network.awaitedSince(this.#firstRequest, page.tab);
    const busy = (): boolean => pending() > 0 && Date.now() < requestsUntil;
    let churnUntil = page.patienceUntil(CHURN_PATIENCE_MS);
    for (let mutations = 0; ;) {
      const navigated = this.#navigated();
      if (navigated) return this.#describeArrival(navigated);
      if (busy()) {
        await page.pause();
        churnUntil = page.patienceUntil(CHURN_PATIENCE_MS);
        mutations = -1;
        continue;
      }
      // The answer comes after any event that the page had already sent, so the checks below are up to date.
      const counts = await this.#inWatched((frame) => frame.call('mutationCount'));
      const latest = counts.reduce((sum, count) => sum + count, 0);
      if (this.#navigated() || busy()) continue;
      if (latest === mutations || Date.now() > churnUntil) {
        const changes = await this.#describeChanges();
        if (!this.#navigated()) return { ...changes, ...(pending() > 0 && { pending_requests: pending() }) };
      }
      mutations = latest;
      await page.pause(FRAME_MS);
    }
  }

  async #describeChanges(): Promise<Report> {
    const state = await this.#stateWithoutDialog();
    const changes = await this.#inWatched((frame) => frame.call('takeChanges'));
    const text = changes.map((change) => change.text).join('');
    return {
      ...(state.url !== (this.#urlBefore ?? state.url) && summarize(state)),
      ...(changes.some((change) => change.truncated) && { changes_truncated: true }),
      ...(text && { page_text: text }),
    };
  }

  // Our scripts still run under a dialog, and its event comes only once it has been drawn.
  async #stateWithoutDialog(): Promise<ContextState> {
    const giveUpAt = this.#page.patienceUntil(DIALOG_PATIENCE_MS);
    for (;;) {
      const state = await this.#page.state();
      if (!state.dialogShowing || Date.now() > giveUpAt) return state;
      await this.#page.pause();
    }
  }

  async #describeArrival(frame: Frame): Promise<Report> {
    const page = this.#page;
    const isTop = frame.id === page.top.id;
    const { state, status, loading, stayed, failure } = await awaitArrival(page, frame.id, this.patienceMs);
    if (failure) {
      this.failure = failure;
      return { navigation_error: { error: failure.message, code: failure.code } };
    }
    const where = summarize(isTop ? state : await page.state());
    if (stayed) return { ...where, status };
    if (isTop) page.tab.selectedFrame = undefined;
    const { text, complete } = await readOutline(frame, undefined, { maxChars: OUTLINE_START_CHARS });
    const whole = complete && text.length <= OUTLINE_START_CHARS;
    const end = whole
      ? text.length
      : text.lastIndexOf('\n', OUTLINE_START_CHARS) + 1 || cutPoint(text, OUTLINE_START_CHARS);
    const more = isTop ? { snapshot_offset: end } : { changes_truncated: true as const };
    return { navigated: true, ...where, status, loading, ...(!whole && more), page_text: text.slice(0, end) };
  }

  /** Asks each watched frame, leaving out one that the action removed or replaced with an error page. */
  async #inWatched<T>(ask: (frame: Frame) => Promise<T>): Promise<T[]> {
    const answers: T[] = [];
    for (const frame of this.#watched) {
      try {
        answers.push(await ask(frame));
      } catch (error) {
        if (codeOf(error) !== 'frame_gone' && codeOf(error) !== 'error_page') throw error;
      }
    }
    return answers;
  }

  async #sideEffects(): Promise<Report> {
    const page = this.#page;
    const { tabs, chrome } = page.browser;
    const { downloads, picker, dismissedPrompt } = await chrome('takeHappenings');
    const opened = tabs.all.filter((tab) => !this.#tabs.includes(tab)).slice(0, 10);
    const describe = async (tab: Tab): Promise<{ index: number; url: string }> => ({
      index: tabs.all.indexOf(tab),
      url: clip(tab.navigations.get(tab.id)?.url ?? (await page.state(tab.id)).url, 500),
    });
    return {
      ...(opened.length > 0 && { new_tabs: await Promise.all(opened.map(describe)) }),
      ...(downloads.length > 0 && {
        downloads: downloads
          .slice(0, 10)
          .map(({ path, url, state }) => ({ name: basename(path), url: clip(url, 500), state })),
      }),
      ...(dismissedPrompt !== undefined && { dismissed_prompt: clip(dismissedPrompt, 300) }),
      ...(picker === 'cancelled' && {
        file_chooser: 'The page asked for a file. Call browser_file_upload on this element.',
      }),
    };
  }
}

/** Does something to the page, and reports what followed. */
export async function withReport(page: Page, near: Near, act: () => Promise<unknown>): Promise<Report> {
  const aftermath = new Aftermath(page);
  await aftermath.watch(near);
  return aftermath.follow(act);
}
