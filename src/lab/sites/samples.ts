import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';
import { text } from 'node:stream/consumers';
import type { Lifetime } from '../lifetime.js';
import type { LabUrls, Scheme } from '../manifest.js';
import { EXITS, REFUSED_HOST } from '../network/topology.js';
import { type Credentials, issueCertificate } from './certificates.js';
import { originOf, publishSite } from './hosts.js';
import { checkPage, GUESTBOOK, LIBRARY, NEWS, NOT_FOUND, type Page, render, searchPage, signedPage } from './pages.js';

type Reply = Page | { json: object };
type Routes = Record<string, (request: IncomingMessage) => Reply | Promise<Reply>>;

export interface SampleSetup {
  folder: string;
  ca: Credentials;
  onionHost: string;
  sitePorts: Record<Scheme, number>;
  lifetime: Lifetime;
}

export async function startSampleSites({ folder, ca, onionHost, sitePorts, lifetime }: SampleSetup): Promise<LabUrls> {
  const home = (host: string): string => `${originOf('https', host, sitePorts)}/`;
  const urls: LabUrls = {
    onion: `http://${onionHost}/`,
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
  const guestbook: Routes = {
    '/': () => GUESTBOOK,
    '/search': ({ url = '/' }) => searchPage(new URL(url, urls.onion).searchParams.get('q') ?? ''),
    '/sign': async (request) => signedPage(new URLSearchParams(await text(request))),
  };
  await serve('http', onionHost, guestbook);
  await serve('https', onionHost, guestbook);
  await serve('https', 'gazette.test', { '/': () => NEWS });
  await serve('https', 'library.test', { '/': () => LIBRARY });
  await serve('https', 'check.test', {
    '/': (request) => checkPage(visitor(request).IP, visitor(request).IsTor),
    '/api/ip': (request) => ({ json: visitor(request) }),
  });
  return urls;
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
  response.setHeader('Content-Type', 'json' in reply ? 'application/json' : 'text/html; charset=utf-8');
  response.end('json' in reply ? JSON.stringify(reply.json) : render(reply, urls));
}
