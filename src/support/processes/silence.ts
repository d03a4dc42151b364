import { processActivity } from './process-activity.js';
import { sleep } from '../wait.js';

/** How many seconds of each kind a process may spend without answering. */
export interface SilenceLimits {
  suspended: number;
  /** Seconds asleep, as in a deadlock. */
  idle: number;
  /** Seconds of processor time, which a slow or loaded machine does not use up any sooner. */
  computing: number;
  /** Seconds of silence where the system does not say what a process is doing. */
  unknown: number;
}

export const SILENCE_LIMITS: SilenceLimits = { suspended: 4, idle: 30, computing: 120, unknown: 90 };

const LOOK_EVERY_MS = 500;
const STEP = LOOK_EVERY_MS / 1000;
/** A sleeping process's housekeeping threads use up to this much processor time between two polls. */
const IDLE_CPU_SECONDS = 0.015;

/**
 * Waits for a process to answer, and tells a stuck one from a slow one by what it does meanwhile. Gives undefined once
 * `answer` settles, or else what is wrong, such as "froze". `limits` may be changed during the wait.
 */
export async function judgeSilence(
  pid: number,
  answer: Promise<unknown>,
  limits: SilenceLimits,
  signal: AbortSignal,
): Promise<string | undefined> {
  const answered = new AbortController();
  const stop = (): void => answered.abort();
  void answer.then(stop, stop);
  // Polls are counted instead of reading the clock, so that a suspended machine does not make the process look stuck.
  const spent: SilenceLimits = { suspended: 0, idle: 0, computing: 0, unknown: 0 };
  for (let cpuMs: number | undefined; ;) {
    await sleep(LOOK_EVERY_MS, signal);
    const now = answered.signal.aborted ? undefined : await processActivity(pid);
    if (answered.signal.aborted) return undefined;
    const used = now ? (now.cpuMs - (cpuMs ?? now.cpuMs)) / 1000 : 0;
    cpuMs = now?.cpuMs;
    if (!now) spent.unknown += STEP;
    else if (now.state === 'suspended') spent.suspended += STEP;
    else if (now.state === 'asleep' && used <= IDLE_CPU_SECONDS) spent.idle += STEP;
    // Threads that work side by side count as one.
    else spent.computing += Math.min(used, STEP);

    if (spent.suspended >= limits.suspended || spent.idle >= limits.idle) return 'froze';
    if (spent.computing >= limits.computing) return `computed for ${Math.floor(spent.computing)} s without a pause`;
    if (spent.unknown >= limits.unknown) return `gave no answer for ${Math.floor(spent.unknown)} s`;
  }
}

/** Keeps asking a process for a sign of life. Resolves with what is wrong once it is stuck; rejects when `signal` aborts. */
export async function untilStuck(pid: number, ping: () => Promise<unknown>, signal: AbortSignal): Promise<string> {
  for (;;) {
    const fault = await judgeSilence(pid, ping(), SILENCE_LIMITS, signal);
    if (fault !== undefined) return fault;
  }
}
