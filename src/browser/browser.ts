import { setMaxListeners } from 'node:events';
import type { WebDriver } from 'selenium-webdriver';
import { NOSCRIPT_ID } from '../bundle/layout.js';
import type { UrlPolicy } from '../policy/urls.js';
import type { BoundedLog } from '../common/bounded-log.js';
import { messageOf, ToolError } from '../common/errors.js';
import type { Child } from '../support/processes/owned-process.js';
import { untilStuck } from '../support/processes/silence.js';
import { abortable, withTimeout } from '../support/wait.js';
import { Interferences } from './add-ons/interferences.js';
import { type ChromeCall, ChromeScripts } from './core/chrome-scripts.js';
import type * as BrowserScript from '../privileged/browser.script.js';
import { type ConsoleMessage, followConsole } from './core/console-log.js';
import { FileRequests } from './downloads/file-requests.js';
import type { LaunchPlan } from './launch/plan.js';
import type { BidiConnection } from './link/bidi.js';
import type { Link } from './link/link.js';
import { HttpLogins } from './navigation/http-logins.js';
import { Happenings } from './core/happenings.js';
import { NetworkLog } from './core/network-log.js';
import { PageHealth } from './core/page-health.js';
import { Refs } from './core/ref-numbers.js';
import type { Tab } from './core/tab.js';
import { Tabs } from './core/tabs.js';
import type { Sandbox } from './sandbox/sandbox.js';
import { installerOf, SCRIPT_KEY } from './scripting/install.js';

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
  child: Pick<Child, 'pid' | 'ended'>;
  sandbox: Sandbox | undefined;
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
  readonly sandbox: Sandbox | undefined;
  readonly linkName: Link['name'];
  /** The WebDriver session, which is kept in chrome context. Code that switches its context must switch it back. */
  readonly driver: WebDriver;
  readonly bidi: BidiConnection;
  readonly urls: UrlPolicy;
  readonly tabs: Tabs;
  readonly health: PageHealth;
  readonly interferences: Interferences;
  readonly refs = new Refs();
  readonly console: BoundedLog<ConsoleMessage>;
  readonly network: NetworkLog;
  readonly httpLogins: HttpLogins;
  readonly fileRequests: FileRequests;
  readonly happenings: Happenings;
  /** Calls `privileged/browser.script.ts`. */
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
    this.sandbox = launched.sandbox;
    this.linkName = link.name;
    this.driver = link.driver;
    this.bidi = link.bidi;
    this.urls = plan.urls;
    this.tabs = new Tabs(link.bidi);
    this.interferences = new Interferences(link.bidi, this.tabs, plan.notice);
    this.console = followConsole(link.bidi, this.tabs, this.interferences);
    this.network = new NetworkLog(link.bidi, this.tabs);
    this.httpLogins = new HttpLogins(link.bidi, this.tabs);
    this.chrome = this.chromeScript('browser');
    this.fileRequests = new FileRequests(link.bidi, this.chrome, plan.downloads);
    this.happenings = new Happenings(link.bidi, this.chrome);
    this.health = new PageHealth({
      bidi: link.bidi,
      tabs: this.tabs,
      gone: this.#gone.signal,
      sandbox: launched.sandbox,
      endProcess: (pid, fault) => this.chrome('endProcess', pid, fault),
      lose: (cause) => this.#lose(cause),
      notice: plan.notice,
    });
    setMaxListeners(0, this.#gone.signal);
    link.bidi.onListenerError = (event) =>
      plan.notice(`The server failed to handle the browser's ${event} event, so tabs or logs may be out of date.`);
    this.#watch('it', child, () => link.bidi.ping());
    if (link.helper) this.#watch('geckodriver', link.helper.process, link.helper.ping);
    void link.bidi.closed.then(() => this.#loseSoon('its connection closed'));
  }

  /** Why this browser can no longer be used, as a clause such as "it exited with status 1". */
  get lost(): string | undefined {
    return this.#lost;
  }

  /** Aborts when the browser is lost. */
  get gone(): AbortSignal {
    return this.#gone.signal;
  }

  throwIfLost(): void {
    this.#gone.signal.throwIfAborted();
  }

  async setUp(): Promise<void> {
    await Promise.all([
      this.bidi.send('session.subscribe', { events: EVENTS }),
      this.chrome('setUp'),
      this.chrome('keepPageScript', SCRIPT_KEY, installerOf('page')),
      this.headless && this.chrome('stopPaintingToolbars'),
    ]);
    await this.chrome('sendNews', (await this.driver.getSession()).getId(), NOSCRIPT_ID);
    const { contexts } = await this.bidi.send('browsingContext.getTree', { maxDepth: 0 });
    await this.tabs.open();
    // Marionette refuses every command, chrome ones too, while its own tab shows a dialog, so that tab is closed.
    for (const { context } of contexts) await this.bidi.send('browsingContext.close', { context });
  }

  /** A caller for the privileged script `<name>.script.ts`: `chromeScript<typeof Script>('name')('member', ...args)`. */
  chromeScript<Api>(name: string): ChromeCall<Api> {
    return this.#scripts.caller<Api>(name);
  }

  /** The current tab, in front, and replaced first if its page was lost. */
  async usableTab(): Promise<Tab> {
    this.interferences.announceUnreported();
    await this.health.mend();
    return this.tabs.front();
  }

  /** Leaves one new blank tab and empty logs. */
  async startOver(): Promise<void> {
    const fresh = await this.tabs.open();
    // A closing page can open another.
    for (let old; (old = this.tabs.all.find((tab) => tab !== fresh));) await this.tabs.close(old);
    await Promise.all([this.chrome('forgetDownloads'), this.chrome('forgetBlockedForm')]);
    this.interferences.forget();
    this.tabs.visitedOrigins.clear();
    this.console.clear();
    this.network.clear();
    this.httpLogins.clear();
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

  #watch(name: string, child: Launched['child'], ping: () => Promise<unknown>): void {
    const lose = (fault: string): void => this.#lose(`${name} ${fault}`);
    void child.ended.then(lose);
    if (child.pid !== undefined) untilStuck(child.pid, ping, this.#gone.signal).then(lose, () => undefined);
  }

  #lose(cause: string): void {
    if (this.#lost) return;
    this.#lost = cause;
    const error = new ToolError('browser_lost', `The browser is gone: ${cause}. The next call starts a new one.`);
    this.#gone.abort(error);
    this.bidi.close(error);
    for (const tab of this.tabs.withHidden) tab.changed();
    queueMicrotask(() => void this.close().catch(() => undefined));
  }

  // Waits briefly before marking the browser lost: a broken connection usually means that the process is ending, and
  // its exit status is the better explanation.
  async #loseSoon(cause: string): Promise<void> {
    if (this.#lost) return;
    await withTimeout(this.#launched.child.ended, 500, () => new Error()).catch(() => undefined);
    this.#lose(cause);
  }

  async #execute(script: string, args: unknown[]): Promise<unknown> {
    try {
      return await abortable(this.driver.executeScript(script, ...args), this.#gone.signal);
    } catch (error) {
      if (error instanceof Error && /^(Javascript|UnexpectedAlertOpen)Error$/.test(error.name)) {
        throw new ToolError('browser_error', `The browser could not run a command (${error.message}).`);
      }
      await this.#loseSoon(`its WebDriver link failed (${messageOf(error)})`);
      throw this.#gone.signal.reason;
    }
  }
}
