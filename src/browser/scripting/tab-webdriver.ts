import { type Session, WebDriver } from 'selenium-webdriver';
import { Command, Executor } from 'selenium-webdriver/lib/command.js';
import type { Browser } from '../browser.js';
import type { Page } from '../page.js';

/**
 * Lends the WebDriver session to other code, pointed at a tab. Our own calls need chrome context and may come between
 * the borrower's commands, so content context is entered for one command at a time.
 */
export class TabWebDriver extends Executor {
  readonly webdriver: WebDriver;
  #context = 'content';
  #last: Promise<unknown> = Promise.resolve();
  #ownTimeouts: object | undefined;
  #over = false;

  private constructor(
    private readonly browser: Browser,
    private readonly tabId: string,
    session: Session,
  ) {
    super();
    const setContext = (context: string): Promise<unknown> => this.execute(contextCommand(context));
    this.webdriver = Object.assign(new WebDriver(session, this), { setContext });
  }

  static async of({ browser, tab }: Page): Promise<TabWebDriver> {
    return new TabWebDriver(browser, tab.id, await browser.driver.getSession());
  }

  override execute(command: Command): Promise<unknown> {
    const result = this.#last.then(() => this.#inContext(command));
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Restores what our own use depends on. A browser that cannot be restored is closed, and the next call starts one. */
  async release(): Promise<void> {
    this.#over = true;
    if (!this.#ownTimeouts) return;
    const { driver, bidi } = this.browser;
    try {
      // Marionette is left without a tab again, for the reason given in Browser.setUp.
      const { context } = await bidi.send('browsingContext.create', { type: 'tab', background: true });
      await driver.execute(contextCommand('chrome'));
      await driver.switchTo().window(context);
      await driver.execute(new Command('setTimeout').setParameters({ ...this.#ownTimeouts }));
      await bidi.send('browsingContext.close', { context });
    } catch {
      await this.browser.close();
    }
  }

  async #inContext(command: Command): Promise<unknown> {
    const { driver } = this.browser;
    if (command.getName() === 'setContext') {
      const context: unknown = command.getParameter('context');
      if (context !== 'chrome' && context !== 'content') throw new Error('The context is "chrome" or "content".');
      this.#context = context;
      return null;
    }
    try {
      if (!this.#ownTimeouts) {
        this.#ownTimeouts = await this.#send<object>(new Command('getTimeout'));
        await this.#send(new Command('switchToWindow').setParameter('handle', this.tabId));
      }
      await this.#send(contextCommand(this.#context));
      return await this.#send(command);
    } finally {
      if (!this.#over) await driver.execute(contextCommand('chrome'));
    }
  }

  /**
   * Sends a command straight to the executor. Our own WebDriver object would bind the elements in the result to itself,
   * and they must be bound to the borrower's.
   */
  async #send<Result>(command: Command): Promise<Result> {
    const { driver } = this.browser;
    command.setParameter('sessionId', (await driver.getSession()).getId());
    if (this.#over) throw new Error('webdriver can be used only until the call ends.');
    return (await driver.getExecutor().execute(command)) as Result;
  }
}

function contextCommand(context: string): Command {
  return new Command('setContext').setParameter('context', context);
}
