import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { useSite } from '../../harness/browsing.js';
import type { Handler, Pages, SiteOptions } from '../../harness/sites.js';

export const SIZE = 400_000;
export const [FIRST, SECOND] = [randomBytes(SIZE), randomBytes(SIZE)];
export const sumOf = (bytes: Buffer | string) => createHash('sha256').update(bytes).digest('hex');

export interface Conduct {
  body?: Buffer;
  /** One that is null is left out. */
  headers?: Record<string, string | number | null>;
  status?: number;
  /** The first byte to send, given the one that was asked for. */
  from?: (asked: number) => number;
  /** The most bytes that it announces. */
  slice?: number;
  /** It sends this many bytes, and then breaks the connection, or with `hang` goes silent. */
  cut?: number;
  hang?: boolean;
}

/** Answers as a file server does, except where the conduct says otherwise. */
export function serving({ body = FIRST, headers, status, from = (asked) => asked, slice, cut, hang }: Conduct = {}) {
  const handler = (request, response) => {
    const start = from(Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? '')?.[1] ?? 0));
    const part = body.subarray(start, start + (slice ?? body.length));
    const isPart = part.length < body.length;
    const all = {
      'Content-Type': 'application/octet-stream',
      'Content-Length': part.length,
      'Content-Range': isPart ? `bytes ${start}-${start + part.length - 1}/${body.length}` : null,
      ETag: `"${sumOf(body).slice(0, 8)}"`,
      ...headers,
    };
    response.writeHead(
      status ?? (isPart ? 206 : 200),
      Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null)),
    );
    response.on('close', () => (handler.closed = true));
    if (cut === undefined) response.end(part);
    else response.write(part.subarray(0, cut), () => hang || request.socket.end());
  };
  handler.closed = false;
  return handler;
}

/** A site whose files answer each request with the next of their handlers, and from then on with the last. */
export function useFileSite(pages: Pages = {}, options?: SiteOptions) {
  const files = new Map<string, Handler[]>();
  const site = useSite((request, response) => {
    const page = pages[request.url];
    if (typeof page === 'string') return response.writeHead(200, { 'Content-Type': 'text/html' }).end(page);
    const handlers = files.get(request.url) ?? [page ?? (() => response.writeHead(404).end())];
    (handlers.length > 1 ? handlers.shift() : handlers[0])(request, response);
  }, options);
  return {
    site,
    offer(name: string, ...answers: (Conduct | Handler)[]): string {
      const handlers = answers.map((answer) => (typeof answer === 'function' ? answer : serving(answer)));
      files.set(`/${name}`, handlers.length > 0 ? handlers : [serving()]);
      return site.url(name);
    },
    requestsFor: (url: string) => site.requests.filter((request) => site.url(request.url) === url),
  };
}

/** Every file below a folder. */
export function filesBelow(folder: string): string[] {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  return entries.filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}
