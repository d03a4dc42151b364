import type { Browser } from '../../browser/browser.js';
import type * as IdentityScript from '../../privileged/identity/identity.script.js';
import { messageOf, UsageError } from '../../common/errors.js';
import type { SessionPart } from '../part.js';
import { type Applied, restoreState } from './restore.js';
import { type LoadedState, readStateFile } from './state-file.js';

interface StartLoginsNeeds {
  readonly config: { storageState?: string };
  notice(text: string): void;
}

/** Gives each browser the logins of `--storage-state`, until the first new identity. */
export class StartLogins implements SessionPart {
  #state: LoadedState | undefined;
  #given: { browser: Browser; done: Promise<Applied> } | undefined;

  constructor(private readonly session: StartLoginsNeeds) {
    const file = session.config.storageState;
    try {
      this.#state = file === undefined ? undefined : readStateFile(file);
    } catch (error) {
      throw new UsageError(`--storage-state: ${messageOf(error)}`);
    }
  }

  async browserStarted(browser: Browser): Promise<void> {
    if (!this.#state) return;
    this.#given = { browser, done: restoreState(browser, this.#state) };
    this.session.notice(describe(await this.#given.done));
  }

  async forget(): Promise<string[]> {
    if (!this.#state) return [];
    this.#state = undefined;
    const given = this.#given;
    this.#given = undefined;
    await given?.done.catch(() => undefined);
    // A browser that is still starting has the logins already, and the rest of a new identity does not know of it.
    if (given && !given.browser.lost)
      await given.browser.chromeScript<typeof IdentityScript>('identity')('clearEverything');
    return ['The logins of --storage-state are gone, and are not loaded again until the server restarts.'];
  }
}

/** Describes the result by counts and reasons only, since the file is private and a notice also goes to the log. */
function describe({ cookies, origins, skipped, skipped_cookies }: Applied): string {
  const leftOut = (what: string, list: { reason: string }[]): string => {
    const reasons = [...new Set(list.map(({ reason }) => reason.replace(/\.$/, '')))].slice(0, 5);
    return list.length > 0 ? ` Skipped ${what}: ${list.length} (${reasons.join('; ')}).` : '';
  };
  const loaded = `--storage-state was loaded. Cookies: ${cookies}. Origins with storage: ${origins.length}.`;
  return loaded + leftOut('cookies', skipped_cookies) + leftOut('storage', skipped);
}
