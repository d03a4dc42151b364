import { randomBytes } from 'node:crypto';
import {
  createServer as createHttpServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from 'node:http';
import { createSecureServer } from 'node:http2';
import { createServer as createHttpsServer } from 'node:https';
import { createCa, issueCertificate, loadCa } from '../../src/lab/sites/certificates.js';
import { originOf, publishSite } from '../../src/lab/sites/hosts.js';
import { lab } from './lab.js';

export type Handler = (request: IncomingMessage, response: ServerResponse) => unknown;
/** By path, without the query: an HTML page or a handler. */
export type Pages = Record<string, string | Handler>;

export interface SiteOptions {
  /** The default is https, also on the onion. */
  scheme?: 'https' | 'http';
  /** Serves on a subdomain of the lab's onion address. All such sites are one first party. */
  onion?: boolean;
  http2?: boolean;
  certificate?: 'valid' | 'untrusted' | 'wrong-name';
  /** The whole host name. The default is a fresh one. */
  host?: string;
}

export interface SeenRequest {
  method: string;
  url: string;
  headers: IncomingHttpHeaders;
  rawHeaders: string[];
  /** What has arrived so far, as UTF-8 and as bytes. A page is sent only once it is whole. */
  readonly body: string;
  readonly bodyBytes: Buffer;
  httpVersion: string;
  /** Counts from 1. Requests on one TCP connection share it. */
  connectionId: number;
  /** The address of the exit relay that it came through. */
  remoteAddress: string;
}

export interface Site {
  host: string;
  origin: string;
  url(path?: string): string;
  /** Every request but the browser's own for /favicon.ico. WebSocket upgrades go to `server` instead. */
  requests: SeenRequest[];
  server: Server;
  /** Serves this HTML at a fresh path and gives its URL. */
  page(html: string): string;
  close(): Promise<void>;
}

/** Serves a site from this process that is reachable through the lab's tor. */
export async function serveSite(content: Handler | Pages = {}, options: SiteOptions = {}): Promise<Site> {
  const { scheme = 'https', host = `s${randomBytes(6).toString('hex')}.${options.onion ? lab.onionHost : 'test'}` } =
    options;
  const origin = originOf(scheme, host, lab.sitePorts);
  const pages = new Map(typeof content === 'function' ? [] : Object.entries(content));
  const requests: SeenRequest[] = [];
  const connectionIds = new Map<string, number>();
  let connections = 0;
  const peerOf = ({ remoteAddress, remotePort }: IncomingMessage['socket']) => `${remoteAddress}:${remotePort}`;

  const server = await createServer(scheme, host, options);
  // Closing an idle connection would race with the client's next request on it.
  server.keepAliveTimeout = 0;
  server.on('connection', (socket) => connectionIds.set(peerOf(socket), ++connections));
  server.on('request', (request, response) => {
    const path = request.url!.split('?')[0];
    if (path === '/favicon.ico' && !pages.has(path)) return void response.writeHead(404).end();
    requests.push(record(request, connectionIds.get(peerOf(request.socket))!));
    const page = pages.get(path) ?? (typeof content === 'function' ? content : undefined);
    if (typeof page === 'function') return void page(request, response);
    request.resume().on('end', () => {
      response.statusCode = page === undefined ? 404 : 200;
      response.setHeader('Content-Type', 'text/html; charset=utf-8');
      response.end(page ?? '<!doctype html><title>Not found</title><h1>Not found</h1>');
    });
  });
  const withdraw = await publishSite(lab.folder, scheme, host, server);

  return {
    host,
    origin,
    url: (path = '/') => origin + (path.startsWith('/') ? path : `/${path}`),
    requests,
    server,
    page(html) {
      const path = `/page-${pages.size + 1}`;
      pages.set(path, html);
      return origin + path;
    },
    close: async () => withdraw(),
  };
}

async function createServer(scheme: string, host: string, { http2, certificate }: SiteOptions): Promise<Server> {
  if (scheme === 'http') {
    if (http2) throw new Error('Browsers speak HTTP/2 only over https.');
    return createHttpServer();
  }
  const ca = certificate === 'untrusted' ? await createCa('Untrusted CA') : loadCa(lab.folder);
  const credentials = await issueCertificate(ca, certificate === 'wrong-name' ? 'another-name.test' : host);
  if (!http2) return createHttpsServer(credentials);
  return createSecureServer({ ...credentials, allowHTTP1: true }) as unknown as Server;
}

function record(request: IncomingMessage, connectionId: number): SeenRequest {
  // Copying chunks as they enter the stream leaves the handler free to read it at any time.
  const chunks: Buffer[] = [];
  const push = request.push.bind(request);
  request.push = (chunk, encoding) => {
    if (chunk) chunks.push(chunk);
    return push(chunk, encoding);
  };
  // An HTTP/2 request takes in nothing until it is first read.
  if (request.httpVersionMajor === 2) request.read(0);
  return {
    method: request.method!,
    url: request.url!,
    headers: request.headers,
    rawHeaders: request.rawHeaders,
    get body() {
      return this.bodyBytes.toString();
    },
    get bodyBytes() {
      return Buffer.concat(chunks);
    },
    httpVersion: request.httpVersion,
    connectionId,
    remoteAddress: request.socket.remoteAddress!,
  };
}
