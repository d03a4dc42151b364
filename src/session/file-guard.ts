import type { Browser } from '../browser/browser.js';
import type { ChromeCall } from '../browser/chrome-scripts.js';
import type * as FileGuardScript from '../browser/chrome/file-guard.script.js';
import type { FilePages } from '../policy/urls.js';
import { ToolError } from '../support/errors.js';
import type { SessionPart } from './part.js';
import type { Session } from './session.js';

/** Holds what a `file:` page loads to the path policy. Where it cannot, only `file:` pages are refused. */
export class FileGuard implements SessionPart, FilePages {
  #script: ChromeCall<typeof FileGuardScript> | undefined;

  constructor(private readonly session: Session) {}

  async browserStarted(browser: Browser): Promise<void> {
    const script = browser.chromeScript<typeof FileGuardScript>('file-guard');
    this.#script = undefined;
    try {
      await script('install');
      await script('setRules', this.session.paths.readRules());
      this.#script = script;
    } catch {
      this.session.log.warn('The browser cannot hold file: pages to the path policy, so they will be refused');
    }
  }

  async prepare(): Promise<void> {
    if (!this.session.runningBrowser) return;
    if (!this.#script) throw unguarded();
    await this.#script('setRules', this.session.paths.readRules());
  }

  async checkGuarded(): Promise<void> {
    if (!(await this.#script?.('fileProcessesAreGuarded'))) throw unguarded();
  }

  async explainFailure(url: string): Promise<ToolError | undefined> {
    if (!url.startsWith('file:')) return undefined;
    return this.session.paths.resolveFileUrl(new URL(url)).then(
      () => undefined,
      (error: unknown) => (error instanceof ToolError ? error : undefined),
    );
  }
}

function unguarded(): ToolError {
  return new ToolError(
    'url_not_allowed',
    'This browser cannot be kept from loading forbidden files into a file: page. Read the file with browser_output_read.',
  );
}
