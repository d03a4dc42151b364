import { connect, isIP, type Socket } from 'node:net';
import { LOOPBACK } from '../support/listen.js';
import { asError, codeOf, ToolError } from '../support/errors.js';
import { socksFailure } from './failures.js';

export type SocksEndpoint = { host: string; port: number } | { path: string };

/** tor keeps streams with different credentials on different circuits. */
export interface SocksCredentials {
  username: string;
  password: string;
}

/** tor's refusal of a connection, in plain words and with its SOCKS5 reply code. */
export class SocksReplyError extends ToolError {
  constructor(
    readonly replyCode: number,
    host: string,
  ) {
    const { code, message } = socksFailure(replyCode, host);
    super(code, message);
  }
}

const VERSION = 5;
const CONNECT = 1;
const USERNAME_AND_PASSWORD = 2;
const ADDRESS = { name: 3, ipv6: 4 };

export function describeEndpoint(endpoint: SocksEndpoint): string {
  if ('path' in endpoint) return endpoint.path;
  return `${isIP(endpoint.host) === 6 ? `[${endpoint.host}]` : endpoint.host}:${endpoint.port}`;
}

/** Reads `9050`, `127.0.0.1:9050`, `[::1]:9050`, `unix:/path` or `/path`. A host name would need a DNS query. */
export function parseEndpoint(text: string): SocksEndpoint | undefined {
  const path = /^(?:unix:|(?=\/))(.+)$/.exec(text.trim())?.[1];
  if (path !== undefined) return { path };
  const [, name = 'localhost', digits] = /^(?:socks5h?:\/\/)?(?:\[?(.+?)\]?:)?(\d{1,5})$/.exec(text.trim()) ?? [];
  const [host, port] = [name === 'localhost' ? LOOPBACK : name, Number(digits)];
  return isIP(host) && port >= 1 && port <= 65535 ? { host, port } : undefined;
}

/**
 * Opens a stream through tor, which gets the name unresolved. `signal` covers the dialling only.
 * The `socks` package is no use here: it reaches no Unix socket and drops the reply codes for onion services.
 */
export async function dialThroughTor(
  endpoint: SocksEndpoint,
  target: { host: string; port: number },
  credentials: SocksCredentials,
  signal: AbortSignal,
): Promise<Socket> {
  signal.throwIfAborted();
  const socket = connect(endpoint).setNoDelay();
  const abort = (): void => void socket.destroy();
  // Stays on, so that an error between our return and the caller's own listener is not thrown.
  socket.on('error', () => undefined);
  signal.addEventListener('abort', abort);
  try {
    await handshake(socket, target.host.replace(/^\[(.*)\]$/, '$1'), target.port, credentials);
    return socket;
  } catch (error) {
    const cause = codeOf(socket.errored) ?? asError(error).message;
    socket.destroy();
    signal.throwIfAborted();
    if (error instanceof ToolError) throw error;
    throw new ToolError('tor_unreachable', `tor's SOCKS port at ${describeEndpoint(endpoint)} failed (${cause}).`);
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

async function handshake(socket: Socket, host: string, port: number, credentials: SocksCredentials): Promise<void> {
  const [name, username, password] = [counted(host), counted(credentials.username), counted(credentials.password)];
  socket.write(Buffer.of(VERSION, 1, USERNAME_AND_PASSWORD));
  if (!(await read(socket, 2)).equals(Buffer.of(VERSION, USERNAME_AND_PASSWORD))) {
    throw new Error('it does not take SOCKS5 credentials');
  }
  socket.write(Buffer.concat([Buffer.of(1), username, password]));
  if ((await read(socket, 2))[1] !== 0) throw new Error('it refused the credentials');

  // tor reads an IP address in the name field too.
  socket.write(Buffer.concat([Buffer.of(VERSION, CONNECT, 0, ADDRESS.name), name, Buffer.of(port >> 8, port & 0xff)]));
  const head = await read(socket, 4);
  if (head[1] !== 0) throw new SocksReplyError(head.readUInt8(1), host);
  const addressBytes =
    head[3] === ADDRESS.name ? (await read(socket, 1)).readUInt8() : head[3] === ADDRESS.ipv6 ? 16 : 4;
  await read(socket, addressBytes + 2);
}

function counted(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length > 255) throw new ToolError('invalid_argument', 'The host name is too long.');
  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

/** Takes exactly `length` bytes, leaving what the server sent after them for the caller. */
async function read(socket: Socket, length: number): Promise<Buffer> {
  for (;;) {
    const bytes = socket.read(length) as Buffer | null;
    if (bytes?.length === length) return bytes;
    if (bytes || socket.destroyed) throw new Error('it closed the connection');
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        socket.off('readable', wake).off('close', wake);
        resolve();
      };
      socket.on('readable', wake).on('close', wake);
    });
  }
}
