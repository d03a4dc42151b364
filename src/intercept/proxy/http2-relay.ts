import { constants, createServer, type ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { asError } from '../../common/errors.js';
import type { Origin, RequestHead } from '../flows/flow.js';
import { pairUp, withoutPseudoHeaders } from '../flows/headers.js';
import type { Recording } from '../flows/recording.js';
import { cancelledByBrowser, exchange } from './exchange.js';
import { bodyOf, headerObject, HTTP2, SESSION_OPTIONS, StreamReset, widenWindow } from './http2-parts.js';
import type { Http2Upstream } from './http2-upstream.js';
import type { SiteResponse } from './upstream.js';

/** The resets on which a browser tries the request again by itself. */
const RETRY_CODES: number[] = [constants.NGHTTP2_REFUSED_STREAM, constants.NGHTTP2_HTTP_1_1_REQUIRED];

/** Serves one browser connection from `upstream`. WebSocket over HTTP/2 is not offered, so browsers use HTTP/1.1. */
export function relayHttp2(
  browser: Socket,
  origin: Origin,
  upstream: Http2Upstream,
  record: (head: RequestHead) => Recording,
): void {
  const server = createServer(SESSION_OPTIONS);
  server.once('session', (session) => {
    widenWindow(session);
    void upstream.retired.then(() => session.close());
  });
  server.on('stream', (stream, fields, _flags, raw: string[] = []) => {
    const recording = record({
      ...origin,
      method: fields[':method'] ?? '',
      path: fields[':path'] ?? '',
      authority: fields[':authority'],
      httpVersion: HTTP2,
      headers: withoutPseudoHeaders(pairUp(raw)),
    });
    const unwanted = new AbortController();
    const giveUp = (): void => {
      if (recording.flow.response?.endedAt === undefined) unwanted.abort(cancelledByBrowser());
    };
    stream.on('error', giveUp).once('aborted', giveUp);
    const body = stream.endAfterHeaders ? undefined : bodyOf(stream);
    const deliver = (answer: SiteResponse): void => respond(stream, answer);
    exchange(recording, upstream, body, { signal: unwanted.signal, deliver }).catch((error: unknown) => {
      const retry = error instanceof StreamReset && RETRY_CODES.includes(error.rstCode) && !stream.headersSent;
      // Once the headers are sent, `close` would first end the body as if it were whole.
      if (retry) stream.close(error.rstCode);
      else stream.destroy(asError(error));
    });
  });
  server.emit('connection', browser);
}

function respond(stream: ServerHttp2Stream, { head, body, trailers }: SiteResponse): void {
  const options = { waitForTrailers: true, sendDate: false };
  stream.respond({ ':status': head.status, ...headerObject(head.headers) }, options);
  stream.once('wantTrailers', () => {
    try {
      stream.sendTrailers(headerObject(trailers()));
    } catch (error) {
      stream.destroy(asError(error));
    }
  });
  // Node has already ended the stream of a response that can have no body.
  if (stream.writableEnded) body.resume();
  else body.pipe(stream);
}
