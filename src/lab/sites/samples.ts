import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import type { Lifetime } from '../lifetime.js';
import type { LabManifest, LabUrls, Scheme } from '../manifest.js';
import { EXITS, REFUSED_HOST } from '../network/topology.js';
import { type Credentials, issueCertificate } from './certificates.js';
import { originOf, publishSite } from './hosts.js';
import { checkPage, GUESTBOOK, LIBRARY, NEWS, NOT_FOUND, render, type Reply, searchPage, signedPage } from './pages.js';
import { openReadingRoom, READING_ROOM_PATH } from './reading-room.js';

type Routes = Record<string, (request: IncomingMessage) => Reply | Promise<Reply>>;

export interface SampleSetup {
  folder: string;
  ca: Credentials;
  onionHost: string;
  sitePorts: Record<Scheme, number>;
  lifetime: Lifetime;
}

export async function startSampleSites(setup: SampleSetup): Promise<Pick<LabManifest, 'urls' | 'pgpFingerprint'>> {
  const { folder, ca, onionHost, sitePorts, lifetime } = setup;
  const home = (host: string): string => `${originOf('https', host, sitePorts)}/`;
  const urls: LabUrls = {
    onion: `http://${onionHost}/`,
    readingRoom: `http://${onionHost}${READING_ROOM_PATH}`,
    news: home('gazette.test'),
    library: home('library.test'),
    checkUrl: home('check.test'),
    unknown: home('unknown.test'),
    refused: home(REFUSED_HOST),
  };
  const serve = async (scheme: Scheme, host: string, routes: Routes): Promise<void> => {
    const server = scheme === 'https' ? createHttpsServer(await issueCertificate(ca, host)) : createHttpServer();
    server.on('request', (request: IncomingMessage, response: ServerResponse) => {
      respond(request, response, routes, urls).catch(() => response.destroy());
    });
    lifetime.onStop(await publishSite(folder, scheme, host, server));
  };
  const readingRoom = await openReadingRoom(onionHost);
  const onion: Routes = {
    ...readingRoom.routes,
    '/': () => GUESTBOOK,
    '/search': ({ url = '/' }) => searchPage(new URL(url, urls.onion).searchParams.get('q') ?? ''),
    '/sign': async (request) => signedPage(new URLSearchParams(await text(request))),
  };
  await serve('http', onionHost, onion);
  await serve('https', onionHost, onion);
  await serve('https', 'gazette.test', { '/': () => NEWS });
  await serve('https', 'library.test', { '/': () => LIBRARY });
  await serve('https', 'check.test', {
    '/': (request) => checkPage(visitor(request).IP, visitor(request).IsTor),
    '/api/ip': (request) => ({ json: visitor(request) }),
  });
  return { urls, pgpFingerprint: readingRoom.fingerprint };
}

function visitor({ socket }: IncomingMessage): { IsTor: boolean; IP: string } {
  return { IsTor: EXITS.some(({ address }) => address === socket.remoteAddress), IP: socket.remoteAddress ?? '' };
}

async function respond(
  request: IncomingMessage,
  response: ServerResponse,
  routes: Routes,
  urls: LabUrls,
): Promise<void> {
  const route = routes[new URL(request.url ?? '/', urls.onion).pathname];
  const reply = route ? await route(request) : NOT_FOUND;
  response.statusCode = route ? 200 : 404;
  const send = (mediaType: string, body: string | Uint8Array): void =>
    void response.setHeader('Content-Type', mediaType).end(body);
  if ('json' in reply) send('application/json', JSON.stringify(reply.json));
  else if ('bytes' in reply) send(reply.mediaType, reply.bytes);
  else send('text/html; charset=utf-8', render(reply, urls));
}
