import { ToolError } from '../../common/errors.js';
import type { TorActivity } from './activity.js';
import type { TorControl } from '../control/index.js';
import { connectionFailure, type FailureCode, onionIdOf } from '../failures.js';
import { ignoreRefusal } from '../process/refusals.js';
import { freshCredentials } from '../sites.js';
import { dialThroughTor, type SocksEndpoint, targetOf, unbracket } from '../socks.js';
import type { SeenStream } from './stream-watch.js';

const PROBE_MS = 10_000;

export const CIRCUIT_BROKE = ['DESTROY', 'TORPROTOCOL'];
const SERVICE_REFUSALS = ['DONE', 'MISC', 'CONNECTREFUSED', 'EXITPOLICY'];
const END_REASONS: Partial<Record<string, FailureCode>> = {
  RESOLVEFAILED: 'host_not_found',
  NOROUTE: 'host_not_found',
  CONNECTREFUSED: 'connection_refused',
  EXITPOLICY: 'exit_refused',
  PRIVATE_ADDR: 'exit_refused',
  CANT_ATTACH: 'exit_refused',
  TIMEOUT: 'timeout',
};

/** Why the last connection to a URL's host, if it ended at or after `since`, never opened. */
export async function explainFromEvents(
  control: TorControl,
  activity: TorActivity,
  url: URL,
  since: number,
): Promise<ToolError | undefined> {
  await flushEvents(control);
  const host = unbracket(url.hostname);
  const stream = activity.streams.recent().findLast((seen) => seen.host === host && (seen.endedAt ?? 0) >= since);
  if (!stream || stream.succeeded) return undefined;
  const onion = onionIdOf(host);
  if (onion === undefined) return connectionFailure(END_REASONS[stream.reason ?? ''] ?? 'connection_failed', host);
  if (CIRCUIT_BROKE.includes(stream.reason ?? '')) return connectionFailure('connection_failed', host);
  if (stream.attached && stream.reason === 'TIMEOUT') return connectionFailure('timeout', host);
  // The stream reached the onion service, which does not say why it refused, in order to hinder port scanners.
  if (stream.circuitId !== undefined && SERVICE_REFUSALS.includes(stream.reason ?? '')) {
    return connectionFailure('connection_refused', host);
  }
  if (activity.readableOnions.has(onion)) return connectionFailure('onion_offline', host);
  if (stream.reason === 'TIMEOUT') return connectionFailure('timeout', host);
  const descriptor = await control.getInfo(`hs/client/desc/id/${onion}`).catch(ignoreRefusal);
  if (descriptor === undefined) return connectionFailure('onion_not_found', host);
  // tor ends a stream with MISC when it cannot decrypt the descriptor, and otherwise when it can but finds no usable
  // introduction point there. A retry may find no directory left to ask, so earlier streams count too.
  const locked = (seen: SeenStream): boolean => seen.host === host && seen.reason === 'MISC' && !seen.circuitId;
  if (!activity.streams.recent().some(locked)) return connectionFailure('onion_offline', host);
  const keys = await control.onionClientAuthView(onion).catch(ignoreRefusal);
  return connectionFailure(keys?.length ? 'onion_auth_rejected' : 'onion_auth_required', host);
}

/** With no events to go by, an onion is dialled once more to read tor's SOCKS reply. Nothing is sent to it. */
export async function explainByDialling(socks: SocksEndpoint, url: URL): Promise<ToolError | undefined> {
  const target = targetOf(url);
  if (onionIdOf(target.host) === undefined) return undefined;
  return dialThroughTor(socks, target, freshCredentials(target.host), AbortSignal.timeout(PROBE_MS)).then(
    (socket) => void socket.destroy(),
    (error: unknown) => (error instanceof ToolError ? error : undefined),
  );
}

/** tor sends queued events in a later turn of its loop than the reply, so it takes two round trips to have them all. */
export async function flushEvents(control: TorControl): Promise<void> {
  await control.request('GETINFO version');
  await control.request('GETINFO version');
}
