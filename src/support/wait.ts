import { setTimeout as delay } from 'node:timers/promises';
import { asError } from '../common/errors.js';

/** The caller's patience: passed to everything that can take long. */
export interface Wait {
  /** Aborts, with a ToolError as its reason, when the call is cancelled or out of time. */
  readonly signal: AbortSignal;
  /** When `signal` will abort, on the clock of `Date.now()`. */
  readonly deadline: number;
  /** Tells the client what is being waited for. A time-out quotes the last message. */
  readonly progress: (message: string) => void;
}

/** A Wait for work that no client call is waiting on. */
export function backgroundWait(milliseconds: number, progress: Wait['progress'] = () => undefined): Wait {
  return { signal: AbortSignal.timeout(milliseconds), deadline: Date.now() + milliseconds, progress };
}

/** Stops waiting for `work` when `signal` aborts. The work itself carries on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(asError(signal.reason));
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort, { once: true });
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Stops waiting for `work` after a time, with the error that `expired` makes. */
export function withTimeout<T>(work: Promise<T>, milliseconds: number, expired: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(expired()), milliseconds);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Rejects with the signal's own reason, where Node's timer would reject with a bare AbortError. */
export async function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  await delay(milliseconds, undefined, { signal }).catch(() => signal.throwIfAborted());
}

/** Polls until `check` gives something other than `undefined` or `false`. */
export async function until<T>(
  check: () => T | undefined | false | Promise<T | undefined | false>,
  signal: AbortSignal,
  intervalMs = 50,
): Promise<T> {
  for (;;) {
    signal.throwIfAborted();
    const value = await check();
    if (value !== undefined && value !== false) return value;
    await sleep(intervalMs, signal);
  }
}
