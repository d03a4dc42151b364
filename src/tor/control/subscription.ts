import type { TorEvent } from './events.js';

export interface SubscribeOptions {
  /** How many events may wait for a listener whose promise is pending. The oldest go first. Default 1,000. */
  maxQueued?: number;
  /** Gets what the listener throws or rejects with. Without it, that is only counted in `failures`. */
  onError?: (error: unknown) => void;
}

export interface Subscription {
  /** Events that the listener was too slow for. */
  readonly dropped: number;
  /** How often the listener threw or rejected. */
  readonly failures: number;
  /** Stops delivery at once; resolves when tor has been told. Never rejects. */
  unsubscribe(): Promise<void>;
}

/** Feeds one listener, in order, without ever making the connection wait for it. */
export class ListenerQueue implements Subscription {
  dropped = 0;
  failures = 0;
  readonly #queue: TorEvent[] = [];
  #busy = false;

  constructor(
    readonly names: readonly string[],
    private readonly listener: (event: TorEvent) => unknown,
    private readonly options: SubscribeOptions,
    private readonly remove: () => Promise<void>,
  ) {}

  deliver(event: TorEvent): void {
    this.#queue.push(event);
    if (!this.#busy) void this.#drain();
    if (this.#queue.length > (this.options.maxQueued ?? 1000)) {
      this.#queue.shift();
      this.dropped++;
    }
  }

  unsubscribe(): Promise<void> {
    this.#queue.length = 0;
    return this.remove();
  }

  async #drain(): Promise<void> {
    this.#busy = true;
    for (let event = this.#queue.shift(); event; event = this.#queue.shift()) {
      try {
        const outcome = this.listener(event);
        // A plain listener stays synchronous, so it has seen each event before a later reply resolves.
        if (outcome instanceof Promise) await outcome;
      } catch (error) {
        this.failures++;
        Promise.resolve(error)
          .then(this.options.onError)
          .catch(() => undefined);
      }
    }
    this.#busy = false;
  }
}
