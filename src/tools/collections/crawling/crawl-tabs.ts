import type { Browser } from '../../../browser/browser.js';
import type { Session } from '../../../session/session.js';
import type { Wait } from '../../../support/wait.js';
import { SpareTabs } from '../../scheduler/spare-tabs.js';
import { onlineBrowser } from '../../shared/pages.js';

export interface OnlineTabs {
  browser: Browser;
  /** It also ends when tor is lost. */
  wait: Wait;
  tabs: SpareTabs;
}

/** The browser of one run of a crawl, and its tabs. A browser that is lost is not replaced, since its logins are gone. */
export class CrawlTabs {
  #online: ReturnType<typeof onlineBrowser> | undefined;
  #tabs: SpareTabs | undefined;
  #starts: string[] | undefined;

  constructor(
    private readonly context: { session: Session; wait: Wait },
    private readonly revalidates: boolean,
  ) {}

  /** The tabs stay on the sites of `starts`. */
  async online(starts: string[]): Promise<OnlineTabs> {
    const { browser, wait } = await (this.#online ??= onlineBrowser(this.context));
    if (!this.#tabs || starts !== this.#starts) {
      void this.#tabs?.close();
      this.#tabs = new SpareTabs(browser, { hosts: hostsOf(starts), revalidates: this.revalidates });
      this.#starts = starts;
    }
    return { browser, wait, tabs: this.#tabs };
  }

  async close(): Promise<void> {
    await this.#tabs?.close();
  }
}

/** With and without `www.`, between which sites redirect at will. */
function hostsOf(starts: string[]): string[] {
  const bare = new Set(starts.flatMap((start) => URL.parse(start)?.host.replace(/^www\./, '') ?? []));
  return [...bare].flatMap((host) => [host, `www.${host}`]);
}
