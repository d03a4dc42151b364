import type { Frame } from './frame.js';
import type { Page } from './page.js';
import type { Navigation, Tab } from './tab.js';

/** Marks a moment in a tab's life, and tells what its events have shown since. */
export class Since {
  readonly #page: Page;
  readonly #navigations: Map<string, Navigation>;
  readonly #tabs: Tab[];
  readonly #firstRequest: number;
  readonly #firstMessage: number;

  constructor(page: Page) {
    const { tabs, network, console } = page.browser;
    this.#page = page;
    this.#navigations = new Map(page.tab.navigations);
    this.#tabs = tabs.all;
    this.#firstRequest = network.entries.next;
    this.#firstMessage = console.next;
  }

  /** Counts the navigation that a frame had already begun as a new one. */
  adoptNavigation({ id }: Frame): void {
    this.#navigations.delete(id);
  }

  navigationOf({ id }: Frame): Navigation | undefined {
    const latest = this.#page.tab.navigations.get(id);
    return latest === this.#navigations.get(id) ? undefined : latest;
  }

  get newTabs(): Tab[] {
    return this.#page.browser.tabs.all.filter((tab) => !this.#tabs.includes(tab));
  }

  get consoleErrors(): number {
    return this.#page.browser.console.from(this.#firstMessage).filter(({ level }) => level === 'SEVERE').length;
  }

  get pendingRequests(): number {
    return this.#page.browser.network.awaitedSince(this.#firstRequest, this.#page.tab);
  }
}
