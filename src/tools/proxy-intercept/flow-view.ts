import { type Flow, isComplete, type Message, type SocketLog, urlOf } from '../../intercept/flows/flow.js';
import { readableHeaders, wireToText } from '../../intercept/flows/headers.js';
import type { StoredFlow } from '../../intercept/flows/store.js';
import type { Mask } from '../../policy/redactor.js';
import { type BodyView, type BodyWindow, viewBody } from './body-view.js';

/** What the keys around one WebSocket message or body cost. */
const FRAME_CHARS = 150;
/** However long the headers are, paging must advance. */
const LEAST_ROOM = 400;

type Json = Record<string, unknown>;

/** A flow without its bodies. */
export function summarize({
  flow,
  since,
}: StoredFlow): Json & Record<'request' | 'response' | 'websocket', Json | null | undefined> {
  const { request, response, error, websocket, server } = flow;
  return {
    id: flow.id,
    since,
    complete: isComplete(flow),
    source: flow.source,
    site: flow.site,
    request: request
      ? {
          method: request.method,
          url: wireToText(urlOf(request)),
          scheme: request.scheme,
          host: request.host,
          port: request.port,
          path: wireToText(request.path),
          ...summarizeMessage(request),
          request_body_truncated: request.body.size > 0,
        }
      : null,
    response: response
      ? {
          status_code: response.status,
          reason: wireToText(response.reason),
          ...summarizeMessage(response),
          content_length: response.body.size,
          response_body_truncated: response.body.size > 0,
        }
      : null,
    websocket: websocket && {
      message_count: websocket.dropped + websocket.messages.length,
      messages_dropped: websocket.dropped,
      close_code: websocket.close?.code,
      close_reason: websocket.close?.reason,
      closed_by_client: websocket.close?.byClient,
    },
    error: error ? { msg: error.message, code: error.code, timestamp: error.at } : null,
    server_address: [server.host, server.port],
    tls_failed: flow.tlsFailure,
  };
}

function summarizeMessage({ httpVersion, headers, trailers, startedAt, endedAt, body }: Message): Json {
  return {
    http_version: httpVersion,
    headers: readableHeaders(headers),
    trailers: trailers && readableHeaders(trailers),
    timestamp_start: startedAt,
    timestamp_end: endedAt ?? null,
    bytes_not_kept: body.missing || undefined,
  };
}

/** A flow with its bodies. `offset` and `nextOffset` are in the response body, or in a WebSocket's messages. */
export function viewFlow(stored: StoredFlow, mask: Mask, window: BodyWindow): { view: Json; nextOffset?: number } {
  const { request, response, websocket }: Flow = stored.flow;
  const view = summarize(stored);
  let room = Math.max(window.room - window.budget.sizeOf(mask(JSON.stringify(view))) - 2 * FRAME_CHARS, LEAST_ROOM);
  let nextOffset: number | undefined;
  if (request) {
    // The request's body is shown only on the first page, and later pages are for the rest of the response.
    const share = window.offset > 0 ? 0 : response?.body.size ? room / 2 : room;
    const shown = viewBody(request, mask, { ...window, offset: 0, room: Math.floor(share) });
    view.request = { ...view.request, ...bodyKeys('request', request, shown) };
    room -= window.budget.jsonSizeOf(shown.body);
  }
  if (response) {
    const shown = viewBody(response, mask, { ...window, room: Math.max(room, LEAST_ROOM) });
    view.response = { ...view.response, ...bodyKeys('response', response, shown) };
    nextOffset = shown.nextOffset;
  }
  if (websocket) {
    const messages = viewMessages(websocket, mask, { ...window, room });
    const end = Math.max(window.offset, websocket.dropped) + messages.length;
    view.websocket = { ...view.websocket, messages };
    if (end < websocket.dropped + websocket.messages.length) nextOffset = end;
  }
  return { view, nextOffset };
}

function bodyKeys(side: string, message: Message, { body, nextOffset, problem }: BodyView): Json {
  const cut = nextOffset !== undefined || message.body.truncated;
  const inexact = message.inexact ? 'The file does not hold the exact bytes that were sent.' : undefined;
  return { body, body_note: problem ?? inexact, [`${side}_body_truncated`]: cut || undefined };
}

function viewMessages({ messages, dropped }: SocketLog, mask: Mask, window: BodyWindow): Json[] {
  const { offset, room, budget } = window;
  const first = Math.max(offset, dropped);
  const views: Json[] = [];
  let used = 0;
  for (const { fromClient, binary, body, at } of messages.slice(first - dropped)) {
    const shown = viewBody({ headers: [], body }, mask, { ...window, offset: 0, room: room - FRAME_CHARS });
    const view = {
      index: first + views.length,
      from_client: fromClient,
      type: binary ? 'binary' : 'text',
      timestamp: at,
      size: body.size,
      body: shown.body ?? '',
      body_truncated: shown.nextOffset !== undefined || body.truncated || undefined,
    };
    used += budget.jsonSizeOf(view) + 1;
    if (used > room && views.length > 0) break;
    views.push(view);
  }
  return views;
}
