import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { connect, type Server, type Socket } from 'node:net';
import tls from 'node:tls';
import { afterEach, beforeEach, vi } from 'vitest';
import { isComplete } from '../../src/intercept/flows/flow.js';
import { FlowStore } from '../../src/intercept/flows/store.js';
import { CertificateAuthority } from '../../src/intercept/proxy/authority.js';
import { InterceptProxy } from '../../src/intercept/proxy/proxy.js';
import { listenOnLoopback, LOOPBACK } from '../../src/support/listen.js';
import { dialThroughTor, SocksReplyError } from '../../src/tor/socks.js';

export const sitesAuthority = await CertificateAuthority.create();
const pemOf = (authority) => new X509Certificate(authority.der).toString();
export const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 20_000, interval: 10 });

/** A proxy whose "tor" is a table of this test's own loopback servers. */
export function useRig() {
  const createSecureContext = tls.createSecureContext;
  const ports = new Map<string, number>();
  let cleanups: (() => void)[] = [];
  const owned = <T extends Socket>(socket: T): T => {
    cleanups.push(() => socket.destroy());
    return socket.on('error', () => undefined);
  };

  const rig = {
    proxy: undefined as InterceptProxy,
    store: undefined as FlowStore,
    dials: [] as { host: string; port: number; username: string; password: string; socket?: Socket }[],
    flows: () => rig.store.after().map(({ flow }) => flow),
    /** Waits until there are `count` flows and all are complete. */
    settled: (count = 1) =>
      eventually(() => {
        if (rig.flows().length !== count || !rig.flows().every(isComplete)) throw new Error('Flows are still open.');
        return rig.flows();
      }),
    async site<T extends Server>(host: string, server: T) {
      ports.set(host, await listenOnLoopback(server));
      server.on('connection', owned);
      cleanups.push(() => server.close());
      return server;
    },
    async dial(target, credentials) {
      const dial = { ...target, ...credentials };
      rig.dials.push(dial);
      if (!ports.has(target.host)) throw new SocksReplyError(target.host.endsWith('.onion') ? 0xf4 : 4, target.host);
      dial.socket = owned(connect(ports.get(target.host), LOOPBACK));
      await once(dial.socket, 'connect');
      return dial.socket;
    },
    async open(host: string, port = 80, credentials = { username: `${host}:0`, password: 'p' }) {
      const endpoint = { host: LOOPBACK, port: rig.proxy.port };
      return owned(await dialThroughTor(endpoint, { host, port }, credentials, AbortSignal.timeout(20_000)));
    },
    async openTls(host: string, ALPNProtocols = ['h2', 'http/1.1'], authority = rig.proxy.authority) {
      const socket = await rig.open(host, 443);
      const secure = owned(tls.connect({ socket, servername: host, ALPNProtocols, ca: pemOf(authority) }));
      await once(secure, 'secureConnect');
      return secure;
    },
    async openHttp2(host: string) {
      const socket = await rig.openTls(host);
      return connectHttp2(`https://${host}`, { createConnection: () => socket }).on('error', () => undefined);
    },
  };

  beforeEach(async () => {
    // NODE_EXTRA_CA_CERTS is read only when a process starts.
    vi.spyOn(tls, 'createSecureContext').mockImplementation((options) =>
      createSecureContext({ ...options, ca: options.ca ?? pemOf(sitesAuthority) }),
    );
    rig.store = new FlowStore();
    rig.dials = [];
    rig.proxy = await InterceptProxy.start(rig.dial, () => rig.store);
  });
  afterEach(() => {
    rig.proxy.close();
    for (const cleanup of cleanups) cleanup();
    cleanups = [];
    ports.clear();
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  return rig;
}

/** Everything that a socket has received so far, a character for each byte. */
export function collect(socket: Socket) {
  const received = { text: '' };
  socket.on('data', (chunk) => (received.text += chunk.toString('latin1')));
  return received;
}

export const closed = (emitter) => new Promise((resolve) => emitter.once('close', resolve));
