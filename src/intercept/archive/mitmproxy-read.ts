import * as z from 'zod';
import { Body } from '../flows/body.js';
import type { HttpFlow, Message, SocketLog } from '../flows/flow.js';
import { type Archive, type Extras, extrasSchema, FOREIGN_ERROR, NO_EXTRAS, parseAs, timeSchema } from './extras.js';
import { decodeAll } from './tnetstring.js';

const bytes = z.instanceof(Buffer);
const wire = z.union([z.string(), bytes.transform((value) => value.toString('latin1'))]);
const fields = z.array(z.tuple([wire, wire]));
const port = z.int().min(0).max(65_535);

const messageSchema = z.object({
  http_version: wire,
  headers: fields,
  content: bytes.nullable(),
  trailers: fields.nullish(),
  timestamp_start: timeSchema,
  timestamp_end: timeSchema.nullable(),
});

const socketSchema = z.object({
  messages: z.array(z.tuple([z.number(), z.boolean(), bytes, timeSchema], z.unknown())),
  closed_by_client: z.boolean().nullable(),
  close_code: z.number().nullable(),
  close_reason: z.string().nullable(),
  timestamp_end: timeSchema.nullable(),
});

const kindSchema = z.object({ type: wire });

/** The part of a record that is the same in formats 17 to 21. */
const recordSchema = z.object({
  id: z.string(),
  metadata: z.object({ torbrowser_mcp: extrasSchema.default(NO_EXTRAS) }),
  server_conn: z.object({ address: z.tuple([wire, port], z.unknown()).nullable() }),
  request: messageSchema.extend({
    method: wire,
    scheme: wire.pipe(z.enum(['http', 'https'])),
    host: wire,
    port,
    authority: wire,
    path: wire,
  }),
  response: messageSchema.extend({ status_code: z.int(), reason: wire }).nullable(),
  error: z.object({ msg: z.string(), timestamp: timeSchema }).nullable(),
  websocket: socketSchema.nullish(),
});

export function readMitmproxy(file: Buffer): Archive {
  const archive: Archive = { flows: [], skipped: 0 };
  for (const record of decodeAll(file)) {
    const where = `flows.${archive.flows.length + archive.skipped}`;
    if (parseAs(kindSchema, record, where).type !== 'http') archive.skipped++;
    else archive.flows.push(flowOf(parseAs(recordSchema, record, where)));
  }
  return archive;
}

function flowOf(record: z.infer<typeof recordSchema>): HttpFlow {
  const { request, response, error, websocket } = record;
  const extras = record.metadata.torbrowser_mcp;
  const { method, scheme, host, port, path } = request;
  const [serverHost, serverPort] = record.server_conn.address ?? [host, port];
  const head = { method, scheme, host, port, path, authority: request.authority || undefined };
  return {
    id: record.id,
    source: 'file',
    site: extras.site,
    server: { host: serverHost, port: serverPort },
    request: { ...messageFrom(request, extras.request_missing), ...head },
    response: response
      ? { ...messageFrom(response, extras.response_missing), status: response.status_code, reason: response.reason }
      : undefined,
    error: error ? { code: extras.error_code ?? FOREIGN_ERROR, message: error.msg, at: error.timestamp } : undefined,
    websocket: websocket ? socketFrom(websocket, extras) : undefined,
  };
}

function messageFrom(state: z.infer<typeof messageSchema>, missing: number): Message {
  // mitmproxy saves no content, and no size, for a body that it streamed.
  const declared = Number(state.headers.find(([name]) => /^content-length$/i.test(name))?.[1]) || 1;
  return {
    httpVersion: state.http_version,
    headers: state.headers,
    trailers: state.trailers ?? undefined,
    body: state.content ? Body.of(state.content, 'wire', missing) : Body.of(Buffer.alloc(0), 'wire', declared),
    startedAt: state.timestamp_start,
    endedAt: state.timestamp_end ?? undefined,
  };
}

function socketFrom(state: z.infer<typeof socketSchema>, extras: Extras): SocketLog {
  const { close_code: code, closed_by_client: byClient, close_reason: reason } = state;
  return {
    messages: state.messages.map(([opcode, fromClient, content, at], index) => ({
      fromClient,
      binary: opcode !== 1,
      body: Body.of(content, 'wire', extras.messages_missing[index]),
      at,
    })),
    dropped: extras.messages_dropped,
    close: code === null ? undefined : { code, byClient: byClient ?? false, reason: reason ?? '' },
    endedAt: state.timestamp_end ?? undefined,
  };
}
