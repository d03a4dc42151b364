import { randomBytes } from 'node:crypto';
import type { RequestListener } from 'node:http';
import { createServer } from 'node:https';
import type { Socket } from 'node:net';
import type { Lifetime } from '../lifetime.js';
import type { LabManifest, SlowUrls } from '../manifest.js';
import { issueCertificate, loadCa } from '../sites/certificates.js';
import { originOf, publishSite } from '../sites/hosts.js';

const HALF_A_PAGE = `<!doctype html><title>Half a page</title><h1>Half a page</h1><p>${'More is to come. '.repeat(80)}`;

export async function startFailingSites(
  { folder, sitePorts }: LabManifest,
  lifetime: Lifetime,
): Promise<Pick<SlowUrls, 'stalls' | 'stallsHalfway' | 'resets'>> {
  const serve = async (
    name: string,
    listener: RequestListener,
    onConnection?: (socket: Socket) => void,
  ): Promise<string> => {
    // Several of each can be on one lab.
    const host = `${name}-${randomBytes(3).toString('hex')}.test`;
    const server = createServer(await issueCertificate(loadCa(folder), host), listener);
    if (onConnection) server.prependListener('connection', onConnection);
    lifetime.onStop(await publishSite(folder, 'https', host, server));
    return `${originOf('https', host, sitePorts)}/`;
  };
  // Only the TCP socket under a TLS one can be reset.
  const connections = new Map<number | undefined, Socket>();
  const remember = (socket: Socket): void => {
    const port = socket.remotePort;
    connections.set(
      port,
      socket.once('close', () => connections.delete(port)),
    );
  };
  return {
    stalls: await serve('stalls', () => undefined),
    stallsHalfway: await serve('halfway', (_request, response) => {
      response.writeHead(200, { 'Content-Type': 'text/html; charset=utf-8' }).write(HALF_A_PAGE);
    }),
    resets: await serve('resets', ({ socket }) => connections.get(socket.remotePort)?.resetAndDestroy(), remember),
  };
}
