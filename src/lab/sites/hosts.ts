// The lab's host table is a folder, so that any process can add a site: `hosts/<scheme>-<host>` holds a loopback port.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { join } from 'node:path';
import { listenOnLoopback } from '../../support/listen.js';
import type { Scheme } from '../manifest.js';

const HOST_NAME = /^[a-z0-9_.-]{1,240}$/;

/** Makes `server` the lab's site for `host`, and gives the function that withdraws and closes it. */
export async function publishSite(
  labFolder: string,
  scheme: Scheme,
  host: string,
  server: Server,
): Promise<() => void> {
  if (!HOST_NAME.test(host)) throw new Error(`"${host}" is not a host name in lower-case ASCII.`);
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const port = String(await listenOnLoopback(server));
  const file = hostFile(labFolder, scheme, host);
  mkdirSync(join(labFolder, 'hosts'), { recursive: true });
  writeFileSync(file, port);
  return () => {
    if (String(backendPort(labFolder, scheme, host)) === port) rmSync(file, { force: true });
    server.close();
    for (const socket of sockets) socket.destroy();
  };
}

export function backendPort(labFolder: string, scheme: Scheme, host: string): number | undefined {
  try {
    return (HOST_NAME.test(host) && Number(readFileSync(hostFile(labFolder, scheme, host), 'utf8'))) || undefined;
  } catch {
    return undefined;
  }
}

export function isKnownHost(labFolder: string, host: string): boolean {
  return (
    HOST_NAME.test(host) && (['http', 'https'] as const).some((scheme) => existsSync(hostFile(labFolder, scheme, host)))
  );
}

export function originOf(scheme: Scheme, host: string, sitePorts: Record<Scheme, number>): string {
  return host.endsWith('.onion') ? `${scheme}://${host}` : `${scheme}://${host}:${sitePorts[scheme]}`;
}

function hostFile(labFolder: string, scheme: Scheme, host: string): string {
  return join(labFolder, 'hosts', `${scheme}-${host}`);
}
