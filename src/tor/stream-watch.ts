import { BoundedLog } from '../support/bounded-log.js';
import type { ToolError } from '../support/errors.js';
import type { EventOf, TorControl } from './control/index.js';
import { connectionFailure, type FailureCode, onionIdOf } from './failures.js';
import { ignoreRefusal } from './refusals.js';

const KEPT_STREAMS = 2000;

const END_REASONS: Partial<Record<string, FailureCode>> = {
  RESOLVEFAILED: 'host_not_found',
  NOROUTE: 'host_not_found',
  CONNECTREFUSED: 'connection_refused',
  EXITPOLICY: 'exit_refused',
  PRIVATE_ADDR: 'exit_refused',
  TIMEOUT: 'timeout',
};

/** What tor's events told of one connection. */
export interface SeenStream {
  id: string;
  /** As the client asked for it; later events give the address that it resolved to. */
  host: string;
  port: number;
  socksUsername: string | undefined;
  circuitId: string | undefined;
  succeeded: boolean;
  /** Why tor last gave up on it, or on a circuit for it. */
  reason: string | undefined;
  endedAt: number | undefined;
}

/** Remembers recent streams, to say which circuit a site used and why a connection failed. */
export class StreamWatch {
  readonly #streams = new BoundedLog<SeenStream>(KEPT_STREAMS);
  readonly #open = new Map<string, SeenStream>();

  take(event: EventOf<'STREAM'>): void {
    if (event.status === 'NEW' && event.purpose === 'USER') this.#add(event);
    const stream = this.#open.get(event.id);
    if (!stream) return;
    if (event.circuitId !== '0') stream.circuitId = event.circuitId;
    if (event.status === 'SUCCEEDED') stream.succeeded = true;
    if (event.status === 'DETACHED' || stream.endedAt === undefined) {
      stream.reason = event.remoteReason ?? event.reason ?? stream.reason;
    }
    if (event.status === 'FAILED' || event.status === 'CLOSED') {
      stream.endedAt = Date.now();
      this.#open.delete(event.id);
    }
  }

  /** Oldest first. */
  recent(): SeenStream[] {
    return this.#streams.from();
  }

  clear(): void {
    this.#streams.clear();
  }

  async explain(control: TorControl, url: URL, since: number): Promise<ToolError | undefined> {
    // tor sends the events that it has queued before it answers, so after this round trip none is missing.
    await control.getInfo('version').catch(ignoreRefusal);
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const stream = this.recent().findLast((seen) => seen.host === host && (seen.endedAt ?? 0) >= since);
    if (!stream || stream.succeeded) return undefined;
    const code = END_REASONS[stream.reason ?? ''] ?? 'connection_failed';
    const onion = onionIdOf(host);
    if (onion === undefined || code === 'connection_refused') return connectionFailure(code, host);
    const listed = await control.getInfo(`hs/client/desc/id/${onion}`).catch(ignoreRefusal);
    return connectionFailure(listed === undefined ? 'onion_not_found' : 'onion_offline', host);
  }

  #add({ id, target, socksUsername }: EventOf<'STREAM'>): void {
    const [, host = '', port] = /^\[?(.*?)\]?:(\d+)$/.exec(target.toLowerCase()) ?? [];
    const stream: SeenStream = {
      ...{ id, host, port: Number(port), socksUsername },
      ...{ circuitId: undefined, succeeded: false, reason: undefined, endedAt: undefined },
    };
    this.#streams.add(stream);
    this.#open.set(id, stream);
  }
}
