import type { PendingRequest } from '../settling/page-clock.js';
import type { PageAccess } from '../page-access.js';
import type { Navigation, Tab } from '../core/tab.js';

/** Marks a moment in a tab's life, and tells what its events have shown since. */
export class EventsSince {
  readonly #page: PageAccess;
  readonly #navigations: Map<string, Navigation>;
  readonly #tabs: Tab[];
  readonly #frames: string[];
  #firstRequest: number;
  readonly #firstMessage: number;

  constructor(page: PageAccess) {
    const { tabs, network, console } = page.browser;
    this.#page = page;
    this.#navigations = new Map(page.tab.navigations);
    this.#tabs = tabs.all;
    this.#frames = tabs.framesOf(page.tab);
    this.#firstRequest = network.entries.next;
    this.#firstMessage = console.next;
  }

  /** Counts the navigation that a frame had already begun as a new one. */
  adoptNavigation({ id }: { id: string }): void {
    const startedAt = this.#navigations.get(id)?.startedAt ?? Infinity;
    const { entries } = this.#page.browser.network;
    const since = entries.next - entries.from().filter((entry) => entry.startedAt >= startedAt).length;
    this.#firstRequest = Math.min(this.#firstRequest, since);
    this.#navigations.delete(id);
  }

  navigationOf({ id }: { id: string }): Navigation | undefined {
    const latest = this.#page.tab.navigations.get(id);
    return latest === this.#navigations.get(id) ? undefined : latest;
  }

  get newTabs(): Tab[] {
    return this.#page.browser.tabs.all.filter((tab) => !this.#tabs.includes(tab));
  }

  get consoleErrors(): number {
    return this.#page.browser.console.from(this.#firstMessage).filter(({ level }) => level === 'SEVERE').length;
  }

  /** The frames, other than the tab's own, that are new or have begun to load another document. */
  get loadedFrames(): string[] {
    const frames = this.#page.browser.tabs.framesOf(this.#page.tab);
    return frames.filter((id) => !this.#frames.includes(id) || this.navigationOf({ id }));
  }

  get pendingRequests(): PendingRequest[] {
    const asked = new Map<string, number>();
    return this.#page.browser.network.entries.from(this.#firstRequest).flatMap((entry) => {
      const { tab, awaited, request, startedAt, respondedAt, hangs = false } = entry;
      if (tab !== this.#page.tab) return [];
      const repeats = asked.get(request.url) ?? 0;
      // Only GET requests count as repeats, since an API that takes its query in the body has one URL for everything.
      if (request.method === 'GET') asked.set(request.url, repeats + 1);
      return awaited ? [{ url: request.url, startedAt, answering: respondedAt !== undefined, hangs, repeats }] : [];
    });
  }

  /** What is still loading, pictures too. */
  get openUrls(): string[] {
    const requests = this.#page.browser.network.entries.from(this.#firstRequest);
    const open = requests.filter(({ tab, endedAt }) => tab === this.#page.tab && endedAt === undefined);
    return open.sort((one, other) => Number(other.awaited) - Number(one.awaited)).map(({ request }) => request.url);
  }
}
