import { ToolError } from '../../common/errors.js';
import type { SessionPart } from '../../session/part.js';
import { Turns } from './turns.js';

/** A session's work in hidden tabs, of whichever tool. */
export class Scheduler implements SessionPart {
  readonly turns = new Turns();
  readonly #running = new Map<AbortController, Promise<unknown>>();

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
}
