import { afterAll, beforeAll } from 'vitest';
import { Lifetime } from '../../src/lab/lifetime.js';
import type { SlowLab } from '../../src/lab/manifest.js';
import { startSlowLab } from '../../src/lab/slow/slow-lab.js';
import { backgroundWait } from '../../src/support/wait.js';
import { lab } from './lab.js';

export type SlowLabInUse = SlowLab & {
  /** Gives a server's own tor the delays. */
  args: string[];
  stop(): Promise<void>;
};

/** Tor's delays and dead sites on the running lab: its own under `lab --slow`, or else served from this process. */
export async function slowLab(): Promise<SlowLabInUse> {
  const lifetime = new Lifetime();
  try {
    const slow = lab.slow ?? (await startSlowLab(lab, lifetime, backgroundWait(170_000)));
    return { ...slow, args: ['--torrc', slow.torrcFile], stop: () => lifetime.stop() };
  } catch (error) {
    await lifetime.stop();
    throw error;
  }
}

/** The same for all tests of a file. Its members can be used in later hooks and in the tests. */
export function useSlowLab(): SlowLabInUse {
  const slow = {} as SlowLabInUse;
  beforeAll(async () => void Object.assign(slow, await slowLab()));
  afterAll(() => slow.stop?.());
  return slow;
}
