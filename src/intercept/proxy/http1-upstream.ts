import { type IncomingMessage, request as httpRequest } from 'node:http';
import type { Socket } from 'node:net';
import { Readable } from 'node:stream';
import type { RequestHead, ResponseHead } from '../flows/flow.js';
import { pairUp } from '../flows/headers.js';
import { SiteLink } from './site-link.js';
import { MAX_HEAD_BYTES, type SiteResponse, upload, type Upstream } from './upstream.js';

export class Http1Upstream implements Upstream {
  #link: SiteLink;

  /** `reconnect` is for when the site closes its connection while the browser's stays open. */
  constructor(
    socket: Socket,
    private readonly reconnect?: () => Promise<Socket>,
  ) {
    this.#link = new SiteLink(socket);
  }

  async send(head: RequestHead, body: Readable | undefined, signal: AbortSignal): Promise<SiteResponse> {
    const link = await this.#claimLink(head.httpVersion);
    return new Promise((resolve, reject) => {
      const request = httpRequest({
        // With `createConnection` and no agent, Node neither opens nor pools a connection of its own.
        createConnection: () => link,
        method: head.method,
        path: head.path,
        headers: head.headers.flat(),
        maxHeaderSize: MAX_HEAD_BYTES,
        // Browsers accept sloppy responses. Each is framed anew on its way to the browser, which rules out response
        // splitting.
        insecureHTTPParser: true,
        signal,
      });
      request.maxHeadersCount = 0;
      // With no agent, Node would otherwise close the link after each response.
      request.shouldKeepAlive = true;
      request.on('error', reject);
      request.once('close', () => reject(new Error('closed without a response')));
      request.once('response', (response) => {
        resolve({ head: headOf(response), body: response, trailers: () => pairUp(response.rawTrailers) });
      });
      request.once('upgrade', (response, socket, early) => {
        socket.unshift(early);
        resolve({ head: headOf(response), body: Readable.from([]), trailers: () => [], upgraded: socket });
      });
      if (body) upload(body, request);
      else request.end();
    });
  }

  async #claimLink(httpVersion: string): Promise<SiteLink> {
    if (this.#link.claim(httpVersion)) return this.#link;
    if (this.reconnect) this.#link = new SiteLink(await this.reconnect());
    if (this.#link.claim(httpVersion)) return this.#link;
    throw new Error('closed before the request was sent');
  }
}

function headOf(response: IncomingMessage): ResponseHead {
  return {
    status: response.statusCode ?? 0,
    reason: response.statusMessage ?? '',
    httpVersion: `HTTP/${response.httpVersion}`,
    headers: pairUp(response.rawHeaders),
  };
}
