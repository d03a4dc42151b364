import { connect, isIP, type Socket, SocketAddress } from 'node:net';
import { LOOPBACK } from '../support/listen.js';
import { codeOf, messageOf, ToolError } from '../common/errors.js';
import { readBytes } from '../support/read-bytes.js';
import { socksFailure } from './failures.js';
import type { SocksCredentials } from '../common/socks-credentials.js';

export type SocksEndpoint = { host: string; port: number } | { path: string };

interface Target {
  host: string;
  port: number;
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
const COMMAND = { connect: 1, resolveName: 0xf0, resolveAddress: 0xf1 };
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
 * The `socks` package is no use here: it cannot be cancelled and drops the reply codes for onion services.
 */
export async function dialThroughTor(
  endpoint: SocksEndpoint,
  target: Target,
  credentials: SocksCredentials,
  signal: AbortSignal,
): Promise<Socket> {
  return (await ask(endpoint, COMMAND.connect, target, credentials, signal)).socket;
}

/** Has an exit look up a name, or the name of an IP address. Unlike the control port's RESOLVE, this is isolated. */
export async function resolveThroughTor(
  endpoint: SocksEndpoint,
  host: string,
  credentials: SocksCredentials,
  signal: AbortSignal,
): Promise<string> {
  const command = isIP(unbracket(host)) ? COMMAND.resolveAddress : COMMAND.resolveName;
  const { socket, answer } = await ask(endpoint, command, { host, port: 0 }, credentials, signal);
  socket.destroy();
  return answer;
}

/** An IPv6 address without the brackets that it has in a URL. */
export function unbracket(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1');
}

async function ask(
  endpoint: SocksEndpoint,
  command: number,
  target: Target,
  credentials: SocksCredentials,
  signal: AbortSignal,
): Promise<{ socket: Socket; answer: string }> {
  signal.throwIfAborted();
  const socket = connect(endpoint).setNoDelay();
  const abort = (): void => void socket.destroy();
  // This listener stays, so that an error before the caller adds its own listener is not thrown.
  socket.on('error', () => undefined);
  signal.addEventListener('abort', abort);
  try {
    await logIn(socket, credentials);
    return { socket, answer: await request(socket, command, target) };
  } catch (error) {
    const cause = codeOf(socket.errored) ?? messageOf(error);
    socket.destroy();
    signal.throwIfAborted();
    throw error instanceof ToolError ? error : socksUnreachable(endpoint, cause);
  } finally {
    signal.removeEventListener('abort', abort);
  }
}

function socksUnreachable(endpoint: SocksEndpoint, cause: string): ToolError {
  return new ToolError(
    'tor_unreachable',
    `tor's SOCKS port at ${describeEndpoint(endpoint)} failed (${cause}), so nothing was sent. Check tor_status.`,
  );
}

async function logIn(socket: Socket, { username, password }: SocksCredentials): Promise<void> {
  socket.write(Buffer.of(VERSION, 1, USERNAME_AND_PASSWORD));
  if (!(await readBytes(socket, 2)).equals(Buffer.of(VERSION, USERNAME_AND_PASSWORD))) {
    throw new Error('it does not take SOCKS5 credentials');
  }
  socket.write(Buffer.concat([Buffer.of(1), counted(username), counted(password)]));
  if ((await readBytes(socket, 2))[1] !== 0) throw new Error('it refused the credentials');
}

/** Gives the address or name in tor's reply. */
async function request(socket: Socket, command: number, { host, port }: Target): Promise<string> {
  // tor reads an IP address in the name field too.
  const name = counted(unbracket(host));
  socket.write(Buffer.concat([Buffer.of(VERSION, command, 0, ADDRESS.name), name, Buffer.of(port >> 8, port & 0xff)]));
  const [, reply = 0, , kind] = await readBytes(socket, 4);
  if (reply !== 0) throw new SocksReplyError(reply, host);
  const length = kind === ADDRESS.name ? (await readBytes(socket, 1)).readUInt8() : kind === ADDRESS.ipv6 ? 16 : 4;
  const answer = (await readBytes(socket, length + 2)).subarray(0, length);
  if (kind === ADDRESS.name) return answer.toString();
  if (kind !== ADDRESS.ipv6) return answer.join('.');
  return new SocketAddress({ family: 'ipv6', address: answer.toString('hex').replace(/.{4}(?!$)/g, '$&:') }).address;
}

function counted(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length > 255) throw new ToolError('invalid_argument', 'The host name is too long.');
  return Buffer.concat([Buffer.of(bytes.length), bytes]);
}

/** The host and port that tor is asked for, to reach an http(s) URL. */
export function targetOf({ hostname, port, protocol }: URL): { host: string; port: number } {
  return { host: unbracket(hostname), port: Number(port || (protocol === 'https:' ? 443 : 80)) };
}
