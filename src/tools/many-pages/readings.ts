import { ToolError } from '../../common/errors.js';
import type { SessionPart } from '../../session/part.js';
import type { Outcome } from './outcome.js';
import { Turns } from './turns.js';

const MOST_KEPT_CHARS = 50_000_000;

export interface Kept extends Outcome {
  /** Some of its text has been in a reply. */
  begun: boolean;
}

/** A session's readings of many pages: those under way, and the texts that did not fit their reply. */
export class Readings implements SessionPart {
  readonly turns = new Turns();
  readonly #running = new Map<AbortController, Promise<unknown>>();
  /** Oldest first, and in memory only, since a file would be a trace that nobody asked for. */
  readonly #kept = new Map<string, Kept>();

  /** `signal` aborts at a new identity, which then waits for the work to end. */
  async run<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const controller = new AbortController();
    const done = work(controller.signal);
    this.#running.set(controller, done);
    return done.finally(() => this.#running.delete(controller));
  }

  async interrupt(): Promise<void> {
    const reason = new ToolError('cancelled', 'A new identity ended the reading.');
    for (const controller of this.#running.keys()) controller.abort(reason);
    await Promise.allSettled(this.#running.values());
  }

  kept(key: string): Kept | undefined {
    return this.#kept.get(key);
  }

  /** Without `kept`, it drops what an earlier load of that page left. */
  keep(key: string, kept: Kept | undefined): void {
    this.#kept.delete(key);
    if (kept) this.#kept.set(key, kept);
    let chars = [...this.#kept.values()].reduce((sum, { text = '' }) => sum + text.length, 0);
    for (const [oldest, { text = '' }] of this.#kept) {
      if (chars <= MOST_KEPT_CHARS) break;
      this.#kept.delete(oldest);
      chars -= text.length;
    }
  }

  forget(): string[] {
    this.#kept.clear();
    return [];
  }
}
