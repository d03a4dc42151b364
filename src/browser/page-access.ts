import { asError, ToolError } from '../common/errors.js';
import { clip, withoutLogin } from '../common/text.js';
import type { Audience } from '../privileged/tabs/hidden-tabs.js';
import type { ContextState } from '../privileged/tabs/tab-state.js';
import type { Wait } from '../support/wait.js';
import type { Browser } from './browser.js';
import { BUSY_PAGE, type Dialog, type Tab } from './core/tab.js';
import { BidiError, type BidiMethod, type BidiParams, type BidiResult } from './link/bidi.js';

const POLL_MS = 50;

export interface PageSummary {
  url: string;
  title: string;
}

/** One call's access to one tab: whatever is asked of it ends when the call does, a dialog opens or the tab closes. */
export class PageAccess {
  constructor(
    readonly browser: Browser,
    readonly tab: Tab,
    readonly wait: Wait,
  ) {}

  get dialog(): Dialog | undefined {
    const dialog = this.tab.openDialog;
    return dialog && { ...dialog, text: clip(dialog.text, 2000) };
  }

  /** Selects the downloads and prompts that this call is told of: a hidden tab's own, or those of all visible tabs. */
  get audience(): Audience {
    return this.tab.hidden ? this.tab.id : '';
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

  // A crash fails the page's commands just before it is announced. This round trip lets that better explanation arrive.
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
}

export function summarize({ url, title }: PageSummary): PageSummary {
  return { url: clip(withoutLogin(url), url.startsWith('data:') ? 200 : 2000), title: clip(title, 500) };
}
