import type { Browser } from '../browser/browser.js';
import type { LaunchPlan } from '../browser/launch/plan.js';
import { checkProxy } from '../browser/protections/proxy-check.js';
import { ToolError } from '../common/errors.js';
import { abortable, type Wait } from '../support/wait.js';
import type { SocksEndpoint } from '../tor/socks.js';
import type { Logger } from '../support/log.js';
import type { TorService } from '../tor/service.js';
import type { SessionPart } from './part.js';

interface KeeperNeeds {
  readonly tor: TorService;
  readonly log: Logger;
  readonly parts: SessionPart[];
  launchPlan(socks: SocksEndpoint): Promise<LaunchPlan>;
  notice(text: string): void;
}

/** Starts the browser on first need, and again after it is lost. */
export class BrowserKeeper {
  readonly #closing = new AbortController();
  #starting: Promise<Browser> | undefined;
  #current: { browser: Browser; torAddress: string } | undefined;

  constructor(private readonly session: KeeperNeeds) {}

  get running(): Browser | undefined {
    return this.#current?.browser.lost ? undefined : this.#current?.browser;
  }

  async get(wait: Wait): Promise<Browser> {
    if (!this.running) wait.progress('Starting tor and the browser');
    const socks = await abortable(this.session.tor.socks(), wait.signal);
    if (this.running && this.#current?.torAddress === JSON.stringify(socks)) return this.running;
    this.#starting ??= this.#start(socks).finally(() => (this.#starting = undefined));
    return abortable(this.#starting, wait.signal);
  }

  async close(): Promise<void> {
    this.#closing.abort(new ToolError('shutting_down', 'The server is shutting down.'));
    await this.#starting?.catch(() => undefined);
    await this.#current?.browser.close();
  }

  async #start(socks: SocksEndpoint): Promise<Browser> {
    const { session } = this;
    await this.#retireCurrent();
    const plan = await session.launchPlan(socks);
    for (const part of session.parts) await part.planLaunch?.(plan);
    const { launchBrowser } = await import('../browser/launch/launch.js');
    const browser = await launchBrowser(plan, this.#closing.signal);
    try {
      for (const part of session.parts)
        await abortable(Promise.resolve(part.browserStarted?.(browser)), this.#closing.signal);
      await abortable(checkProxy(browser), this.#closing.signal);
    } catch (error) {
      await browser.close();
      throw error;
    }
    session.log.info({ link: browser.linkName, headless: browser.headless }, 'The browser is up');
    this.#current = { browser, torAddress: JSON.stringify(socks) };
    return browser;
  }

  async #retireCurrent(): Promise<void> {
    const browser = this.#current?.browser;
    if (!browser) return;
    const cause = browser.lost ?? 'tor came back on another port';
    // A folder that cannot be removed yet is removed with the run folder later, and must not block a new browser.
    await browser.close().catch(() => this.session.log.warn("The lost browser's folder could not be removed"));
    this.#current = undefined;
    this.session.notice(
      `The browser was restarted because ${cause}. Its tabs, refs, cookies, storage and logs were lost.`,
    );
  }
}
