import { BoundedLog } from '../../common/bounded-log.js';
import { clip } from '../../common/text.js';
import type { EventOf, TorControl } from '../control/index.js';
import type { GuardMask } from '../masks/guards.js';
import { ignoreRefusal } from '../process/refusals.js';
import { isOurPassword, ownerOf } from '../sites.js';
import { type SeenStream, StreamWatch } from './stream-watch.js';

export const EVENT_KINDS = ['circuit', 'stream', 'status', 'warning'] as const;
const WATCHED = ['STREAM', 'CIRC', 'CIRC_MINOR', 'STATUS_CLIENT', 'STATUS_GENERAL', 'WARN', 'ERR', 'BW'] as const;
const KEPT_EVENTS = 2000;
export const KEPT_SECONDS = 300;
const LONGEST_MESSAGE = 1000;
const MOST_REFUSALS = 10;
const END_REASON_EXITPOLICY = 4;

type Watched = (typeof WATCHED)[number];

/** An event as the agent may see it: it holds no guard. */
export interface LoggedEvent extends Record<string, unknown> {
  cursor: number;
  time: string;
  type: (typeof EVENT_KINDS)[number];
}

export interface BandwidthSample {
  time: string;
  read: number;
  written: number;
}

/** What tor has been doing, from its events. It is kept in memory only. */
export class TorActivity {
  readonly streams = new StreamWatch();
  readonly events = new BoundedLog<LoggedEvent>(KEPT_EVENTS);
  readonly bandwidth = new BoundedLog<BandwidthSample>(KEPT_SECONDS);
  /** Onion services for which tor has begun a rendezvous, which shows that it could decrypt their descriptors. */
  readonly readableOnions = new Set<string>();
  /** Whether tor has found this machine's clock to be wrong. */
  clockSkewed = false;
  /** Says whether the session's browser opened a stream, since its SOCKS username looks like any Tor Browser's. */
  isBrowsers: (stream: SeenStream) => Promise<boolean> = () => Promise.resolve(false);
  readonly #granted = new Set<Watched>();

  constructor(
    private readonly guards: GuardMask,
    private readonly ownsTor: boolean,
  ) {}

  /** Follows a new tor. Each event is asked for alone, since a filtered control port grants only some. */
  async watch(control: TorControl): Promise<void> {
    this.streams.clear();
    this.readableOnions.clear();
    this.#granted.clear();
    this.clockSkewed = false;
    for (const name of WATCHED) {
      if (await control.subscribe([name], (event) => this.#take(event, control)).catch(ignoreRefusal))
        this.#granted.add(name);
    }
  }

  /** Whether tor sends us any of these events. */
  sees(...names: Watched[]): boolean {
    return names.some((name) => this.#granted.has(name));
  }

  clear(): void {
    for (const kept of [this.streams, this.events, this.bandwidth, this.readableOnions]) kept.clear();
  }

  #take(event: EventOf<Watched>, control: TorControl): void {
    switch (event.type) {
      case 'STREAM': {
        const stream = this.streams.take(event);
        if (!stream) break;
        // When a name resolves to an address that the exit refuses, tor can ask that exit again without pause or end.
        if (event.status === 'DETACHED' && stream.refusals === MOST_REFUSALS) {
          this.#closeIfOurs(stream, control).catch(() => undefined);
        }
        this.#log('stream', {
          id: event.id,
          status: event.status,
          circuit_id: event.circuitId,
          target: stream.target,
          site: ownerOf(stream.socksUsername)?.site,
          reason: event.remoteReason ?? event.reason,
        });
        break;
      }
      case 'CIRC':
      case 'CIRC_MINOR':
        if (event.rendQuery !== undefined && event.purpose?.match(/^HS_CLIENT_(INTRO|REND)$/)) {
          this.readableOnions.add(event.rendQuery);
        }
        if (event.type === 'CIRC_MINOR' || event.status === 'EXTENDED') break;
        this.#log('circuit', {
          id: event.id,
          status: event.status,
          path: this.guards.path(event).map(({ nickname, fingerprint }) => nickname ?? fingerprint),
          purpose: event.purpose,
          reason: event.remoteReason ?? event.reason,
        });
        break;
      case 'STATUS_CLIENT':
      case 'STATUS_GENERAL':
        this.clockSkewed ||= event.action === 'CLOCK_SKEW';
        this.#log('status', {
          message: clip(this.guards.statusText(event.raw.replace(/^650 \w+ /, '')), LONGEST_MESSAGE),
        });
        break;
      case 'WARN':
      case 'ERR':
        this.#log('warning', { message: clip(this.guards.logText(event.message), LONGEST_MESSAGE) });
        break;
      case 'BW':
        this.bandwidth.add({ time: new Date().toISOString(), read: event.read ?? 0, written: event.written ?? 0 });
    }
  }

  #log(type: LoggedEvent['type'], fields: object): void {
    this.events.add({ cursor: this.events.next + 1, time: new Date().toISOString(), type, ...fields });
  }

  async #closeIfOurs(stream: SeenStream, control: TorControl): Promise<void> {
    const ours = this.ownsTor || isOurPassword(stream.socksPassword) || (await this.isBrowsers(stream));
    if (ours) await control.closeStream(stream.id, END_REASON_EXITPOLICY);
  }
}
