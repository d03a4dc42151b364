import type { Captured } from '../../extension/capture.js';
import type { SessionPart } from '../../session/part.js';
import type { Session } from '../../session/session.js';
import { backgroundWait } from '../../support/wait.js';
import { possibleExitCountries } from '../../tor/circuits/request-exits.js';
import { Helper } from '../helper-extension/helper.js';

const MOST_EXITS = 1000;
const LOOKUP_MS = 10_000;

/** Has the helper extension record from the browser's start, and notes where each page left the Tor network. */
export class Archivist implements SessionPart {
  readonly #exits = new Map<string, Promise<string[]>>();

  constructor(private readonly session: Session) {
    session.part(Helper).keepRecording((document) => this.#noteExit(document));
  }

  /** One country when it is certain, and none when it is unknown. */
  async exitCountriesOf(document: Captured | undefined): Promise<string[]> {
    return (document && (await this.#exits.get(document.key))) ?? [];
  }

  forget(): string[] {
    this.#exits.clear();
    return [];
  }

  // Looks up the exit at once, because the site may be on another circuit by the time that the page is saved.
  #noteExit({ key, url, fromCache, startedAt }: Captured): void {
    if (fromCache) return;
    const { tor } = this.session;
    const countries = tor.withControl(backgroundWait(LOOKUP_MS), (control) =>
      possibleExitCountries(control, tor.activity.streams, new URL(url), startedAt),
    );
    this.#exits.set(
      key,
      countries.catch(() => []),
    );
    const [oldest = ''] = this.#exits.keys();
    if (this.#exits.size > MOST_EXITS) this.#exits.delete(oldest);
  }
}
