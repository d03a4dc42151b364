import { type ClientHttp2Session, connect, constants } from 'node:http2';
import type { Duplex, Readable } from 'node:stream';
import { authorityOf, type Origin, type RequestHead } from '../flows/flow.js';
import { type Header, pairUp, withoutPseudoHeaders } from '../flows/headers.js';
import { bodyOf, headerObject, HTTP2, SESSION_OPTIONS, StreamReset, widenWindow } from './http2-parts.js';
import { type SiteResponse, upload, type Upstream } from './upstream.js';

export class Http2Upstream implements Upstream {
  /** Resolves when the site takes no more requests on this connection. */
  readonly retired: Promise<void>;
  readonly #session: ClientHttp2Session;

  constructor(socket: Duplex, origin: Origin) {
    const session = connect(`https://${authorityOf(origin)}`, { ...SESSION_OPTIONS, createConnection: () => socket });
    this.#session = session;
    session.once('connect', () => widenWindow(session));
    this.retired = new Promise((resolve) => {
      for (const event of ['goaway', 'close', 'error']) session.on(event, () => resolve());
    });
  }

  send(head: RequestHead, body: Readable | undefined, signal: AbortSignal): Promise<SiteResponse> {
    return new Promise((resolve, reject) => {
      if (this.#session.closed || this.#session.destroyed) throw new StreamReset(constants.NGHTTP2_REFUSED_STREAM);
      const pseudoHeaders: Header[] = [
        [':method', head.method],
        [':path', head.path],
        [':authority', head.authority ?? authorityOf(head)],
        [':scheme', head.scheme],
      ];
      const stream = this.#session.request(headerObject([...pseudoHeaders, ...head.headers]), {
        endStream: !body,
        signal,
      });
      const responseBody = bodyOf(stream);
      let trailers: Header[] = [];
      stream.on('error', (error: Error) => reject(stream.rstCode ? new StreamReset(stream.rstCode) : error));
      stream.once('close', () => reject(new StreamReset(stream.rstCode)));
      stream.once('trailers', (_fields, _flags, raw: string[] = []) => (trailers = pairUp(raw)));
      stream.once('response', (fields, _flags, raw: string[] = []) => {
        const status = fields[':status'] ?? 0;
        resolve({
          head: { status, reason: '', httpVersion: HTTP2, headers: withoutPseudoHeaders(pairUp(raw)) },
          body: responseBody,
          trailers: () => trailers,
        });
      });
      if (body) upload(body, stream);
    });
  }
}
