import type { Browser } from '../../browser/browser.js';
import type { Tab } from '../../browser/core/tab.js';
import type { Confinement } from '../../privileged/tabs/confined-tabs.js';

/** A content process grows with each page, and gives its memory back only when its tab closes. */
const MOST_LOADS = 40;
const BLANKING_MS = 2000;

/**
 * Hidden tabs that have been made blank after a load, for the next loads of the same site. A new tab starts a new content
 * process, which costs several times as much as a page.
 */
export class SpareTabs {
  readonly #spare: { tab: Tab; site: string }[] = [];
  readonly #loads = new WeakMap<Tab, number>();
  readonly #returning = new Set<Promise<void>>();
  #isClosed = false;

  constructor(
    private readonly browser: Browser,
    readonly confinement: Confinement,
  ) {}

  /**
   * Takes a spare tab of this site. Failing that, it closes another site's, so the pool never outgrows the peak of use.
   */
  take(site: string): Tab | undefined {
    const index = this.#spare.findIndex((each) => each.site === site);
    const [{ tab } = {}] = this.#spare.splice(Math.max(index, 0), 1);
    if (tab && index >= 0 && !tab.closed && !tab.lost) return tab;
    if (tab) void this.#discard(tab);
    return undefined;
  }

  /** Keeps the tab if it can be used again, and otherwise closes it. No load has to wait for that. */
  takeBack(tab: Tab, site: string): void {
    const returning = this.#recycle(tab, site).finally(() => this.#returning.delete(returning));
    this.#returning.add(returning);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#returning, ...this.#spare.splice(0).map(({ tab }) => this.#discard(tab))]);
  }

  async #recycle(tab: Tab, site: string): Promise<void> {
    const loads = (this.#loads.get(tab) ?? 0) + 1;
    this.#loads.set(tab, loads);
    const isSound = loads < MOST_LOADS && !tab.lost && !tab.busy && tab.dismissedDialog === undefined;
    if (isSound && (await this.#madeBlank(tab)) && !this.#isClosed) this.#spare.push({ tab, site });
    else await this.#discard(tab);
  }

  #discard(tab: Tab): Promise<void> {
    return this.browser.tabs.close(tab).catch(() => undefined);
  }

  /** A page that stayed could cancel the next load with a redirect of its own, and would be taken for the next page. */
  async #madeBlank(tab: Tab): Promise<boolean> {
    const giveUpAt = Date.now() + BLANKING_MS;
    const before = tab.navigations.get(tab.id);
    // Replacing the page keeps its process, and keeps the page out of the back-forward cache.
    const target = { context: tab.id, sandbox: 'blanking' };
    const command = { expression: `location.replace('about:blank')`, target, awaitPromise: false };
    this.browser.bidi.send('script.evaluate', command).catch(() => undefined);
    while (Date.now() < giveUpAt && !tab.closed) {
      await tab.nextChange(giveUpAt - Date.now());
      const latest = tab.navigations.get(tab.id);
      if (latest !== before && latest?.url === 'about:blank' && latest.loaded) return true;
    }
    return false;
  }
}
