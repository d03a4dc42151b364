import { authenticate, type Credentials, type ProtocolInfo } from './authenticate.js';
import { TorCommands } from './commands.js';
import { type ConnectionLimits, type ControlAddress, ControlConnection } from './connection.js';
import type { TorControlError } from './errors.js';
import { type EventName, type EventOf, readEvent, type TorEvent } from './events.js';
import { ListenerQueue, type SubscribeOptions, type Subscription } from './subscription.js';
import { parseArguments, words } from './syntax.js';

export type ConnectOptions = ControlAddress & Credentials & ConnectionLimits;

export interface WaitOptions {
  /** Ends the wait, which rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** An authenticated connection to tor's control port. Commands may be sent concurrently and keep their order. */
export class TorControl extends TorCommands {
  readonly #listeners = new Set<ListenerQueue>();
  #askedFor: readonly string[] = [];
  #lastEventChange: Promise<unknown> = Promise.resolve();

  private constructor(
    connection: ControlConnection,
    readonly protocolInfo: ProtocolInfo,
  ) {
    super(connection);
    connection.onEvent = (reply) => {
      const event = readEvent(reply);
      for (const listener of this.#listeners) {
        if (listener.names.length === 0 || listener.names.includes(event.name)) listener.deliver(event);
      }
    };
  }

  static async connect(options: ConnectOptions): Promise<TorControl> {
    const connection = new ControlConnection(options, options);
    try {
      return new TorControl(connection, await authenticate(connection, options));
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  /** Resolves, never rejects, with why the connection ended. */
  get closed(): Promise<TorControlError> {
    return this.connection.closed;
  }

  /** Asks tor for these events and calls `listener` with each. With no names it gets every event that arrives. */
  subscribe<Name extends EventName>(
    names: readonly [Name, ...Name[]],
    listener: (event: EventOf<Name>) => unknown,
    options?: SubscribeOptions,
  ): Promise<Subscription>;
  subscribe(
    names: readonly string[],
    listener: (event: TorEvent) => unknown,
    options?: SubscribeOptions,
  ): Promise<Subscription>;
  async subscribe(
    names: readonly string[],
    listener: (event: never) => unknown,
    options: SubscribeOptions = {},
  ): Promise<Subscription> {
    const remove = (): boolean => this.#listeners.delete(queue);
    const queue: ListenerQueue = new ListenerQueue(
      names.map((name) => name.toUpperCase()),
      listener as (event: TorEvent) => unknown,
      options,
      async () => {
        if (remove()) await this.#changeEvents().catch(() => undefined);
      },
    );
    await this.#changeEvents(() => {
      this.#listeners.add(queue);
      return remove;
    });
    return queue;
  }

  /** The next event of that name that `matches`. Rejects if the connection ends first. */
  waitForEvent<Name extends EventName>(
    name: Name,
    { matches = () => true, signal }: WaitOptions & { matches?: (event: EventOf<Name>) => boolean } = {},
  ): Promise<EventOf<Name>> {
    return this.#waitFor(name, (event) => (matches(event) ? event : undefined), signal);
  }

  /** Resolves once tor has bootstrapped, at once if it already has. */
  async waitForBootstrap({ signal }: WaitOptions = {}): Promise<void> {
    const isDone = ({ PROGRESS }: Partial<Record<string, string>>): true | undefined => PROGRESS === '100' || undefined;
    const already = async (): Promise<true | undefined> =>
      isDone(parseArguments(await this.getInfo('status/bootstrap-phase')).keywords);
    await this.#waitFor('STATUS_CLIENT', ({ keywords }) => isDone(keywords), signal, already);
  }

  /** Replaces the events that tor sends besides those that subscriptions name. */
  async setEvents(names: readonly string[]): Promise<void> {
    await this.#changeEvents(() => {
      const before = this.#askedFor;
      this.#askedFor = names;
      return () => (this.#askedFor = before);
    });
  }

  /** Drops the connection at once. Commands in flight reject. */
  close(): void {
    this.connection.close();
  }

  /** `already` is checked only after subscribing, so that no event can be missed between the two. */
  async #waitFor<Name extends EventName, T>(
    name: Name,
    pick: (event: EventOf<Name>) => T | undefined,
    signal: AbortSignal | undefined,
    already?: () => Promise<T | undefined>,
  ): Promise<T> {
    signal?.throwIfAborted();
    const finished = new AbortController();
    let subscribing: Promise<Subscription> | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        const take = (value: T | undefined): void => (value === undefined ? undefined : resolve(value));
        signal?.addEventListener('abort', () => reject(signal.reason as Error), { signal: finished.signal });
        void this.closed.then(reject);
        subscribing = this.subscribe([name], (event) => take(pick(event)), { onError: reject });
        subscribing.then(already && (() => already().then(take))).catch(reject);
      });
    } finally {
      finished.abort();
      subscribing?.then((subscription) => subscription.unsubscribe()).catch(() => undefined);
    }
  }

  /**
   * Changes the events one call at a time, undoing a refused change: SETEVENTS is all or nothing, so one bad name would
   * fail the others.
   */
  #changeEvents(change?: () => () => unknown): Promise<void> {
    const done = this.#lastEventChange.then(async () => {
      const undo = change?.();
      const names = new Set([...this.#askedFor, ...[...this.#listeners].flatMap((listener) => listener.names)]);
      try {
        await this.connection.send(`SETEVENTS${words([...names])}`);
      } catch (error) {
        undo?.();
        throw error;
      }
    });
    this.#lastEventChange = done.catch(() => undefined);
    return done;
  }
}
