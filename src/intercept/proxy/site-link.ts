import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';

/**
 * A site's socket as Node's HTTP client gets it. Given the socket itself, Node 24 refuses it whenever a TLS session
 * ticket is waiting to be read, and no release has a setting for the version in the request line.
 */
export class SiteLink extends Duplex {
  readonly #socket: Socket;
  #idle = true;
  #asHttp10 = false;

  constructor(socket: Socket) {
    super({ allowHalfOpen: false });
    this.#socket = socket;
    socket.on('data', (chunk: Buffer) => {
      // What a site sends unasked, such as a 408 before it hangs up, must not pass for the next response.
      if (this.#idle) this.destroy();
      else if (!this.push(chunk)) socket.pause();
    });
    socket.once('end', () => this.push(null));
    socket.on('error', (error) => this.destroy(error));
    socket.once('close', () => socket.readableEnded || this.destroy());
    this.on('error', () => undefined);
    // Node's client emits `free` when a response is over and the connection may be used again.
    this.on('free', () => (this.#idle = true));
  }

  /** Claims the link for one request, if it is open and not in use. */
  claim(httpVersion: string): boolean {
    if (!this.#idle || this.destroyed || !this.#socket.readable || !this.#socket.writable) return false;
    this.#idle = false;
    this.#asHttp10 = httpVersion === 'HTTP/1.0';
    return true;
  }

  override _read(): void {
    this.#socket.resume();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    // A request's first write holds its request line, which ends in the minor version.
    if (this.#asHttp10) chunk.write('0', chunk.indexOf('\r\n') - 1);
    this.#asHttp10 = false;
    this.#socket.write(chunk, () => done());
  }

  override _final(done: () => void): void {
    this.#socket.end(() => done());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#socket.destroy();
    done(error);
  }
}
