import type { TorControl } from '../control/index.js';
import { onionIdOf } from '../failures.js';
import { ownerOf } from '../sites.js';
import { unbracket } from '../socks.js';
import { CIRCUIT_BROKE, flushEvents } from './explain.js';
import type { SeenStream, StreamWatch } from './stream-watch.js';

/** The text of a reply's `retried` key. */
export const RETRIED = 'The first connection failed inside Tor before anything was sent, so a new circuit was tried.';

const EXIT_FAULTS = ['MISC', 'INTERNAL', 'RESOURCELIMIT', 'HIBERNATING', 'TIMEOUT'];

export interface LostConnection {
  /** The first party that the connection was isolated under. */
  site: string;
  /** The connection's circuit broke, which says nothing about the site. */
  circuitBroke: boolean;
}

/** The browser's last connection to a URL's host, if a new circuit may mend its failure and no request can have left. */
export async function lostConnection(
  control: TorControl,
  streams: StreamWatch,
  url: URL,
  since: number,
): Promise<LostConnection | undefined> {
  await flushEvents(control);
  const host = unbracket(url.hostname);
  const lately = streams.recent().filter((seen) => seen.host === host && (seen.endedAt ?? Infinity) >= since);
  const last = lately.findLast(({ endedAt, socksUsername }) => endedAt && ownerOf(socksUsername)?.user === 'browser');
  const site = ownerOf(last?.socksUsername)?.site;
  if (!last || site === undefined || !isFaultOfRoute(last)) return undefined;
  if (lately.some(({ succeeded, socksUsername }) => succeeded && socksUsername === last.socksUsername))
    return undefined;
  return { site, circuitBroke: CIRCUIT_BROKE.includes(last.reason ?? '') };
}

function isFaultOfRoute({ host, attached, reason = '' }: SeenStream): boolean {
  if (CIRCUIT_BROKE.includes(reason)) return true;
  // Before a rendezvous, tor itself tries every introduction point and remembers those that failed, so a retry is no
  // use.
  return onionIdOf(host) === undefined ? EXIT_FAULTS.includes(reason) : attached && reason === 'TIMEOUT';
}
