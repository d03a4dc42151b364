import { headersFitting } from '../flows/decode.js';
import type { HttpFlow, Message, SocketLog } from '../flows/flow.js';
import type { Header } from '../flows/headers.js';
import { extrasOf } from './extras.js';
import { encode, type Value } from './tnetstring.js';

/** This is the format of mitmproxy 8.1. Later releases convert older formats, and no release reads a newer one. */
const FORMAT_VERSION = 17;

type State = Record<string, Value>;

/** A file is these records, one after another. mitmproxy rejects one with a key too many or too few. */
export function mitmproxyRecord(flow: HttpFlow): Buffer {
  const { request, response, error, websocket, server } = flow;
  const extras = extrasOf(flow);
  const tls = request.scheme === 'https';
  const connection: State = {
    state: 0,
    error: null,
    tls,
    tls_established: tls,
    tls_version: null,
    sni: tls ? request.host : null,
    alpn: null,
    alpn_offers: [],
    cipher_name: null,
    cipher_list: [],
    certificate_list: [],
    timestamp_start: request.startedAt,
    timestamp_tls_setup: tls ? request.startedAt : null,
    timestamp_end: null,
  };
  return encode({
    version: FORMAT_VERSION,
    type: 'http',
    id: flow.id,
    timestamp_created: request.startedAt,
    intercepted: false,
    is_replay: flow.source === 'replay' ? 'request' : null,
    marked: '',
    comment: extras.request_missing + extras.response_missing > 0 ? 'Only the start of a body was kept.' : '',
    metadata: { torbrowser_mcp: extras },
    client_conn: {
      ...connection,
      id: `${flow.id}-client`,
      address: ['127.0.0.1', 0],
      sockname: ['127.0.0.1', 0],
      mitmcert: null,
      tls_extensions: [],
    },
    server_conn: {
      ...connection,
      id: `${flow.id}-server`,
      address: [server.host, server.port],
      ip_address: null,
      source_address: null,
      timestamp_tcp_setup: null,
      via: null,
      via2: null,
    },
    request: {
      ...messageState(request),
      method: wire(request.method),
      scheme: wire(request.scheme),
      host: request.host,
      port: request.port,
      authority: wire(request.authority ?? ''),
      path: wire(request.path),
    },
    response: response
      ? { ...messageState(response), status_code: response.status, reason: wire(response.reason) }
      : null,
    error: error ? { msg: error.message, timestamp: error.at } : null,
    websocket: websocket ? socketState(websocket) : null,
  });
}

function wire(text: string): Buffer {
  return Buffer.from(text, 'latin1');
}

function messageState(message: Message): State {
  const fields = (headers: Header[]): Value => headers.map((header) => header.map(wire));
  return {
    http_version: wire(message.httpVersion),
    headers: fields(headersFitting(message)),
    content: message.body.bytes,
    trailers: message.trailers ? fields(message.trailers) : null,
    timestamp_start: message.startedAt,
    timestamp_end: message.endedAt ?? null,
  };
}

function socketState({ messages, close, endedAt }: SocketLog): State {
  return {
    // Opcode, direction, content, time, dropped, injected.
    messages: messages.map(({ binary, fromClient, body, at }) => [
      binary ? 2 : 1,
      fromClient,
      body.bytes,
      at,
      false,
      false,
    ]),
    closed_by_client: close?.byClient ?? null,
    close_code: close?.code ?? null,
    close_reason: close?.reason ?? null,
    timestamp_end: endedAt ?? null,
  };
}
