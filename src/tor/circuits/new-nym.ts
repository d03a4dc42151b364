import { sleep, type Wait } from '../../support/wait.js';
import type { TorControl } from '../control/index.js';
import { ignoreRefusal } from '../process/refusals.js';

/**
 * This is twice tor's rate limit for NEWNYM. A control port filter may accept a subscription and then pass on no event.
 */
const SILENT_FILTER_MS = 20_000;

/**
 * Signals NEWNYM and, given a `wait`, waits until tor says that it has acted, which it does at most once in 10 s.
 * Gives whether it said so: a filtered control port may take the signal and not tell.
 */
export async function signalNewNym(control: TorControl, wait: Wait | undefined): Promise<boolean> {
  let acted = (): void => undefined;
  const done = new Promise<boolean>((resolve) => (acted = () => resolve(true)));
  const listener = ({ signal }: { signal: string }): void => (signal === 'NEWNYM' ? acted() : undefined);
  const subscription = wait && (await control.subscribe(['SIGNAL'], listener).catch(ignoreRefusal));
  try {
    await control.signal('NEWNYM');
    if (!subscription) return false;
    wait.progress('Waiting for tor, which allows one new identity in 10 s');
    return await Promise.race([done, sleep(SILENT_FILTER_MS, wait.signal).then(() => false)]);
  } finally {
    await subscription?.unsubscribe();
  }
}
