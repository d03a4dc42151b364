import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { codeOf } from '../../common/errors.js';
import { freePort, LOOPBACK } from '../../support/listen.js';
import type { Lifetime } from '../lifetime.js';
import type { Scheme } from '../manifest.js';
import { EXITS, ONION_ADDRESS } from '../network/topology.js';
import { backendPort } from './hosts.js';
import { beginsTls, requestedHost } from './requested-host.js';

const ADDRESSES = [ONION_ADDRESS, ...EXITS.map(({ address }) => address)];
const MAX_START_BYTES = 1 << 20;
const SOCKET_OPTIONS = { allowHalfOpen: true, noDelay: true };

/** Opens the one port of a scheme that tor connects to, and passes each connection, unread, to its host's site. */
export async function startFront(labFolder: string, scheme: Scheme, lifetime: Lifetime): Promise<number> {
  for (;;) {
    const port = await freePort(ONION_ADDRESS);
    const servers: Server[] = [];
    const close = (): void => servers.forEach((server) => server.close());
    try {
      for (const address of ADDRESSES) {
        const server = createServer(SOCKET_OPTIONS, (client) => route(client, labFolder, scheme));
        servers.push(server);
        await once(server.listen(port, address), 'listening');
      }
      lifetime.onStop(close);
      return port;
    } catch (error) {
      close();
      if (codeOf(error) !== 'EADDRINUSE') throw error;
    }
  }
}

function route(client: Socket, labFolder: string, portScheme: Scheme): void {
  let start = Buffer.alloc(0);
  const giveUp = (): void => void client.destroy();
  const inspect = (chunk: Buffer): void => {
    start = Buffer.concat([start, chunk]);
    // HTTPS-Only keeps a port that is not 80 when it upgrades a request, so the HTTP port stands for 443 as well.
    const scheme = beginsTls(start) ? 'https' : portScheme;
    const host = requestedHost(scheme, start);
    if (host === undefined && start.length < MAX_START_BYTES) return;
    client.pause().off('data', inspect).off('end', giveUp).unshift(start);
    const port = backendPort(labFolder, scheme, host ?? '');
    if (port === undefined) return void client.resetAndDestroy();
    // Dialling from the address that was dialled shows the site which exit the request came through.
    const backend = connect({ ...SOCKET_OPTIONS, host: LOOPBACK, port, localAddress: client.localAddress });
    forward(client, backend);
    forward(backend, client);
  };
  client.on('data', inspect).on('end', giveUp).on('error', giveUp);
}

function forward(from: Socket, to: Socket): void {
  from.pipe(to);
  from.on('error', () => {
    if (to.destroyed) return;
    if (to.connecting || to.writableEnded) to.destroy();
    // The empty write completes after those before it, so the reset does not overtake them.
    else to.write('', () => to.destroyed || to.resetAndDestroy());
  });
}
