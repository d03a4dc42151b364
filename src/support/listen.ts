import { once } from 'node:events';
import { type AddressInfo, createServer, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Listens on a free port of a loopback address and returns that port. */
export async function listenOnLoopback(server: Server, host = LOOPBACK): Promise<number> {
  await once(server.listen(0, host), 'listening');
  return (server.address() as AddressInfo).port;
}

/** Finds a free port for a program that cannot pick one itself. Another process may still take the port first. */
export async function freePort(host = LOOPBACK): Promise<number> {
  const server = createServer();
  const port = await listenOnLoopback(server, host);
  await once(server.close(), 'close');
  return port;
}
