import type { Lab } from '../lab/index.js';
import type { Config } from '../session/config.js';
import type { SessionHost } from '../session/session.js';
import type { Logger } from '../support/log.js';
import type { Settings } from './settings/table.js';

export const LAB_NOTICE =
  'This is an offline practice network on this machine. It gives no anonymity and reaches no real site.';

/** The lab behind `--lab`. Like tor and the browser, it starts on first need. */
export class PracticeNetwork implements SessionHost {
  #starting: Promise<Lab> | undefined;
  #lab: Lab | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly config: Config,
    readonly log: Logger,
  ) {
    log.warn(LAB_NOTICE);
  }

  readonly tbbRoot = async (): Promise<string> => {
    this.#starting ??= this.#start().catch((error: unknown) => {
      this.#starting = undefined;
      throw error;
    });
    return (await this.#starting).manifest.tbbRoot;
  };

  readonly networkNotice = (): string => {
    const urls = this.#lab?.manifest.urls;
    return urls
      ? `${LAB_NOTICE} Its sites: ${urls.onion} ${urls.readingRoom} ${urls.news} ${urls.library}`
      : LAB_NOTICE;
  };

  async stop(): Promise<void> {
    await this.#lab?.stop();
  }

  async #start(): Promise<Lab> {
    const { startLab } = await import('../lab/index.js');
    const lab = await startLab({ realBundle: this.settings.tbbRoot, progress: (message) => this.log.info(message) });
    this.config.checkUrl = this.settings.checkUrl ?? lab.manifest.urls.checkUrl;
    return (this.#lab = lab);
  }
}
