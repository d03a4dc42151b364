import type { Parsing } from './parsing.js';

/** Lets one parser work at a time, since the whole process's growth in memory is charged to that parser. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #lastInBackground: Promise<unknown> = Promise.resolve();

  take(parsing: Parsing, work: () => Promise<void>): Promise<void> {
    const done = this.#last.then(work);
    this.#last = done.then(() => parsing.released()).catch(() => undefined);
    return done;
  }

  /** Only one background turn is queued at a time, so a call never waits for more than one of them. */
  takeInBackground(parsing: Parsing, work: () => Promise<void>): Promise<void> {
    const done = this.#lastInBackground.then(() => this.take(parsing, work));
    this.#lastInBackground = done.catch(() => undefined);
    return done;
  }
}
