import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { checkServerIdentity } from 'node:tls';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { codeOf, messageOf, ToolError } from '../../support/errors.js';
import { socksFailure } from '../failures.js';
import { describeEndpoint, type SocksCredentials, type SocksEndpoint, unbracket } from '../socks.js';
import type { HttpRequest } from './redirects.js';

/** The agent's one time-out covers dialling, where its default of 30 s is too short for an onion, and idling. */
const SOCKET_TIMEOUT_MS = 3_600_000;
const MAX_HEADER_BYTES = 256 * 1024;
// The socks package's names for the replies of RFC 1928, from 1.
const SOCKS_REPLY_NAMES = [
  'Failure',
  'NotAllowed',
  'NetworkUnreachable',
  'HostUnreachable',
  'ConnectionRefused',
  'TTLExpired',
];

/** Connections for one site, all on that site's circuit. */
export function siteAgent(socks: SocksEndpoint, { username, password }: SocksCredentials): SocksProxyAgent {
  // Only with "socks5h" is the name left for tor to resolve. For a Unix socket the path wins over the address.
  const address = 'path' in socks ? '127.0.0.1:1' : describeEndpoint(socks);
  return new SocksProxyAgent(`socks5h://${encodeURIComponent(username)}:${password}@${address}`, {
    keepAlive: true,
    timeout: SOCKET_TIMEOUT_MS,
    socketOptions: 'path' in socks ? (socks as object) : undefined,
  });
}

/** Sends one request with exactly its headers, and resolves with the head of the response. */
export function exchange(agent: SocksProxyAgent, sent: HttpRequest, signal: AbortSignal): Promise<IncomingMessage> {
  const { method, url, headers, body } = sent;
  const host = unbracket(url.hostname);
  const options: RequestOptions = {
    ...{ agent, method, host, port: url.port || undefined, path: url.pathname + url.search, signal },
    headers: Object.fromEntries(headers),
    maxHeaderSize: MAX_HEADER_BYTES,
    // Said outright, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn it off.
    rejectUnauthorized: true,
    // The agent hides the host from TLS, which for an IP address would then check the name "localhost".
    checkServerIdentity: (_name, certificate) => checkServerIdentity(host, certificate),
  };
  return new Promise((resolve, reject) => {
    const secure = url.protocol === 'https:';
    const request = (secure ? httpsRequest : httpRequest)({
      ...options,
      protocol: url.protocol,
      defaultPort: secure ? 443 : 80,
    });
    let answered = false;
    request.on('response', (response) => {
      answered = true;
      resolve(response.on('error', () => undefined));
    });
    request.on('error', (error) => {
      // The site, or tor, may close a kept connection just as it is taken up again.
      const stale = request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
      if (stale && !answered && method !== 'POST' && method !== 'PATCH') resolve(exchange(agent, sent, signal));
      else reject(error);
    });
    request.end(body);
  });
}

/** Whether the request never got past tor, so that tor's events may know why. */
export function failedInTor(error: unknown): boolean {
  return error instanceof Error && 'options' in error;
}

export function describeFailure(error: unknown, { hostname }: URL): ToolError {
  const message = messageOf(error);
  if (failedInTor(error)) {
    const reply = /rejected connection - (\w+)/.exec(message)?.[1];
    if (reply !== undefined) return socksFailure(SOCKS_REPLY_NAMES.indexOf(reply) + 1, hostname);
    return new ToolError(
      'tor_unreachable',
      `tor's SOCKS port failed (${message}), so nothing was sent. Check tor_status.`,
    );
  }
  if (/CERT|UNABLE_TO_VERIFY|INVALID_(CA|PURPOSE)/.test(codeOf(error) ?? '')) {
    return new ToolError(
      'certificate_error',
      `The certificate of ${hostname} is not valid (${String(codeOf(error))}), so nothing was sent. An exit may be tampering: try tor_new_circuit.`,
    );
  }
  return new ToolError(
    'connection_failed',
    `The request to ${hostname} failed (${codeOf(error) ?? message}). Try again.`,
  );
}
