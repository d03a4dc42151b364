import { createServer } from 'node:http';
import { connect, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { listenOnLoopback } from '../../support/listen.js';
import type { Lifetime } from '../lifetime.js';

const ONE_WAY_MS = 300;
const JITTER_MS = 60;

/** Opens a proxy for tor's `HTTPSProxy` that leads only to these addresses, and holds back all that passes. */
export function startDelayProxy(addresses: readonly string[], lifetime: Lifetime): Promise<number> {
  const sockets = new Set<Socket>();
  const keep = (socket: Socket): Socket => {
    sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
  };
  const server = createServer((_request, response) => response.writeHead(405).end()).on('connection', keep);
  server.on('connect', ({ url = '' }, client: Socket) => {
    const [, host = '', port] = /^([\d.]+):(\d{1,5})$/.exec(url) ?? [];
    if (!addresses.includes(host) || Number(port) > 65535) return void client.end('HTTP/1.0 403 Forbidden\r\n\r\n');
    const relay = keep(connect({ host, port: Number(port), noDelay: true }));
    const [outward, back] = [slowLane(), slowLane()];
    relay.on('connect', () => outward(() => back(() => client.write('HTTP/1.0 200 OK\r\n\r\n'))));
    forward(client, relay, outward);
    forward(relay, client, back);
  });
  lifetime.onStop(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return listenOnLoopback(server);
}

type Lane = (arrive: () => unknown) => void;

/** Runs each action one journey later, in the order given. */
function slowLane(): Lane {
  let last: Promise<unknown> = Promise.resolve();
  return (arrive) => {
    const journey = delay(ONE_WAY_MS + JITTER_MS * (2 * Math.random() - 1));
    last = Promise.all([last, journey]).then(arrive);
  };
}

/** tor's own flow control bounds what is on its way. */
function forward(from: Socket, to: Socket, lane: Lane): void {
  from.on('data', (chunk) => lane(() => to.write(chunk)));
  for (const ending of ['end', 'close']) from.on(ending, () => lane(() => to.end()));
}
