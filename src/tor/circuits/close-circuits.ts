import type { Circuit, TorControl } from '../control/index.js';
import { ignoreRefusal } from '../process/refusals.js';

/** Closes the circuits that match, with their connections, and gives how many there were. */
export async function closeCircuits(control: TorControl, matches: (circuit: Circuit) => boolean): Promise<number> {
  const circuits = (await control.circuits()).filter(matches);
  // A circuit may have closed by itself meanwhile, so a refusal is ignored.
  await Promise.all(circuits.map(({ id }) => control.closeCircuit(id).catch(ignoreRefusal)));
  return circuits.length;
}
