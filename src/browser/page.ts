import { asError, ToolError } from '../support/errors.js';
import { clip, withoutLogin } from '../support/text.js';
import type { Wait } from '../support/wait.js';
import type { Browser } from './browser.js';
import type { ContextState } from './chrome/tab-state.js';
import { Frame, type PageElement } from './frame.js';
import { BidiError, type BidiMethod, type BidiParams, type BidiResult } from './link/bidi.js';
import { refIn } from './refs.js';
import type { Dialog, Tab } from './tab.js';

/** How long an element gets to appear and to become usable. */
export const ELEMENT_PATIENCE_MS = 5000;
export const BUSY_PAGE = 'Waiting for the page, which is busy';
const POLL_MS = 50;

export type ExplainFailure = (url: string, since: number) => Promise<ToolError | undefined>;

export interface PageSummary {
  url: string;
  title: string;
}

/** One tab as one call sees it: whatever is asked of it ends when the call does, a dialog opens or the tab closes. */
export class Page {
  readonly top: Frame;
  readonly explainFailure: ExplainFailure;

  constructor(
    readonly browser: Browser,
    readonly tab: Tab,
    readonly wait: Wait,
    explainFailure: ExplainFailure,
  ) {
    this.top = new Frame(this, tab.id);
    // The browser connects ahead, so a connection can fail before its navigation is announced.
    const calledAt = Date.now();
    this.explainFailure = (url, since) => explainFailure(url, Math.min(since, calledAt));
  }

  /** The frame that selectors and scripts apply to. */
  get frame(): Frame {
    const { selectedFrame } = this.tab;
    if (selectedFrame === undefined) return this.top;
    if (this.browser.tabs.tabOf(selectedFrame)) return new Frame(this, selectedFrame);
    this.tab.selectedFrame = undefined;
    throw new ToolError(
      'frame_gone',
      'The selected frame is gone, so the top document is selected again. Repeat the call if you meant that.',
    );
  }

  get dialog(): Dialog | undefined {
    const dialog = this.tab.openDialog;
    return dialog && { ...dialog, text: clip(dialog.text, 2000) };
  }

  /** Throws if the page cannot be worked on now. */
  checkUsable(): void {
    this.wait.signal.throwIfAborted();
    this.browser.throwIfLost();
    if (this.tab.lost) throw this.tab.lost.error;
    if (this.tab.busy) this.wait.progress(BUSY_PAGE);
    if (this.tab.closed)
      throw new ToolError('tab_closed', 'The tab was closed. browser_tabs lists those that are left.');
    const { dialog } = this;
    if (dialog) {
      throw new ToolError(
        'dialog_open',
        'A dialog blocks the page. Answer it with browser_handle_dialog, or close the tab.',
        { dialog },
      );
    }
  }

  /** Sends a command that the page has to take part in. */
  async send<Method extends BidiMethod>(method: Method, params: BidiParams<Method>): Promise<BidiResult<Method>> {
    this.checkUsable();
    return this.race(this.browser.bidi.send(method, params));
  }

  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const check = (): void => {
        try {
          this.checkUsable();
        } catch (error) {
          stop();
          reject(asError(error));
        }
      };
      const stopListening = this.tab.onChange(check);
      const stop = (): void => {
        stopListening();
        this.wait.signal.removeEventListener('abort', check);
      };
      this.wait.signal.addEventListener('abort', check);
      void work
        .catch((error: unknown) => this.#afterNews(error))
        .finally(stop)
        .then(resolve, reject);
    });
  }

  // A crash fails the page's commands a moment before it is announced, and is the better explanation.
  async #afterNews(error: unknown): Promise<never> {
    if (error instanceof BidiError) await this.browser.bidi.send('session.status', {});
    throw error;
  }

  /** Waits for the tab's next event, or a moment, before something is looked at again. */
  async pause(milliseconds = POLL_MS): Promise<void> {
    await this.tab.nextChange(milliseconds);
    this.checkUsable();
  }

  /** The time at which to give up on something, early enough to still explain why. */
  patienceUntil(milliseconds: number): number {
    return Math.min(Date.now() + milliseconds, this.wait.deadline - 1000);
  }

  async state(context = this.tab.id): Promise<ContextState> {
    return (
      (await this.browser.chrome('contextState', context)) ?? { url: '', documentUri: '', title: '', loading: false }
    );
  }

  async summary(): Promise<PageSummary> {
    return summarize(await this.state());
  }

  /** The element that a ref or a CSS selector names. A selector is waited for, and prefers a match that can be seen. */
  async locate(target: string, patienceMs = ELEMENT_PATIENCE_MS): Promise<PageElement> {
    const giveUpAt = this.patienceUntil(patienceMs);
    for (;;) {
      const element = await this.find(target);
      if (element) return element;
      if (refIn(target)) throw staleRef(target);
      if (Date.now() >= giveUpAt) {
        throw new ToolError(
          'element_not_found',
          `Nothing matches ${JSON.stringify(clip(target, 200))}. Take a browser_snapshot and use a ref from it.`,
        );
      }
      await this.pause();
    }
  }

  /** Like `locate`, with no waiting and no error for a missing element. */
  async find(target: string): Promise<PageElement | undefined> {
    const ref = refIn(target);
    if (ref === undefined) {
      const { frame } = this;
      const found = await frame.call('findBySelector', target);
      return found === undefined ? undefined : { frame, ref: found };
    }
    const context = this.browser.refs.contextOf(ref);
    const tab = this.browser.tabs.tabOf(context);
    if (context === undefined || !tab) return undefined;
    if (tab !== this.tab) {
      throw new ToolError(
        'stale_ref',
        `${ref} is in tab ${this.browser.tabs.all.indexOf(tab)}. Select that tab, or take a new browser_snapshot.`,
      );
    }
    const frame = new Frame(this, context);
    return (await frame.call('hasRef', ref)) ? { frame, ref } : undefined;
  }

  /** The element that `selector` names, if one is given, and the frame to work in. */
  async scope(selector: string | undefined): Promise<{ frame: Frame; element?: PageElement }> {
    const element = selector === undefined ? undefined : await this.locate(selector);
    return { frame: element?.frame ?? this.frame, element };
  }
}

export function summarize({ url, title }: PageSummary): PageSummary {
  return { url: clip(withoutLogin(url), url.startsWith('data:') ? 200 : 2000), title: clip(title, 500) };
}

function staleRef(ref: string): ToolError {
  return new ToolError(
    'stale_ref',
    `The element ${ref} is not on the page any more. Take a new browser_snapshot for current refs.`,
  );
}
