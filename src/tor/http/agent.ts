import type { ClientRequest } from 'node:http';
import { isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { SocksProxyAgent } from 'socks-proxy-agent';
import type { SocksCredentials } from '../../common/socks-credentials.js';
import { describeEndpoint, dialThroughTor, type SocksEndpoint } from '../socks.js';

const IDLE_MS = 3_600_000;

type ConnectOptions = Parameters<SocksProxyAgent['connect']>[1];

/**
 * Connections for one site, all on that site's circuit. The package's own dial is replaced, since it cannot be stopped
 * and drops tor's reply codes for onion services.
 */
export class SiteAgent extends SocksProxyAgent {
  readonly #socks: SocksEndpoint;
  readonly #credentials: SocksCredentials;

  constructor(socks: SocksEndpoint, credentials: SocksCredentials) {
    super(`socks5h://${'path' in socks ? '127.0.0.1:1' : describeEndpoint(socks)}`, {
      keepAlive: true,
      timeout: IDLE_MS,
    });
    this.#socks = socks;
    this.#credentials = credentials;
  }

  override async connect(request: ClientRequest, options: ConnectOptions): Promise<Socket> {
    const { host = '', port } = options;
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-conversion -- Node passes a URL's port on as text.
    const target = { host, port: Number(port) };
    const socket = await dialThroughTor(this.#socks, target, this.#credentials, whenDestroyed(request));
    if (!options.secureEndpoint) return socket;
    const servername = options.servername ?? (isIP(host) ? undefined : host);
    return connectTls({ ...options, path: undefined, servername, socket }).once('error', () => socket.destroy());
  }
}

/** Aborts when the request is destroyed. A request that has no socket yet emits no event for that. */
function whenDestroyed(request: ClientRequest): AbortSignal {
  const destroyed = new AbortController();
  const destroy = request.destroy.bind(request);
  request.destroy = (error) => {
    destroyed.abort(error);
    return destroy(error);
  };
  if (request.destroyed) destroyed.abort();
  return destroyed.signal;
}
