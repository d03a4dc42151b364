import { randomBytes, timingSafeEqual } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { ToolError } from '../common/errors.js';
import { listenOnLoopback, LOOPBACK } from '../support/listen.js';
import type { BridgeAddress, Exchange, Progress, Published, Wanted } from '../common/extension/protocol.js';

const HOLD_MS = 20_000;
/** The longest gap between two polls of an extension that is alive. */
const GAP_MS = 5000;

export function helperUnavailable(cause: string): ToolError {
  return new ToolError('helper_unavailable', `The helper extension ${cause}. See browser_extension_status.`);
}

/** The server's end of the long poll, for one launch of the browser. */
export class Bridge {
  readonly #token = randomBytes(32).toString('hex');
  readonly #server = createServer((request, response) => {
    this.#serve(request, response).catch(() => response.writeHead(400).end());
  });
  readonly #events = new EventEmitter().setMaxListeners(0);
  #published: Published = { version: 0, scripts: [], captures: [] };
  #reached: Progress = { version: 0 };
  #heardAt = 0;
  #port = 0;

  constructor(private readonly receive: (exchange: Exchange) => Promise<void>) {}

  get port(): number {
    return this.#port;
  }

  get connected(): boolean {
    return (
      this.#server.listening && (this.#events.listenerCount('published') > 0 || Date.now() - this.#heardAt < GAP_MS)
    );
  }

  async listen(open = listenOnLoopback): Promise<BridgeAddress> {
    this.#port = await open(this.#server);
    return { origin: `http://${LOOPBACK}:${this.#port}`, token: this.#token };
  }

  /** Resolves once the extension has put `wanted` in force and has delivered all of each capture that is not in it. */
  async publish(wanted: Wanted, signal: AbortSignal): Promise<void> {
    const version = this.#published.version + 1;
    this.#published = { ...wanted, version };
    this.#events.emit('published');
    while (this.#reached.version < version) {
      await once(this.#events, 'progress', { signal }).catch(() => signal.throwIfAborted());
    }
    if (this.#reached.error !== undefined) throw helperUnavailable(`refused the change (${this.#reached.error})`);
  }

  close(): void {
    this.#server.close();
    this.#server.closeAllConnections();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!this.#authorized(request)) {
      response.writeHead(401, { Connection: 'close' }).end();
    } else if (request.url === '/poll') {
      this.#hold((await json(request)) as Progress, response);
    } else if (request.url === '/exchange') {
      await this.receive((await json(request)) as Exchange);
      response.writeHead(204).end();
    } else {
      response.writeHead(404).end();
    }
  }

  #authorized({ headers }: IncomingMessage): boolean {
    const [given, right] = [Buffer.from(headers.authorization ?? ''), Buffer.from(`Bearer ${this.#token}`)];
    return given.length === right.length && timingSafeEqual(given, right);
  }

  #hold(progress: Progress, response: ServerResponse): void {
    const release = (): void => {
      clearTimeout(timer);
      this.#events.off('published', answer);
      this.#heardAt = Date.now();
    };
    const answer = (): void => {
      release();
      if (progress.version === this.#published.version) response.writeHead(204).end();
      else response.writeHead(200, { 'Content-Type': 'application/json' }).end(JSON.stringify(this.#published));
    };
    const timer = setTimeout(answer, progress.version === this.#published.version ? HOLD_MS : 0);
    this.#events.on('published', answer);
    response.on('close', release);
    this.#reached = progress;
    this.#events.emit('progress');
  }
}
