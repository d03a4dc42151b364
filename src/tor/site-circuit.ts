import type { TorActivity } from './activity.js';
import type { Circuit, TorControl } from './control/index.js';
import { flushEvents } from './explain.js';
import { ownerOf } from './sites.js';
import type { SeenStream } from './stream-watch.js';

export interface SiteCircuit {
  circuit: Circuit;
  /** The other circuits of its conflux set, which share its exit and its traffic. */
  otherLegs: Circuit[];
  user: 'browser' | 'http';
}

/** The live circuit that a site last used: the browser's if there is one, else that of HTTP over tor. */
export async function findSiteCircuit(
  control: TorControl,
  activity: TorActivity,
  site: string,
): Promise<SiteCircuit | undefined> {
  await flushEvents(control);
  const circuits = (await control.circuits()).filter(({ status }) => status === 'BUILT');
  const used = activity.streams.recent().filter(({ succeeded, superseded }) => succeeded && !superseded);
  // A page's own host comes before what it embeds: an onion page's clearnet images take another circuit.
  const isOwn = ({ host }: SeenStream): boolean => host === site || host.endsWith(`.${site}`);
  for (const user of ['browser', 'http'] as const) {
    const streams = used.filter(({ socksUsername }) => {
      const owner = ownerOf(socksUsername);
      return owner?.site === site && owner.user === user;
    });
    for (const stream of (streams.some(isOwn) ? streams.filter(isOwn) : streams).reverse()) {
      const circuit = circuits.find(({ id }) => id === stream.circuitId) ?? survivingLeg(circuits, stream);
      if (!circuit) continue;
      const sameSet = ({ id, confluxId }: Circuit): boolean =>
        confluxId !== undefined && confluxId === circuit.confluxId && id !== circuit.id;
      return { circuit, otherLegs: circuits.filter(sameSet), user };
    }
  }
  return undefined;
}

/** When a conflux leg closes, its streams move to another with no event. */
function survivingLeg(circuits: Circuit[], stream: SeenStream): Circuit | undefined {
  if (stream.endedAt !== undefined) return undefined;
  return circuits.find(
    ({ purpose, socksUsername, socksPassword }) =>
      purpose === 'CONFLUX_LINKED' && socksUsername === stream.socksUsername && socksPassword === stream.socksPassword,
  );
}
