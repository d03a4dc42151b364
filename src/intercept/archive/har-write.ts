import { packageVersion } from '../../support/files/package-files.js';
import { type Content, decode, textOf } from '../flows/decode.js';
import { authorityOf, type HttpFlow, type SocketMessage, urlOf } from '../flows/flow.js';
import { type Header, readableHeaders, valuesOf, wireToText } from '../flows/headers.js';
import { extrasOf } from './extras.js';

/** HAR 1.2, a piece for each entry, since the whole can be longer than a string may be. */
export function* harPieces(flows: Iterable<HttpFlow>): Generator<string> {
  const creator = JSON.stringify({ name: 'torbrowser-mcp', version: packageVersion });
  yield `{"log":{"version":"1.2","creator":${creator},"entries":[`;
  let separator = '\n';
  for (const flow of flows) {
    yield separator + JSON.stringify(entryOf(flow));
    separator = ',\n';
  }
  yield '\n]}}\n';
}

// Names that start with an underscore are HAR's custom fields. `_error` and `_webSocketMessages` are as in Chromium.
function entryOf(flow: HttpFlow): object {
  const { request, response, error, websocket } = flow;
  const sent = request.endedAt ?? request.startedAt;
  const answered = response?.startedAt ?? error?.at ?? sent;
  const milliseconds = (from: number, to: number): number => Math.max(0, Math.round((to - from) * 1000));
  const timings = {
    send: milliseconds(request.startedAt, sent),
    wait: milliseconds(sent, answered),
    receive: milliseconds(answered, response?.endedAt ?? error?.at ?? answered),
  };
  return {
    startedDateTime: new Date(Math.round(request.startedAt * 1000)).toISOString(),
    time: timings.send + timings.wait + timings.receive,
    request: requestOf(flow),
    response: responseOf(flow),
    cache: {},
    timings,
    _id: flow.id,
    _resourceType: websocket && 'websocket',
    _webSocketMessages: websocket?.messages.map(socketMessageOf),
    _webSocketClose: websocket?.close,
    _torbrowserMcp: extrasOf(flow),
  };
}

function requestOf({ request }: HttpFlow): object {
  const { mimeType, text, encoding, _undecoded } = contentOf(request);
  const url = wireToText(urlOf(request));
  const validUrl = asUri(request.scheme, authorityOf(request), request.path);
  return {
    method: request.method,
    url: validUrl,
    httpVersion: request.httpVersion,
    cookies: cookiesOf(valuesOf(request.headers, 'cookie').flatMap((value) => value.split(';'))),
    headers: namedValues(request.headers),
    queryString: [...new URLSearchParams(/\?.*/.exec(url)?.[0])].map(([name, value]) => ({ name, value })),
    postData: request.body.size > 0 ? { mimeType, text, _encoding: encoding, _undecoded } : undefined,
    headersSize: -1,
    bodySize: request.body.size,
    _urlAsSent: url === validUrl ? undefined : url,
  };
}

function responseOf({ response, error }: HttpFlow): object {
  const headers = response?.headers ?? [];
  return {
    status: response?.status ?? 0,
    statusText: wireToText(response?.reason ?? ''),
    httpVersion: response?.httpVersion ?? '',
    cookies: cookiesOf(valuesOf(headers, 'set-cookie').map((value) => value.replace(/;.*/, ''))),
    headers: namedValues(headers),
    content: response ? contentOf(response) : { size: 0, mimeType: '' },
    redirectURL: wireToText(valuesOf(headers, 'location')[0] ?? ''),
    headersSize: -1,
    bodySize: response?.body.form === 'wire' ? response.body.size : -1,
    _trailers: response?.trailers && namedValues(response.trailers),
    _error: error?.message,
  };
}

interface HarContent {
  size: number;
  mimeType: string;
  text: string;
  encoding?: 'base64';
  _undecoded?: true;
}

/** A body is written as text only if that text's UTF-8 is the very same bytes, so that loading the file restores it. */
function contentOf({ headers, body: sent }: Content): HarContent {
  const { body, problem } = decode({ headers, body: sent });
  const text = textOf({ headers, body });
  const exact = text !== undefined && body.bytes.equals(Buffer.from(text));
  return {
    size: body.size,
    mimeType: wireToText(valuesOf(headers, 'content-type')[0] ?? ''),
    ...(exact ? { text } : { text: body.bytes.toString('base64'), encoding: 'base64' }),
    _undecoded: problem === undefined ? undefined : true,
  };
}

function socketMessageOf({ fromClient, binary, body, at }: SocketMessage): object {
  const data = body.bytes.toString(binary ? 'base64' : 'utf8');
  return { type: fromClient ? 'send' : 'receive', time: at, opcode: binary ? 2 : 1, data };
}

function namedValues(headers: Header[]): object[] {
  return readableHeaders(headers).map(([name, value]) => ({ name, value }));
}

function cookiesOf(pairs: string[]): object[] {
  return namedValues(
    pairs.map((pair) => {
      const split = pair.indexOf('=');
      return [pair.slice(0, Math.max(split, 0)).trim(), pair.slice(split + 1).trim()];
    }),
  );
}

/** Browsers send characters such as `|` and `[` as they are, but HAR's schema wants a URI by RFC 3986. */
function asUri(scheme: string, authority: string, path: string): string {
  const escape = (byte: string): string => `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`;
  return `${scheme}://${authority}${path.replace(/[^\w\-.~!$&'()*+,;=:@/?%]|%(?![\da-f]{2})/gi, escape)}`;
}
