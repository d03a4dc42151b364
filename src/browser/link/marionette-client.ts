import { once } from 'node:events';
import type { Socket } from 'node:net';
import { PendingReplies } from './pending-replies.js';

/** Marionette rejects a length prefix of 200 bytes, so fewer leading zeros than that are sent. */
const MOST_ZEROS = 150;

type WireError = Record<'error' | 'message', string>;
type Packet = [type: 1, id: number, error: WireError | null, result: unknown] | { marionetteProtocol: number };

/** Speaks Marionette: packets of the form `<byte length>:<JSON>`. */
export class MarionetteClient {
  readonly #socket: Socket;
  readonly #replies = new PendingReplies();
  readonly #toError: (error: WireError) => Error;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #bodyLength: number | undefined;
  #zerosSent = 0;

  private constructor(socket: Socket, toError: (error: WireError) => Error) {
    this.#socket = socket;
    this.#toError = toError;
    socket.on('data', (chunk) => {
      this.#receive(chunk);
      this.#acknowledge();
    });
    socket.on('error', () => undefined);
    socket.on('close', () => this.#replies.end(new Error('the Marionette connection closed')));
  }

  static async over(socket: Socket, toError: (error: WireError) => Error): Promise<MarionetteClient> {
    const client = new MarionetteClient(socket, toError);
    // Marionette sends a greeting before it takes commands.
    await once(socket, 'data');
    return client;
  }

  send(command: string, parameters: object): Promise<unknown> {
    return this.#replies.send((id) => {
      this.#zerosSent = 0;
      const body = JSON.stringify([0, id, command, parameters]);
      this.#socket.write(`${Buffer.byteLength(body)}:${body}`);
    });
  }

  close(): void {
    this.#socket.destroy();
  }

  // Firefox holds data back until its last packet is acknowledged (Nagle's algorithm). Sending a leading zero of our
  // next packet's length carries the TCP acknowledgement at once.
  #acknowledge(): void {
    if (this.#zerosSent++ < MOST_ZEROS && this.#socket.writable) this.#socket.write('0');
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;
    while (this.#buffered >= (this.#bodyLength ?? 1)) {
      const data = Buffer.concat(this.#chunks);
      const used = this.#bodyLength ?? data.indexOf(':') + 1;
      if (used === 0) return;
      this.#chunks = [data.subarray(used)];
      this.#buffered -= used;
      const text = data.toString('utf8', 0, used);
      if (this.#bodyLength !== undefined) this.#deliver(text);
      else if (/^[1-9]\d*:$/.test(text)) this.#bodyLength = parseInt(text, 10);
      else return this.close();
    }
  }

  #deliver(body: string): void {
    this.#bodyLength = undefined;
    try {
      const packet = JSON.parse(body) as Packet;
      if (Array.isArray(packet))
        this.#replies.settle(packet[1], packet[3], packet[2] ? this.#toError(packet[2]) : undefined);
    } catch {
      this.close();
    }
  }
}
