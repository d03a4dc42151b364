import type { Browser } from '../../browser/browser.js';
import type { Tab } from '../../browser/core/tab.js';
import type { Page } from '../../browser/page.js';
import { ToolError } from '../../common/errors.js';
import type { Session } from '../../session/session.js';
import { firstAbort } from '../../support/processes/signals.js';
import { abortable, type Wait } from '../../support/wait.js';
import type { ToolContext } from '../define.js';
import type { SpareTabs } from './spare-tabs.js';

/**
 * The hidden tab of one load. With `reuse`, the tab comes from that pool of spare tabs, and shares their confinement.
 */
export class HiddenLoad {
  #opening: Promise<Tab> | undefined;
  #tab: Tab | undefined;

  constructor(
    private readonly session: Session,
    private readonly browser: Browser,
    private readonly reuse?: { tabs: SpareTabs; site: string },
  ) {}

  get hasTab(): boolean {
    return this.#tab !== undefined;
  }

  readonly isAnswered = (): boolean => this.#tab?.navigations.get(this.#tab.id)?.status !== undefined;

  /** Call `close` or `release` afterwards, whatever comes of it. */
  async run<T>(wait: Wait, work: (context: ToolContext, page: Page) => Promise<T>): Promise<T> {
    const { session, browser } = this;
    // Aborting this at the end also stops whatever the work has left waiting on the signal.
    const over = new AbortController();
    try {
      this.#tab = await abortable((this.#opening = this.#open()), wait.signal);
      const own = { ...wait, signal: firstAbort(wait.signal, over.signal), progress: () => undefined };
      return await work({ session, wait: own }, session.pageIn(browser, this.#tab, own));
    } finally {
      over.abort(new ToolError('cancelled', 'The tab is no longer needed.'));
    }
  }

  /** Closes the tab. It never rejects. */
  async close(): Promise<void> {
    await this.#opening?.then((tab) => this.browser.tabs.close(tab)).catch(() => undefined);
  }

  /** Leaves the tab for a later load. Never rejects. */
  async release(): Promise<void> {
    if (this.#tab && this.reuse) this.reuse.tabs.takeBack(this.#tab, this.reuse.site);
    else await this.close();
  }

  async #open(): Promise<Tab> {
    const spare = this.reuse?.tabs.take(this.reuse.site);
    if (spare) return spare;
    const tab = await this.browser.tabs.openHidden();
    try {
      await this.browser.chrome('hideTab', tab.id, this.reuse?.tabs.confinement);
      return tab;
    } catch (error) {
      await this.browser.tabs.close(tab);
      throw error;
    }
  }
}
