import { ToolError } from '../common/errors.js';
import type { Wait } from '../support/wait.js';

const HEARTBEAT_MS = 5000;

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (message: string) => void;
}

/** The Wait of one call: it ends at the time limit or on cancellation, and keeps the client hearing from us until then. */
export class CallClock implements Wait {
  readonly deadline: number;
  readonly #controller = new AbortController();
  readonly #options: CallOptions;
  readonly #limit: NodeJS.Timeout;
  readonly #heartbeat: NodeJS.Timeout;
  #doing: string | undefined;

  constructor(seconds: number, options: CallOptions) {
    this.#options = options;
    this.deadline = Date.now() + seconds * 1000;
    this.#limit = setTimeout(() => this.#controller.abort(this.#timedOut(seconds)), seconds * 1000);
    this.#heartbeat = setInterval(() => options.onProgress?.(this.#doing ?? 'Working'), HEARTBEAT_MS);
    if (options.signal?.aborted) this.#cancel();
    options.signal?.addEventListener('abort', this.#cancel);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  readonly progress = (message: string): void => {
    if (message === this.#doing || this.signal.aborted) return;
    this.#doing = message;
    this.#options.onProgress?.(message);
  };

  /** Stops the timers, and aborts the signal to end whatever the handler left waiting on it. */
  stop(): void {
    clearTimeout(this.#limit);
    clearInterval(this.#heartbeat);
    this.#options.signal?.removeEventListener('abort', this.#cancel);
    this.#cancel();
  }

  readonly #cancel = (): void => this.#controller.abort(new ToolError('cancelled', 'The call was cancelled.'));

  #timedOut(seconds: number): ToolError {
    const step = this.#doing === undefined ? '' : ` Its last step: ${this.#doing}.`;
    return new ToolError('timeout', `The call did not finish within ${seconds} s.${step} Try it again.`);
  }
}
