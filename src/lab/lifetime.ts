import { ToolError } from '../common/errors.js';
import type { OwnedProcess } from '../support/processes/owned-process.js';

/** Everything that one lab has started. */
export class Lifetime {
  readonly #cleanups: (() => void | Promise<void>)[] = [];
  readonly #failure = new AbortController();
  #stopping: Promise<void> | undefined;

  /** Aborts when one of the processes ends without being asked to. */
  get failed(): AbortSignal {
    return this.#failure.signal;
  }

  onStop(cleanup: () => void | Promise<void>): void {
    this.#cleanups.unshift(cleanup);
  }

  own(name: string, child: OwnedProcess): void {
    this.onStop(() => child.stop());
    void child.ended.then((how) => {
      if (this.#stopping) return;
      this.#failure.abort(new ToolError('lab_failed', `${name} ${how}: ${child.output.slice(-600).trim()}`));
    });
  }

  stop(): Promise<void> {
    this.#stopping ??= (async () => {
      for (const cleanup of this.#cleanups) await cleanup();
    })();
    return this.#stopping;
  }
}
