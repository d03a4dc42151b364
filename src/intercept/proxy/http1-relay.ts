import { createServer, type IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Origin, RequestHead, ResponseHead } from '../flows/flow.js';
import { type Header, isSendable, pairUp, valuesOf, without } from '../flows/headers.js';
import type { Recording } from '../flows/recording.js';
import { cancelledByBrowser, exchange } from './exchange.js';
import { MAX_HEAD_BYTES, type SiteResponse, type Upstream } from './upstream.js';
import { relayWebSocket } from './websocket.js';

/** Serves one browser connection from `upstream`. The server made here never listens. */
export function relayHttp1(
  browser: Socket,
  origin: Origin,
  upstream: Upstream,
  record: (head: RequestHead) => Recording,
): void {
  const relay = (request: IncomingMessage, response: ServerResponse): void => {
    const recording = record({
      ...origin,
      method: request.method ?? '',
      path: request.url ?? '',
      httpVersion: `HTTP/${request.httpVersion}`,
      headers: pairUp(request.rawHeaders),
    });
    const unwanted = new AbortController();
    response.once('close', () => {
      if (!response.writableEnded) unwanted.abort(cancelledByBrowser());
    });
    const hasBody = 'content-length' in request.headers || 'transfer-encoding' in request.headers;
    const deliver = (answer: SiteResponse): void => {
      if (answer.upgraded) {
        answer.body.resume();
        response.detachSocket(browser);
        browser.write(upgradeHead(answer.head), 'latin1');
        relayWebSocket(browser, answer.upgraded, recording);
      } else respond(response, answer);
    };
    // Hanging up without ending the response is what shows the browser that it was cut.
    exchange(recording, upstream, hasBody ? request : undefined, { signal: unwanted.signal, deliver }).catch(() =>
      browser.destroySoon(),
    );
  };

  const server = createServer({ maxHeaderSize: MAX_HEAD_BYTES, requireHostHeader: false, keepAliveTimeout: 0 }, relay);
  server.maxHeadersCount = 0;
  // Node would answer a bad request with a 400 of its own, which would pass for the site's.
  server.on('clientError', () => browser.destroy());
  server.on('upgrade', (request: IncomingMessage, _socket, early: Buffer) => {
    browser.unshift(early);
    // The site may refuse the upgrade, and the browser must then get that answer as it is.
    const response = new ServerResponse(request);
    response.assignSocket(browser);
    response.once('finish', () => browser.destroySoon());
    relay(request, response);
  });
  server.emit('connection', browser);
  browser.resume();
}

function respond(response: ServerResponse, { head, body, trailers }: SiteResponse): void {
  // Node would add Date and Connection headers where the site sent none.
  response.sendDate = false;
  response.removeHeader('connection');
  response.writeHead(head.status, head.reason.replace(/[^\t -~\x80-\xff]/g, ''), sendable(head.headers).flat());
  // `flushHeaders` would send the head as UTF-8, and so change every byte above 127.
  response.write(Buffer.alloc(0));
  body.pipe(response, { end: false });
  body.once('end', () => {
    response.addTrailers(sendable(trailers()));
    response.end();
  });
}

/** Leaves out what Node would throw on, and a browser would skip. */
function sendable(all: Header[]): Header[] {
  const headers = all.filter(isSendable);
  // Node garbles a non-ASCII Content-Disposition that follows Content-Length, so the length is moved to the end.
  if (!/[\x80-\xff]/.test(valuesOf(headers, 'content-disposition').join())) return headers;
  const lengths = valuesOf(headers, 'content-length').map((length): Header => ['Content-Length', length]);
  return [...without(headers, ['content-length']), ...lengths];
}

function upgradeHead({ httpVersion, status, reason, headers }: ResponseHead): string {
  const lines = [`${httpVersion} ${status} ${reason}`, ...headers.map(([name, value]) => `${name}: ${value}`)];
  return `${lines.join('\r\n')}\r\n\r\n`;
}
