import type { TorControl } from '../control/index.js';
import { onionIdOf } from '../failures.js';
import { ownerOf, siteOf } from '../sites.js';
import { targetOf } from '../socks.js';
import { flushEvents } from './explain.js';
import { findRelay } from './relays.js';
import { possibleCarriers } from './site-circuit.js';
import type { StreamWatch } from './stream-watch.js';

/**
 * The countries in which the browser's request for a top-level document may have left Tor. The browser does not say
 * which connection it took, and a site's connections can have different exits, so each that it could have taken counts.
 * Empty when any of those is unknown.
 */
export async function possibleExitCountries(
  control: TorControl,
  streams: StreamWatch,
  url: URL,
  startedAt: number,
): Promise<string[]> {
  const server = targetOf(url);
  if (onionIdOf(server.host) !== undefined) return [];
  const site = await siteOf(url.hostname);
  await flushEvents(control);
  const usable = streams
    .recent()
    .filter(({ socksUsername, succeeded, endedAt = Infinity, supersededAt = Infinity }) => {
      const owner = ownerOf(socksUsername);
      return (
        succeeded && owner?.site === site && owner.user === 'browser' && Math.min(endedAt, supersededAt) >= startedAt
      );
    });
  // Alt-Svc can move a site to an onion, and nothing in the request shows it.
  if (usable.some(({ host }) => onionIdOf(host) !== undefined)) return [];
  const toServer = usable.filter(({ host, target }) => host === server.host && target.endsWith(`:${server.port}`));
  const circuits = (await control.circuits()).filter(({ status }) => status === 'BUILT');
  const carriers = toServer.map((stream) => possibleCarriers(circuits, stream));
  if (carriers.some((found) => found.length === 0)) return [];
  // A first hop is never looked up, even on a circuit that has no other.
  const exits = new Set(carriers.flat().map(({ path }) => path.slice(1).at(-1)?.fingerprint));
  const countries = await Promise.all(
    [...exits].map(async (exit) => exit && (await findRelay(control, exit))?.country),
  );
  return countries.every((country) => country !== undefined) ? [...new Set(countries)].sort() : [];
}
