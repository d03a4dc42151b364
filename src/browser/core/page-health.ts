import { ToolError } from '../../common/errors.js';
import { judgeSilence, SILENCE_LIMITS, type SilenceLimits } from '../../support/processes/silence.js';
import { abortable, type Wait } from '../../support/wait.js';
import type { BidiConnection } from '../link/bidi.js';
import type { ProcessNews } from '../../privileged/tabs/processes.js';
import { BUSY_PAGE, type Tab } from './tab.js';
import type { Tabs } from './tabs.js';

const PAGE_LIMITS: SilenceLimits = { ...SILENCE_LIMITS, computing: 20, unknown: 40 };
/** A silent page gets only these few seconds when the agent wants to leave it anyway. */
const LEAVING_LIMITS = { computing: 4, idle: 4, unknown: 10 };
/** A tab that has shown this many dialogs may never stop. */
const DIALOG_FLOOD = 3;

interface SilentProcess {
  tabs: string[];
  limits: SilenceLimits;
  answered: () => void;
  judged: Promise<void>;
}

/** What is needed of the browser whose pages are watched. */
interface WatchedBrowser {
  bidi: BidiConnection;
  tabs: Tabs;
  gone: AbortSignal;
  /** Inside the sandbox's PID namespace, the browser reports process ids that mean nothing outside. This maps them. */
  sandbox?: { outerPid(innerPid: number): number | undefined };
  /** Ends a content process. Gives true if only a frame, and no tab, was lost with it. */
  endProcess: (pid: number, fault: string) => Promise<boolean>;
  lose: (cause: string) => void;
  notice: (text: string) => void;
}

/** Ends the content processes that are stuck, and puts blank tabs in the place of those whose process has gone. */
export class PageHealth {
  readonly #silent = new Map<number, SilentProcess>();
  #mending: Promise<void> | undefined;

  constructor(private readonly browser: WatchedBrowser) {
    browser.bidi.on('torbrowser-mcp.process', (news) => this.#hear(news));
  }

  /** Replaces the tabs that are lost, and tells the agent. */
  mend(): Promise<void> {
    return (this.#mending ??= this.#replaceLostTabs().finally(() => (this.#mending = undefined)));
  }

  /** Before a navigation: gives up the current tab if its page would not let go. */
  async prepareToLeave(wait: Wait): Promise<void> {
    const tab = this.browser.tabs.current;
    if (!tab) return;
    if (tab.dialog && tab.dialogsShown >= DIALOG_FLOOD) this.#lose(tab, 'page_unresponsive', 'kept opening dialogs');
    for (const silent of this.#silent.values()) {
      if (!silent.tabs.includes(tab.id)) continue;
      wait.progress(BUSY_PAGE);
      Object.assign(silent.limits, LEAVING_LIMITS);
      await abortable(silent.judged, wait.signal);
    }
  }

  #hear(news: ProcessNews): void {
    if (news.what === 'addOnsLost') {
      // NoScript enforces the security level, and pages would load without it.
      this.browser.lose(`the process of its add-ons ${news.fault}`);
    } else if (news.what === 'tabLost') {
      const code = news.fault === 'crashed' ? 'page_crashed' : 'page_unresponsive';
      this.#lose(this.browser.tabs.tabOf(news.tab), code, news.fault);
    } else if (news.what === 'answered') {
      this.#silent.get(news.pid)?.answered();
      this.#silent.delete(news.pid);
    } else {
      (this.#silent.get(news.pid) ?? this.#judge(news.pid)).tabs = news.tabs;
    }
    const busyTabs = [...this.#silent.values()].flatMap(({ tabs }) => tabs);
    for (const tab of this.browser.tabs.all) {
      if (tab.busy === busyTabs.includes(tab.id)) continue;
      tab.busy = !tab.busy;
      tab.changed();
    }
  }

  #judge(pid: number): SilentProcess {
    const limits = { ...PAGE_LIMITS };
    let answered = (): void => undefined;
    const answer = new Promise<void>((resolve) => (answered = resolve));
    const endIfStuck = async (): Promise<void> => {
      const { sandbox } = this.browser;
      const fault = await judgeSilence(sandbox ? (sandbox.outerPid(pid) ?? 0) : pid, answer, limits, this.browser.gone);
      if (fault === undefined) return;
      if (await this.browser.endProcess(pid, fault))
        this.browser.notice(`A frame was emptied because its page ${fault}. Reload the tab to get it back.`);
      await abortable(answer, this.browser.gone);
    };
    // If ending the process fails, it is forgotten, so that the next report of its silence is judged afresh.
    const judged = endIfStuck().catch(() => void this.#silent.delete(pid));
    const silent: SilentProcess = { tabs: [], limits, answered, judged };
    this.#silent.set(pid, silent);
    return silent;
  }

  #lose(tab: Tab | undefined, code: string, fault: string): void {
    if (!tab || tab.lost) return;
    const error = new ToolError(code, `The page ${fault}, so its tab is lost. The next call gets a blank tab instead.`);
    tab.lost = { fault, error };
    tab.changed();
  }

  async #replaceLostTabs(): Promise<void> {
    const { tabs, notice } = this.browser;
    for (let tab; (tab = tabs.all.find(({ lost }) => lost))?.lost;) {
      const index = tabs.all.indexOf(tab);
      await tabs.replace(tab);
      notice(
        `Tab ${index} is blank now, because its page ${tab.lost.fault}. Its history, refs and form input were lost; cookies were kept.`,
      );
    }
  }
}
