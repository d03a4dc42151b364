import type { Circuit, TorControl } from '../control/index.js';
import { ignoreRefusal } from '../process/refusals.js';

/** Closes the circuits that match, with their connections, and gives how many there were. */
export async function closeCircuits(control: TorControl, matches: (circuit: Circuit) => boolean): Promise<number> {
  const circuits = (await control.circuits()).filter(matches);
  // One may have gone by itself meanwhile.
  await Promise.all(circuits.map(({ id }) => control.closeCircuit(id).catch(ignoreRefusal)));
  return circuits.length;
}
