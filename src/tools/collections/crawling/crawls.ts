import { randomBytes } from 'node:crypto';
import { basename } from 'node:path';
import type { Collection } from '../../../collection/collection.js';
import { Pace } from '../../../collection/manners/pace.js';
import type { SessionPart } from '../../../session/part.js';
import type { Session } from '../../../session/session.js';
import { OneAtATime } from '../../../support/one-at-a-time.js';
import { Crawl } from './crawl-run.js';
import { type PauseReason, pauseFor } from './pauses.js';

/** The crawls that run in a session. Those of one host share its pace. */
export class Crawls implements SessionPart {
  /** Keeps two calls from both finding that a collection has no crawl yet. */
  readonly starts = new OneAtATime();
  readonly #running = new Map<string, Crawl>();
  readonly #paces = new Map<string, Pace>();
  #identityName = newName();
  #pausedByIdentity: string[] = [];
  /** Why no crawl may begin at the moment. */
  #closed: PauseReason | undefined;

  constructor(private readonly session: Session) {
    session.journal?.beforeClose(() => this.halt());
  }

  running(folder: string): Crawl | undefined {
    return this.#running.get(folder);
  }

  /** `identity` is the signal of the identity under which the call was made. */
  start(collection: Collection, starts: URL[], identity: AbortSignal): void {
    const { folder } = collection;
    collection.set('end', undefined);
    if (!identity.aborted) collection.set('identity', this.#identityName);
    const onEnd = (): void => {
      this.#running.delete(folder);
      if (identity.aborted) this.#pausedByIdentity.push(basename(folder));
    };
    const crawl = new Crawl(this.session, collection, { starts, identity, paceOf: this.#paceOf, onEnd });
    this.#running.set(folder, crawl);
    if (this.#closed) void crawl.abort(pauseFor(this.#closed));
  }

  interrupt(): Promise<void> {
    return this.#abortAll('new_identity');
  }

  forget(): string[] {
    this.#identityName = newName();
    this.#paces.clear();
    const names = this.#pausedByIdentity.splice(0).join(', ');
    return names ? [`Crawls that were paused: ${names}. Going on with one would link the two identities.`] : [];
  }

  async handOver(active: boolean): Promise<void> {
    this.#closed = active ? 'handed_over' : undefined;
    if (active) await this.#abortAll('handed_over');
  }

  halt(): Promise<void> {
    return this.#abortAll((this.#closed = 'interrupted'));
  }

  async #abortAll(reason: PauseReason): Promise<void> {
    await Promise.all([...this.#running.values()].map((crawl) => crawl.abort(pauseFor(reason))));
  }

  readonly #paceOf = (host: string): Pace => {
    const pace = this.#paces.get(host) ?? new Pace();
    this.#paces.set(host, pace);
    return pace;
  };
}

function newName(): string {
  return randomBytes(8).toString('hex');
}
