import { setMaxListeners } from 'node:events';
import type { Wait } from '../wait.js';

/**
 * Aborts with the first of the signals, and then drops its listeners on the rest. AbortSignal.any would leak memory for
 * every call on a long-lived signal, and on Node 20 can lose a time-out to the garbage collector.
 */
export function firstAbort(...signals: AbortSignal[]): AbortSignal {
  const first = new AbortController();
  setMaxListeners(0, first.signal, ...signals);
  for (const signal of signals) {
    if (signal.aborted) first.abort(signal.reason);
    signal.addEventListener('abort', () => first.abort(signal.reason), { signal: first.signal });
  }
  return first.signal;
}

/** The same wait, which also ends with `expired` after `seconds`, if they are given. */
export function limitedWait(wait: Wait, seconds: number | undefined, expired: Error): Wait {
  if (seconds === undefined) return wait;
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(expired), Math.max(seconds, 0) * 1000);
  const signal = firstAbort(wait.signal, limit.signal);
  if (signal.aborted) clearTimeout(timer);
  signal.addEventListener('abort', () => clearTimeout(timer));
  return { signal, deadline: Math.min(wait.deadline, Date.now() + seconds * 1000), progress: wait.progress };
}
