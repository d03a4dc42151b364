import { BoundedLog } from '../../common/bounded-log.js';
import type { Stream } from '../control/index.js';
import { ownerOf } from '../sites.js';
import { unbracket } from '../socks.js';

const KEPT_STREAMS = 2000;

/** What tor's events told of one connection. */
export interface SeenStream extends Pick<Stream, 'id' | 'socksUsername' | 'socksPassword'> {
  /** The target as the client asked for it. Later events give only the address that it resolved to. */
  target: string;
  host: string;
  circuitId?: string;
  /** The stream is attached to `circuitId` now, or was when it ended. */
  attached: boolean;
  /** How often tor has detached the stream from a circuit to try another. */
  abandoned: number;
  succeeded?: boolean;
  /** When the stream's site was given a new circuit. */
  supersededAt?: number;
  /** Why tor last gave up on the stream, or on a circuit for it. */
  reason?: string;
  /** How often an exit's policy has refused the stream. */
  refusals: number;
  endedAt?: number;
}

/** Remembers recent streams, to say which circuit a site used and why a connection failed. */
export class StreamWatch {
  readonly #streams = new BoundedLog<SeenStream>(KEPT_STREAMS);
  readonly #open = new Map<string, SeenStream>();

  /** Gives the stream that the event is about, unless it is tor's own or from before the last `clear`. */
  take(event: Stream): SeenStream | undefined {
    if (event.status === 'NEW' && event.purpose === 'USER') this.#add(event);
    const stream = this.#open.get(event.id);
    if (!stream) return undefined;
    if (event.circuitId !== '0') stream.circuitId = event.circuitId;
    if (event.status === 'SENTCONNECT' || event.status === 'DETACHED') stream.attached = event.status !== 'DETACHED';
    if (event.status === 'DETACHED') stream.abandoned++;
    if (event.status === 'SUCCEEDED') stream.succeeded = true;
    stream.reason = event.remoteReason ?? event.reason ?? stream.reason;
    if (event.status === 'DETACHED' && stream.reason === 'EXITPOLICY') stream.refusals++;
    if (event.status === 'FAILED' || event.status === 'CLOSED') {
      stream.endedAt = Date.now();
      this.#open.delete(event.id);
    }
    return stream;
  }

  /** Oldest first. */
  recent(): SeenStream[] {
    return this.#streams.from();
  }

  open(id: string): SeenStream | undefined {
    return this.#open.get(id);
  }

  supersede(site: string): void {
    for (const stream of this.recent()) {
      if (ownerOf(stream.socksUsername)?.site === site) stream.supersededAt ??= Date.now();
    }
  }

  clear(): void {
    this.#streams.clear();
    this.#open.clear();
  }

  #add({ id, target, socksUsername, socksPassword }: Stream): void {
    const host = unbracket(target.toLowerCase().replace(/:\d+$/, ''));
    const stream = { id, target, host, socksUsername, socksPassword, attached: false, abandoned: 0, refusals: 0 };
    this.#streams.add(stream);
    this.#open.set(id, stream);
  }
}
