import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest, type RequestOptions } from 'node:https';
import { checkServerIdentity } from 'node:tls';
import type { SocksProxyAgent } from 'socks-proxy-agent';
import { codeOf, messageOf, ToolError } from '../../common/errors.js';
import { certificateAdvice } from '../failures.js';
import { type SocksEndpoint, unbracket } from '../socks.js';
import type { SocksCredentials } from '../../common/socks-credentials.js';
import { SiteAgent } from './agent.js';
import type { HttpRequest } from './redirects.js';

const MAX_HEADER_BYTES = 256 * 1024;

export function siteAgent(socks: SocksEndpoint, credentials: SocksCredentials): SocksProxyAgent {
  return new SiteAgent(socks, credentials);
}

/** Sends one request with exactly its headers, and resolves with the head of the response. */
export function exchange(agent: SocksProxyAgent, sent: HttpRequest, signal: AbortSignal): Promise<IncomingMessage> {
  const { method, url, headers, body } = sent;
  const host = unbracket(url.hostname);
  const options: RequestOptions = {
    ...{ agent, method, host, port: url.port || undefined, path: url.pathname + url.search, signal },
    headers: Object.fromEntries(headers),
    maxHeaderSize: MAX_HEADER_BYTES,
    // This is set explicitly, so that NODE_TLS_REJECT_UNAUTHORIZED cannot turn the check off.
    rejectUnauthorized: true,
    // The certificate must fit the URL's host, whatever Host header the caller gave.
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
      // The site, or tor, may close a keep-alive connection just as it is reused.
      const stale = request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(codeOf(error) ?? '');
      if (stale && !answered && method !== 'POST' && method !== 'PATCH') resolve(exchange(agent, sent, signal));
      else reject(error);
    });
    request.end(body);
  });
}

export function describeFailure(error: unknown, { hostname }: URL): ToolError {
  if (error instanceof ToolError) return error;
  if (/CERT|UNABLE_TO_VERIFY|INVALID_(CA|PURPOSE)/.test(codeOf(error) ?? '')) {
    return new ToolError(
      'certificate_error',
      `The certificate of ${hostname} is not valid (${String(codeOf(error))}), so nothing was sent. ${certificateAdvice(hostname)}.`,
    );
  }
  return new ToolError(
    'connection_failed',
    `The request to ${hostname} failed (${codeOf(error) ?? messageOf(error)}). Try again.`,
  );
}
