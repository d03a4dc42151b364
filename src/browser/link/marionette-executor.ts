import { error as errors, Session } from 'selenium-webdriver';
import type { Command, Executor } from 'selenium-webdriver/lib/command.js';
import type { MarionetteClient } from './marionette-client.js';

const ELEMENT_KEY = 'element-6066-11e4-a52e-4f735466cecf';

/** Selenium's command names, and Marionette's for them. */
const COMMANDS: Record<string, string> = {
  quit: 'DeleteSession',
  get: 'Navigate',
  getCurrentUrl: 'GetCurrentURL',
  goBack: 'Back',
  goForward: 'Forward',
  refresh: 'Refresh',
  getTitle: 'GetTitle',
  getPageSource: 'GetPageSource',
  executeScript: 'ExecuteScript',
  executeAsyncScript: 'ExecuteAsyncScript',
  getTimeout: 'GetTimeouts',
  setTimeout: 'SetTimeouts',
  getCurrentWindowHandle: 'GetWindowHandle',
  getWindowHandles: 'GetWindowHandles',
  switchToWindow: 'SwitchToWindow',
  newWindow: 'NewWindow',
  close: 'CloseWindow',
  getWindowRect: 'GetWindowRect',
  setWindowRect: 'SetWindowRect',
  switchToFrame: 'SwitchToFrame',
  switchToFrameParent: 'SwitchToParentFrame',
  findElement: 'FindElement',
  findElements: 'FindElements',
  findChildElement: 'FindElement',
  findChildElements: 'FindElements',
  getActiveElement: 'GetActiveElement',
  clickElement: 'ElementClick',
  clearElement: 'ElementClear',
  sendKeysToElement: 'ElementSendKeys',
  getElementText: 'GetElementText',
  getElementTagName: 'GetElementTagName',
  getDomAttribute: 'GetElementAttribute',
  getElementProperty: 'GetElementProperty',
  getElementRect: 'GetElementRect',
  isElementEnabled: 'IsElementEnabled',
  isElementSelected: 'IsElementSelected',
  isElementDisplayed: 'IsElementDisplayed',
  actions: 'PerformActions',
  clearActions: 'ReleaseActions',
};

/** The built-in link: does geckodriver's translation for selenium, so that a first run needs no download. */
export class MarionetteExecutor implements Executor {
  constructor(private readonly client: MarionetteClient) {}

  async execute(command: Command): Promise<unknown> {
    const name = command.getName();
    const { sessionId: _sessionId, ...parameters } = command.getParameters() as Record<string, unknown>;
    if (name === 'newSession') return this.#newSession(parameters);
    if (name === 'setContext') return this.client.send('Marionette:SetContext', { value: parameters.context });
    const wireName = COMMANDS[name];
    if (!wireName) throw new errors.UnknownCommandError(`The built-in link lacks ${name}. Use --driver geckodriver.`);
    const result = await this.client.send(`WebDriver:${wireName}`, withElementId(name, parameters));
    // Marionette wraps a result in {value} unless it is a list or a record of its own.
    return typeof result === 'object' && result !== null && 'value' in result ? result.value : result;
  }

  async #newSession(parameters: Record<string, unknown>): Promise<Session> {
    const { alwaysMatch } = parameters.capabilities as { alwaysMatch: object };
    const created = await this.client.send('WebDriver:NewSession', alwaysMatch);
    const { sessionId, capabilities } = created as { sessionId: string; capabilities: object };
    return new Session(sessionId, capabilities);
  }
}

function withElementId(name: string, parameters: Record<string, unknown>): object {
  const { id, ...rest } = parameters;
  if (typeof id !== 'object' || id === null || !(ELEMENT_KEY in id)) return parameters;
  return { ...rest, [/^(findChild|switchToFrame)/.test(name) ? 'element' : 'id']: id[ELEMENT_KEY] };
}
