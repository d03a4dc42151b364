import type { ToolError } from '../../common/errors.js';
import type { Interference } from '../../privileged/add-ons/interference.js';
import type { Navigation } from '../core/tab.js';
import type { Tabs } from '../core/tabs.js';
import type { BidiConnection } from '../link/bidi.js';
import type { SecurityLevel } from '../protections/levels.js';
import { noticeOf, warningError } from './explain.js';

/** A page can cause notices without end, so a call gets only this many. */
const MOST_NOTICES_PER_CALL = 5;

/** Tells the agent what NoScript, another add-on or the browser did beside the page. */
export class Interferences {
  /** The level that NoScript has been seen to enforce. */
  level: SecurityLevel = 'standard';
  /** A notice for each blocked navigation of the current tab, in case no action is there to report it as its error. */
  readonly #unreported = new Map<Navigation, string>();
  #notices = 0;

  constructor(
    bidi: BidiConnection,
    private readonly tabs: Tabs,
    private readonly notice: (text: string) => void,
  ) {
    bidi.on('torbrowser-mcp.interference', (news) => this.#hear(news));
  }

  /** Why an action's navigation was blocked, if it was. The caller tells the agent. */
  report(navigation: Navigation | undefined): ToolError | undefined {
    if (navigation) this.#unreported.delete(navigation);
    return navigation?.refusal;
  }

  /** At the start of a call, announces the blocked navigations that no action has reported. */
  announceUnreported(): void {
    for (const text of this.#unreported.values()) this.#announce(text);
    this.forget();
  }

  forget(): void {
    this.#unreported.clear();
    this.#notices = 0;
  }

  #hear(news: Interference): void {
    const { tabs } = this;
    if (news.what === 'addOnWindow') return tabs.leaveOutWindow(news.window);
    const context = 'request' in news ? news.request?.context : undefined;
    const tab = tabs.tabOf(context);
    const name = tab?.hidden ? 'a page of browser_read_urls' : tab && `tab ${tabs.all.indexOf(tab)}`;
    const place = tab ? `${tab.id === context ? '' : 'a frame of '}${name}` : 'a closed tab';
    const text = noticeOf(news, place);
    if (news.what === 'blocked' && news.request) {
      const navigation = tab?.navigations.get(news.request.context);
      tabs.updateNavigation(news.request.context, { refusal: warningError(news.warning, news.request) });
      // A hidden tab's load reports the block as its own error, so no notice is needed.
      if (navigation && tab?.hidden && tab.id === context) return;
      if (navigation && context === tabs.current?.id) return void this.#unreported.set(navigation, text);
    }
    this.#announce(text);
  }

  #announce(text: string): void {
    if (++this.#notices <= MOST_NOTICES_PER_CALL) this.notice(text);
    else if (this.#notices === MOST_NOTICES_PER_CALL + 1)
      this.notice('More prompts or blocked requests are not listed.');
  }
}
