import type { Pause } from '../../../collection/collection.js';
import type { Address } from '../../../collection/frontier.js';
import type { Obstacle } from '../../../collection/manners/obstacles.js';
import type { LoadFailure } from '../../scheduler/visit.js';
import type { Answer } from './fetching.js';
import { pauseFor } from './pauses.js';
import type { RunContext } from './run-context.js';

const MOST_TRIES = 3;
/** A site that asks for patience gets more of it. */
const MOST_TRIES_WHEN_BUSY = 6;
/** This many faults in a row are the site's, and no longer those of single pages. */
const LONGEST_RUN = 10;
const PASSING_FAULT =
  /^(connection_|timeout$|onion_(offline|intro|rend|desc)|host_not_found|tls_error|page_crashed|download_failed)/;
const CLOSED: Record<Obstacle, LoadFailure> = {
  login: { code: 'login_required', error: 'It asks for a login.' },
  captcha: { code: 'captcha', error: 'It shows a CAPTCHA.' },
  blocked: { code: 'blocked', error: 'It is a block page or a gate.' },
};

/** Tells one page's fault, which fails that page, from a fault of its whole site, which pauses the crawl. */
export class SiteHealth {
  #hasAnswered = false;
  #hasSucceeded = false;
  #hasSeenLogin = false;
  #failuresInARow = 0;
  #refusedInARow: Address[] = [];

  constructor(
    private readonly run: RunContext,
    private readonly host: string,
    private readonly pause: (pause: Pause) => void,
  ) {}

  /** It is stored, since a new server has none of the cookies of the one before. */
  get wasLoggedIn(): boolean {
    return this.run.collection.get(`logged in ${this.host}`) ?? false;
  }

  /** Some sites answer 404 to a visitor who is not logged in, and their pages then look deleted. */
  get lacksEarlierLogin(): boolean {
    return this.wasLoggedIn && !this.#hasSeenLogin;
  }

  loggedIn(): void {
    this.#hasSeenLogin = true;
    if (!this.wasLoggedIn) this.run.collection.set(`logged in ${this.host}`, true);
  }

  /** A cookie tells of a login only in the first request, since the site gives every visitor some afterwards. */
  answered({ sentLogin }: Answer): void {
    if (sentLogin && !this.#hasAnswered) this.loggedIn();
    this.#hasAnswered = true;
  }

  succeeded(): void {
    this.#hasSucceeded = true;
    this.#failuresInARow = 0;
    this.#refusedInARow = [];
  }

  failed(address: Address, { code, error, status = 0 }: LoadFailure): void {
    const mayPass =
      code === 'http_error' ? status >= 500 || status === 408 || status === 429 : PASSING_FAULT.test(code);
    const mostTries = status === 429 || status === 503 ? MOST_TRIES_WHEN_BUSY : MOST_TRIES;
    if (mayPass && address.tries + 1 < mostTries) this.run.collection.frontier.putBack(address, address.tries + 1);
    else this.run.collection.frontier.settle(address, 'failed', code, this.run.session.redactor.text(error));
    if (status === 403) this.refused(address, 'blocked');
    else if (mayPass && ++this.#failuresInARow >= LONGEST_RUN)
      this.pause(pauseFor(status === 429 ? 'blocked' : 'site_down', address.url, error));
  }

  obstructed(address: Address, obstacle: Obstacle): void {
    // A site that a visitor never logged in to has links to pages for members, too.
    const mayBeOwn = obstacle === 'login' && !this.wasLoggedIn && address.depth > 0 && address.version === null;
    // It has paused the crawl before, and other pages have come since.
    const isOwn = address.reason === 'obstructed' && this.#hasSucceeded;
    if (mayBeOwn || isOwn) {
      const { code, error } = CLOSED[obstacle];
      this.run.collection.frontier.settle(address, 'failed', code, error);
      this.refused(address, obstacle);
      return;
    }
    this.run.collection.frontier.putBack(address, 1, 'obstructed');
    this.pause(pauseFor(obstacle, address.url));
  }

  /** The address has been settled without a text of its own. A long run of such is taken back, and pauses the crawl. */
  refused(address: Address, obstacle: Obstacle): void {
    if (address.reason === 'obstructed' || this.#refusedInARow.push(address) < LONGEST_RUN) return;
    for (const each of this.#refusedInARow) this.run.collection.frontier.putBack(each, 1, 'obstructed');
    this.pause(pauseFor(obstacle, address.url, `${LONGEST_RUN} pages in a row gave no text of their own.`));
  }
}
