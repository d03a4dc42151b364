import { EventEmitter, once } from 'node:events';
import { closeSync, mkdirSync, openSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { posix } from 'node:path';
import type { SocksEndpoint } from '../../tor/socks.js';
import type { Order } from './relay.script.js';

/** Where the sandbox sees the sockets. Tor Browser takes no SOCKS path of more than 100 characters. */
export const DOORS_INSIDE = '/run/torbrowser-mcp';
export const SOCKS_DOOR = posix.join(DOORS_INSIDE, 'socks');
export const RELAY_DOOR = posix.join(DOORS_INSIDE, 'relay');

/**
 * A "door" is a Unix socket on which we listen, in a folder that the sandbox can only read. Doors are the only ways in
 * and out. We never connect to a path that the browser could swap.
 */
export class Doors {
  readonly #folder: number;
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  readonly #idle = new Set<Socket>();
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #closed = new AbortController();

  constructor(readonly path: string) {
    mkdirSync(path, { mode: 0o700 });
    this.#folder = openSync(path, 'r');
  }

  async open(socks: SocksEndpoint): Promise<void> {
    const toTor = (browser: Socket): void => {
      const tor = this.#track(connect({ ...socks, noDelay: true }));
      browser.pipe(tor).on('error', () => browser.destroy());
      tor.pipe(browser).on('error', () => tor.destroy());
    };
    const fromRelay = (line: Socket): void => {
      this.#idle.add(line.once('close', () => this.#idle.delete(line)));
      this.#events.emit('idle');
    };
    await this.#listen(createServer(toTor), posix.basename(SOCKS_DOOR));
    await this.#listen(createServer(fromRelay), posix.basename(RELAY_DOOR));
  }

  /** Sends an order to the relay. Gives its answer, and the connection with nothing further read from it. */
  async order(order: Order): Promise<{ answer: number; line: Socket }> {
    const [line] = this.#idle;
    if (!line) return once(this.#events, 'idle', { signal: this.#closed.signal }).then(() => this.order(order));
    this.#idle.delete(line);
    line.write(`${JSON.stringify(order)}\n`);
    return { answer: await readAnswer(line), line };
  }

  /** Makes `server` reachable only from inside the sandbox, and returns its loopback port there. */
  async admit(server: Server): Promise<number> {
    const name = `service-${this.#servers.length}`;
    await this.#listen(server, name);
    return (await this.order({ forwardTo: posix.join(DOORS_INSIDE, name) })).answer;
  }

  close(): void {
    if (this.#closed.signal.aborted) return;
    this.#closed.abort();
    for (const server of this.#servers) server.close();
    for (const socket of this.#sockets) socket.destroy();
    closeSync(this.#folder);
  }

  async #listen(server: Server, name: string): Promise<void> {
    this.#closed.signal.throwIfAborted();
    this.#servers.push(server.on('connection', (socket) => this.#track(socket)));
    // A socket's path is limited to 107 bytes, so the folder is named by its descriptor and not by its long path.
    await once(server.listen(`/proc/self/fd/${this.#folder}/${name}`), 'listening');
  }

  #track(socket: Socket): Socket {
    this.#sockets.add(socket);
    return socket.on('error', () => undefined).once('close', () => this.#sockets.delete(socket));
  }
}

function readAnswer(line: Socket): Promise<number> {
  return new Promise((resolve, reject) => {
    let digits = '';
    const fail = (): void => reject(new Error("the sandbox's relay did not answer"));
    const read = (): void => {
      for (let byte: Buffer | null; (byte = line.read(1) as Buffer | null);) {
        if (digits.length > 10) return void line.destroy();
        digits += byte.toString();
        if (!digits.endsWith('\n')) continue;
        line.off('readable', read).off('close', fail);
        return resolve(Number(digits));
      }
    };
    line.on('readable', read).once('close', fail);
  });
}
