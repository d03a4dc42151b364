import { EventEmitter, once } from 'node:events';
import type { Agent } from 'node:http';
import type { Commands, Event } from 'webdriver-bidi-protocol';
import type { WebSocket } from 'ws';
import { ToolError } from '../../common/errors.js';
import { LOOPBACK } from '../../support/listen.js';
import type { Interference } from '../../privileged/add-ons/interference.js';
import type { News } from '../../privileged/downloads/news.js';
import type { PageDownload } from '../../privileged/downloads/page-downloads.js';
import type { HandOverNews } from '../../privileged/hand-over/request.js';
import type { Audience } from '../../privileged/tabs/hidden-tabs.js';
import type { ProcessNews } from '../../privileged/tabs/processes.js';
import { PendingReplies } from './pending-replies.js';

export type BidiMethod = keyof Commands;
export type BidiParams<Method extends BidiMethod> = Commands[Method]['params'];
export type BidiResult<Method extends BidiMethod> = Commands[Method]['returnType'];
type AnyEvent =
  | Event
  | { method: 'torbrowser-mcp.handOver'; params: HandOverNews }
  | { method: 'torbrowser-mcp.download'; params: PageDownload }
  | { method: 'torbrowser-mcp.transfer'; params: News }
  | { method: 'torbrowser-mcp.happening'; params: { audience: Audience } }
  | { method: 'torbrowser-mcp.process'; params: ProcessNews }
  | { method: 'torbrowser-mcp.interference'; params: Interference };
export type BidiEvent<Name extends AnyEvent['method']> = Extract<AnyEvent, { method: Name }>['params'];

type Message =
  | { type: 'success'; id: number; result: unknown }
  | { type: 'error'; id: number; error: string; message: string }
  | { type: 'event'; method: string; params: unknown };

/** The browser refused a command. `kind` is the protocol's error code, such as "no such frame". */
export class BidiError extends ToolError {
  constructor(
    readonly kind: string,
    detail: string,
  ) {
    super('browser_error', `The browser refused the command (${kind}: ${detail}). Look at the page and try again.`);
  }
}

/** The WebDriver BiDi socket of a session. */
export class BidiConnection {
  readonly closed: Promise<void>;
  /** Called when a listener throws. The other listeners still get the event. */
  onListenerError: (event: string) => void = () => undefined;
  readonly #socket: WebSocket;
  readonly #replies = new PendingReplies();
  readonly #events = new EventEmitter();
  #heard: (() => void) | undefined;

  private constructor(socket: WebSocket) {
    this.#socket = socket;
    socket.on('message', (data: Buffer) => this.#receive(JSON.parse(data.toString()) as Message));
    socket.on('error', () => undefined);
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));
  }

  static async open(address: string, agent?: Agent): Promise<BidiConnection> {
    // With DNS off the browser calls itself "localhost", which we do not look up either.
    const url = Object.assign(new URL(address), { hostname: LOOPBACK });
    const { WebSocket } = await import('ws');
    const socket = new WebSocket(url, { agent, perMessageDeflate: false, maxPayload: 400 * 1024 * 1024 });
    acknowledgeAtOnce(socket);
    await once(socket, 'open');
    return new BidiConnection(socket);
  }

  send<Method extends BidiMethod>(method: Method, params: BidiParams<Method>): Promise<BidiResult<Method>> {
    return this.#replies.send((id) => this.#socket.send(JSON.stringify({ id, method, params }))) as Promise<
      BidiResult<Method>
    >;
  }

  /** Adds a listener, and returns a function that removes it. The event must be subscribed to separately. */
  on<Name extends AnyEvent['method']>(name: Name, listener: (params: BidiEvent<Name>) => void): () => void {
    const guarded = (params: unknown): void => {
      try {
        listener(params as BidiEvent<Name>);
      } catch {
        this.onListenerError(name);
      }
    };
    this.#events.on(name, guarded);
    return () => void this.#events.off(name, guarded);
  }

  /**
   * Sends a cheap command, and resolves at the browser's next message of any kind. Only one caller may wait at a time.
   */
  ping(): Promise<void> {
    this.send('session.status', {}).catch(() => undefined);
    return new Promise((resolve) => (this.#heard = resolve));
  }

  /** Fails every command, waiting or later, with `reason`. */
  close(reason: Error): void {
    this.#replies.end(reason);
    this.#socket.terminate();
  }

  #receive(message: Message): void {
    this.#heard?.();
    this.#heard = undefined;
    if (message.type === 'event') this.#events.emit(message.method, message.params);
    else if (message.type === 'success') this.#replies.settle(message.id, message.result);
    else this.#replies.settle(message.id, undefined, new BidiError(message.error, message.message));
  }
}

// Firefox holds data back until what it sent before is acknowledged (Nagle's algorithm), and a system with nothing to
// send delays that by 40 ms or more. A pong needs no answer, and carries the acknowledgement.
function acknowledgeAtOnce(socket: WebSocket): void {
  socket.once('upgrade', ({ socket: tcp }) => socket.once('open', () => tcp.on('data', () => socket.pong())));
}
