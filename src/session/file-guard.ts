import type { Browser } from '../browser/browser.js';
import type { ChromeCall } from '../browser/core/chrome-scripts.js';
import type * as FileGuardScript from '../privileged/guards/file-guard.script.js';
import type { FilePages } from '../policy/urls.js';
import { ToolError } from '../common/errors.js';
import type { SessionPart } from './part.js';
import type { PathPolicy } from '../policy/paths.js';
import type { Logger } from '../support/log.js';

interface FileGuardNeeds {
  readonly paths: PathPolicy;
  readonly log: Logger;
  readonly runningBrowser: Browser | undefined;
  notice(text: string): void;
}

/** Applies the path policy to what a `file:` page loads. If that cannot be done, only `file:` pages are refused. */
export class FileGuard implements SessionPart, FilePages {
  #script: ChromeCall<typeof FileGuardScript> | undefined;
  /** A page that was asked for while no browser ran. */
  #awaited: URL | undefined;

  constructor(private readonly session: FileGuardNeeds) {}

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
    const awaited = this.#awaited;
    this.#awaited = undefined;
    if (awaited) await this.#lend(browser, awaited);
  }

  async prepare(): Promise<void> {
    if (!this.session.runningBrowser) return;
    if (!this.#script) throw unguarded();
    await this.#script('setRules', this.session.paths.readRules());
  }

  async provide(url: URL): Promise<void> {
    if (this.session.runningBrowser) await this.#lend(this.session.runningBrowser, url);
    else this.#awaited = url;
  }

  /** An exploited browser could claim to show any file, so only a file that it was already lent is lent again. */
  async refresh(url: URL): Promise<void> {
    if (this.session.runningBrowser?.sandbox?.files.has(url)) await this.provide(url);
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

  async #lend({ sandbox }: Browser, page: URL): Promise<void> {
    if (!sandbox || (await sandbox.files.lendPage(page, (url) => this.session.paths.resolveFileUrl(url)))) return;
    this.session.notice(
      'That page leads to more files than the sandbox is given at once, so some are missing. Open those by their URLs.',
    );
  }
}

function unguarded(): ToolError {
  return new ToolError(
    'url_not_allowed',
    'This browser cannot be kept from loading forbidden files into a file: page. Read the file with browser_output_read.',
  );
}
