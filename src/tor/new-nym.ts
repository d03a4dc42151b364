import { abortable, type Wait } from '../support/wait.js';
import type { TorControl } from './control/index.js';
import { ignoreRefusal } from './refusals.js';

/**
 * Signals NEWNYM and waits until tor says that it has acted, which it does at most once in 10 s.
 * Gives false when a filtered control port takes the signal but does not tell.
 */
export async function signalNewNym(control: TorControl, wait: Wait): Promise<boolean> {
  let acted = (): void => undefined;
  const done = new Promise<void>((resolve) => (acted = resolve));
  const subscription = await control
    .subscribe(['SIGNAL'], ({ signal }) => {
      if (signal === 'NEWNYM') acted();
    })
    .catch(ignoreRefusal);
  try {
    await control.signal('NEWNYM');
    if (!subscription) return false;
    wait.progress('Waiting for tor, which allows one new identity in 10 s');
    await abortable(done, wait.signal);
    return true;
  } finally {
    await subscription?.unsubscribe();
  }
}
