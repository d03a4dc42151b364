import { ToolError } from '../common/errors.js';
import { abortable } from '../support/wait.js';

/** Runs calls one at a time, in order. */
export class CallQueue {
  #last: Promise<unknown> = Promise.resolve();

  inTurn(run: () => Promise<object>, signal: AbortSignal): Promise<object> {
    const earlier = this.#last;
    const result = abortable(earlier, signal).then(run, () => {
      throw new ToolError(
        'busy',
        'An earlier browser call is still running, so this one was not started. Try it again.',
      );
    });
    this.#last = Promise.allSettled([earlier, result]).then(() => undefined);
    return result;
  }
}
