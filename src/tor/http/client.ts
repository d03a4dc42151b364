import type { IncomingMessage } from 'node:http';
import type { SocksProxyAgent } from 'socks-proxy-agent';
import { ToolError } from '../../common/errors.js';
import { RETRIED } from '../circuits/lost-connection.js';
import { checkOnionAddress } from '../failures.js';
import type { TorService } from '../service.js';
import { freshCredentials, siteOf } from '../sites.js';
import { SocksReplyError } from '../socks.js';
import type { Cookies, SameSiteContext } from './cookies.js';
import { describeFailure, exchange, siteAgent } from './exchange.js';
import { checkHeaders, type Header, requestHeaders, valueOf } from './headers.js';
import { type HttpRequest, redirected } from './redirects.js';

const MOST_REDIRECTS = 20;
const MOST_SITES = 200;
const FIRST_ONION_REPLY = 0xf0;
/** The failures to connect that another circuit may mend. */
const ROUTE_FAULTS = ['connection_failed', 'timeout'];

export interface HttpClientOptions {
  tor: TorService;
  /** The engine whose headers to send. */
  firefoxMajor: number;
  /** Throws for a URL that may not be reached. Called on every hop. */
  checkUrl: (url: URL) => void;
}

export interface SendOptions {
  cookies: Cookies | undefined;
  /** Called before each hop. */
  beforeHop?: (site: string, url: URL) => Promise<void>;
  followRedirects: boolean;
  /** Aborting this signal also ends the response's body. */
  signal: AbortSignal;
}

export interface HttpResponse {
  url: URL;
  redirects: string[];
  /** Why a hop was tried a second time. */
  retried?: string;
  /** The response, whose body has not been read yet. */
  message: IncomingMessage;
}

/** HTTP through tor, with a circuit and a pool of connections for each site. */
export class HttpClient {
  readonly #options: HttpClientOptions;
  readonly #sites = new Map<string, { agent: SocksProxyAgent; torLost: AbortSignal }>();
  #identity = new AbortController();

  constructor(options: HttpClientOptions) {
    this.#options = options;
  }

  /** Aborts at the next `reset`. */
  get identity(): AbortSignal {
    return this.#identity.signal;
  }

  /** Throws for a request that would be refused, without touching the network. */
  check({ method, url, headers, body }: HttpRequest): void {
    checkHeaders(headers);
    checkOnionAddress(url.hostname);
    this.#options.checkUrl(url);
    if (body && (method === 'GET' || method === 'HEAD')) {
      throw new ToolError('invalid_argument', `A ${method} request has no body. Use POST, or put the data in the URL.`);
    }
  }

  async send(first: HttpRequest, { cookies, beforeHop, followRedirects, signal }: SendOptions): Promise<HttpResponse> {
    const redirects: string[] = [];
    const sites = new Set<string>();
    let retried: string | undefined;
    for (let request = withCredentialsAsHeader(first); redirects.length <= MOST_REDIRECTS;) {
      this.check(request);
      const { url, method } = request;
      const site = await siteOf(url.hostname);
      await beforeHop?.(site, url);
      const context: SameSiteContext =
        sites.add(site).size === 1 ? 'strict' : /^(GET|HEAD)$/.test(method) ? 'lax' : 'none';
      const cookie = (await cookies?.header(url, context)) ?? '';
      const headers = requestHeaders({
        ...request,
        firefoxMajor: this.#options.firefoxMajor,
        cookie,
        given: request.headers,
      });
      const { message, ...tries } = await this.#exchange(site, { ...request, headers }, signal);
      retried ??= tries.retried;
      try {
        await cookies?.take(url, message.headers['set-cookie'] ?? []);
        const next = followRedirects && redirected(request, message.statusCode ?? 0, message.headers.location);
        if (!next) return { url, redirects, retried, message };
        redirects.push(next.url.href);
        request = withCredentialsAsHeader(next);
      } catch (error) {
        message.destroy();
        throw error;
      }
      await discard(message);
    }
    throw new ToolError('too_many_redirects', `${first.url.host} redirected more than ${MOST_REDIRECTS} times.`);
  }

  /** The site's next request takes a new circuit. Requests under way finish on the old one. */
  renew(site: string): void {
    const agent = this.#sites.get(site)?.agent;
    this.#sites.delete(site);
    if (!agent) return;
    agent.maxFreeSockets = 0;
    for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy();
  }

  /** Ends every request and connection, and forgets every circuit. */
  reset(reason: ToolError): void {
    this.#identity.abort(reason);
    this.#identity = new AbortController();
    for (const site of this.#sites.keys()) this.renew(site);
  }

  async #exchange(
    site: string,
    request: HttpRequest,
    signal: AbortSignal,
    retried?: string,
  ): Promise<Pick<HttpResponse, 'message' | 'retried'>> {
    const agent = await this.#agentFor(site);
    signal.throwIfAborted();
    const since = Date.now();
    try {
      return { message: await exchange(agent, request, signal), retried };
    } catch (error) {
      // The standard replies are vague, so tor's events may know more.
      const vague = error instanceof SocksReplyError && error.replyCode < FIRST_ONION_REPLY;
      const explained = vague && (await this.#options.tor.explainFailure(request.url.href, since, { redial: false }));
      signal.throwIfAborted();
      const failure = explained || describeFailure(error, request.url);
      if (retried) throw new ToolError(failure.code, failure.message, { retried });
      // Only a refusal by tor itself proves that nothing was sent.
      if (!vague || !ROUTE_FAULTS.includes(failure.code)) throw failure;
      if (this.#sites.get(site)?.agent === agent) this.renew(site);
      return this.#exchange(site, request, signal, RETRIED);
    }
  }

  async #agentFor(site: string): Promise<SocksProxyAgent> {
    const { tor } = this.#options;
    const socks = await tor.socks();
    if (this.#sites.get(site)?.torLost.aborted) this.renew(site);
    const entry = this.#sites.get(site) ?? { agent: siteAgent(socks, freshCredentials(site)), torLost: tor.lost };
    // Deleting and adding the entry again keeps the map in the order of last use.
    this.#sites.delete(site);
    this.#sites.set(site, entry);
    const [oldest = site] = this.#sites.keys();
    if (this.#sites.size > MOST_SITES) this.renew(oldest);
    return entry.agent;
  }
}

/** Moves `user:password@` out of the URL, so that the rules for headers cover it. */
function withCredentialsAsHeader(request: HttpRequest): HttpRequest {
  const { username, password } = request.url;
  if (username === '' && password === '') return request;
  const url = Object.assign(new URL(request.url), { username: '', password: '' });
  const pair = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const basic: Header = ['Authorization', `Basic ${Buffer.from(pair, 'latin1').toString('base64')}`];
  return {
    ...request,
    url,
    headers: valueOf(request.headers, 'authorization') ? request.headers : [...request.headers, basic],
  };
}

/** Keeps the connection if the redirect's body is already here, and never waits for one that is not. */
async function discard(message: IncomingMessage): Promise<void> {
  if (message.complete) await message.toArray();
  else message.destroy();
}
