import type { WebDriver } from 'selenium-webdriver';
import type { UrlPolicy } from '../policy/urls.js';
import type { BoundedLog } from '../support/bounded-log.js';
import { messageOf, ToolError } from '../support/errors.js';
import type { OwnedProcess } from '../support/owned-process.js';
import { abortable, type Wait, withTimeout } from '../support/wait.js';
import { type ChromeCall, ChromeScripts } from './chrome-scripts.js';
import type * as BrowserScript from './chrome/browser.script.js';
import { type ConsoleMessage, followConsole } from './console-log.js';
import type { LaunchPlan } from './launch/plan.js';
import type { BidiConnection } from './link/bidi.js';
import type { Link } from './link/link.js';
import { NetworkLog } from './network-log.js';
import { type ExplainFailure, Page } from './page.js';
import { Refs } from './refs.js';
import type { Tab } from './tab.js';
import { Tabs } from './tabs.js';

const CHROME_LIMIT_MS = 30_000;
const PROBE_LIMIT_MS = 5000;
const QUIT_LIMIT_MS = 2000;
const EVENTS: [string, ...string[]] = [
  'browsingContext.contextCreated',
  'browsingContext.contextDestroyed',
  'browsingContext.navigationStarted',
  'browsingContext.domContentLoaded',
  'browsingContext.load',
  'browsingContext.userPromptOpened',
  'browsingContext.userPromptClosed',
  'log.entryAdded',
  'network.beforeRequestSent',
  'network.responseStarted',
  'network.responseCompleted',
  'network.fetchError',
];

export interface Launched {
  plan: LaunchPlan;
  child: OwnedProcess;
  link: Link;
  headless: boolean;
  profilePath: string;
  cleanUp: () => Promise<void>;
}

/** One running browser. Once it is lost, everything asked of it fails with the cause. */
export class Browser {
  readonly plan: LaunchPlan;
  readonly headless: boolean;
  readonly profilePath: string;
  readonly linkName: Link['name'];
  /** In chrome context. Put it back there after any other use. */
  readonly driver: WebDriver;
  readonly bidi: BidiConnection;
  readonly urls: UrlPolicy;
  readonly tabs: Tabs;
  readonly refs = new Refs();
  readonly console: BoundedLog<ConsoleMessage>;
  readonly network: NetworkLog;
  /** Calls `chrome/browser.script.ts`. */
  readonly chrome: ChromeCall<typeof BrowserScript>;
  readonly #launched: Launched;
  readonly #scripts = new ChromeScripts((script, ...args) => this.#execute(script, args));
  readonly #gone = new AbortController();
  #lost: string | undefined;
  #closing: Promise<void> | undefined;

  constructor(launched: Launched) {
    const { plan, child, link } = (this.#launched = launched);
    this.plan = plan;
    this.headless = launched.headless;
    this.profilePath = launched.profilePath;
    this.linkName = link.name;
    this.driver = link.driver;
    this.bidi = link.bidi;
    this.urls = plan.urls;
    this.tabs = new Tabs(link.bidi);
    this.console = followConsole(link.bidi);
    this.network = new NetworkLog(link.bidi, this.tabs);
    this.chrome = this.chromeScript('browser');
    void child.ended.then((how) => this.#lose(`it ${how}`));
    void link.helper?.ended.then((how) => this.#lose(`geckodriver ${how}`));
    void link.bidi.closed.then(() => this.#loseSoon('its connection closed'));
  }

  /** Why this browser can no longer be used, as a clause such as "it exited with status 1". */
  get lost(): string | undefined {
    return this.#lost;
  }

  async setUp(): Promise<void> {
    await Promise.all([this.bidi.send('session.subscribe', { events: EVENTS }), this.chrome('setUp')]);
    const { contexts } = await this.bidi.send('browsingContext.getTree', { maxDepth: 0 });
    await this.tabs.open();
    // Marionette refuses every command, chrome ones too, while its own tab shows a dialog. So it is left without one.
    for (const { context } of contexts) await this.bidi.send('browsingContext.close', { context });
  }

  /** A caller for the privileged script `<name>.script.ts`: `chromeScript<typeof Script>('name')('member', ...args)`. */
  chromeScript<Api>(name: string): ChromeCall<Api> {
    return this.#scripts.caller<Api>(name);
  }

  async page(wait: Wait, explainFailure: ExplainFailure): Promise<Page> {
    const usableTab = async (): Promise<Tab> => {
      for (const tab of this.tabs.all) if (tab.suspect && !tab.dialog) await this.#closeIfStuck(tab);
      return this.tabs.front();
    };
    return new Page(this, await abortable(usableTab(), wait.signal), wait, explainFailure);
  }

  /** Leaves one new blank tab and empty logs. */
  async startOver(): Promise<void> {
    const fresh = await this.tabs.open();
    // A closing page can open another.
    for (let old; (old = this.tabs.all.find((tab) => tab !== fresh));) await this.tabs.close(old);
    await this.chrome('forgetDownloads');
    this.tabs.visitedOrigins.clear();
    this.console.clear();
    this.network.clear();
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    const { child, link, cleanUp } = this.#launched;
    // Only a profile that is kept needs the browser to write out its state.
    if (!this.#lost && this.plan.settings.profileMode === 'persistent') {
      const quit = this.chrome('quit').then(() => child.ended);
      await withTimeout(quit, QUIT_LIMIT_MS, () => new Error()).catch(() => undefined);
    }
    this.#lose('it was closed');
    await Promise.all([link.close(), cleanUp()]);
  }

  #lose(cause: string): void {
    if (this.#lost) return;
    this.#lost = cause;
    const error = new ToolError('browser_lost', `The browser is gone: ${cause}. The next call starts a new one.`);
    this.#gone.abort(error);
    this.bidi.close(error);
    for (const tab of this.tabs.all) tab.changed();
    queueMicrotask(() => void this.close().catch(() => undefined));
  }

  // A broken connection is usually the first sign of a process's end, which is the better explanation.
  async #loseSoon(cause: string): Promise<void> {
    await withTimeout(this.#launched.child.ended, 500, () => new Error()).catch(() => undefined);
    this.#lose(cause);
  }

  async #execute(script: string, args: string[]): Promise<unknown> {
    const silent = (): Error => new Error(`no answer in ${CHROME_LIMIT_MS / 1000} s`);
    try {
      return await withTimeout(
        abortable(this.driver.executeScript(script, ...args), this.#gone.signal),
        CHROME_LIMIT_MS,
        silent,
      );
    } catch (error) {
      if (error instanceof Error && /^(Javascript|UnexpectedAlertOpen)Error$/.test(error.name)) {
        throw new ToolError('browser_error', `The browser could not run a command (${error.message}).`);
      }
      await this.#loseSoon(`its WebDriver link failed (${messageOf(error)})`);
      throw this.#gone.signal.reason;
    }
  }

  async #closeIfStuck(tab: Tab): Promise<void> {
    const probe = this.bidi.send('script.getRealms', { context: tab.id }).catch(() => undefined);
    const answered = await withTimeout(
      probe.then(() => true),
      PROBE_LIMIT_MS,
      () => new Error(),
    ).catch(() => false);
    tab.suspect = false;
    if (answered || tab.dialog) return;
    await this.chrome('killContentProcess', tab.id);
    await this.tabs.close(tab);
    this.plan.notice('A tab was closed because its page had stopped responding.');
  }
}
