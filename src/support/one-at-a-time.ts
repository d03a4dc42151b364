/** Runs work in the order in which it was given. One that fails does not stop the next. */
export class OneAtATime {
  #last: Promise<unknown> = Promise.resolve();

  run<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => undefined);
    return done;
  }

  /** Resolves once all that was given so far has ended. */
  async idle(): Promise<void> {
    await this.#last;
  }
}
