import type { TorActivity } from './activity.js';
import type { Circuit, TorControl } from '../control/index.js';
import { flushEvents } from './explain.js';
import { onionIdOf } from '../failures.js';
import { ownerOf } from '../sites.js';
import type { SeenStream } from './stream-watch.js';

export interface SiteCircuit {
  circuit: Circuit;
  /** The other circuits of the same conflux set, which share the exit and the traffic. */
  otherLegs: Circuit[];
  /** Other circuits that the site has used, one per conflux set. tor may put any new connection on an unused set. */
  others: Circuit[];
  user: 'browser' | 'http';
  /** The site's circuits to other onions. tor cannot tell an embedded onion from one that Alt-Svc moved the site to. */
  onions: { host: string; circuit: Circuit }[];
}

/** The live circuit that a site last used: the browser's if there is one, else that of HTTP over tor. */
export async function findSiteCircuit(
  control: TorControl,
  activity: TorActivity,
  site: string,
): Promise<SiteCircuit | undefined> {
  await flushEvents(control);
  const circuits = (await control.circuits()).filter(({ status }) => status === 'BUILT');
  const used = activity.streams.recent().filter(({ succeeded, supersededAt }) => succeeded && !supersededAt);
  // A page's own host comes before what it embeds: an onion page's clearnet images take another circuit.
  const isOwn = ({ host }: SeenStream): boolean => host === site || host.endsWith(`.${site}`);
  for (const user of ['browser', 'http'] as const) {
    const streams = used.filter(({ socksUsername }) => {
      const owner = ownerOf(socksUsername);
      return owner?.site === site && owner.user === user;
    });
    const toOnions = streams.filter((stream) => !isOwn(stream) && onionIdOf(stream.host) !== undefined);
    const onions = circuits.flatMap((circuit) => {
      const host = toOnions.find(({ circuitId }) => circuitId === circuit.id)?.host;
      return host === undefined ? [] : [{ host, circuit }];
    });
    const own = streams.filter(isOwn);
    const alternatives = onionIdOf(site) === undefined ? toOnions : [];
    for (const stream of (own.length > 0 ? [...alternatives, ...own] : streams).reverse()) {
      const [circuit] = possibleCarriers(circuits, stream);
      if (!circuit) continue;
      const carriers = circuits.filter(({ id }) => streams.some(({ circuitId }) => circuitId === id));
      const bySet = new Map(carriers.map((carrier) => [setOf(carrier), carrier]));
      for (const listed of [circuit, ...onions.map((onion) => onion.circuit)]) bySet.delete(setOf(listed));
      return {
        circuit,
        otherLegs: circuits.filter((leg) => leg !== circuit && setOf(leg) === setOf(circuit)),
        others: [...bySet.values()],
        user,
        onions: onions.filter((onion) => onion.circuit !== circuit),
      };
    }
  }
  return undefined;
}

/** The stream's circuit, or those that it may be on now: when a conflux leg closes, its streams move with no event. */
export function possibleCarriers(circuits: Circuit[], stream: SeenStream): Circuit[] {
  const own = circuits.filter(({ id }) => id === stream.circuitId);
  if (own.length > 0 || stream.endedAt !== undefined) return own;
  return circuits.filter(
    ({ purpose, socksUsername, socksPassword }) =>
      purpose === 'CONFLUX_LINKED' && socksUsername === stream.socksUsername && socksPassword === stream.socksPassword,
  );
}

function setOf({ confluxId, id }: Circuit): string {
  return confluxId ?? id;
}
