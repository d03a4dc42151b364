import * as z from 'zod';
import { Body } from '../flows/body.js';
import type { HttpFlow, Message, SocketLog } from '../flows/flow.js';
import { withoutPseudoHeaders } from '../flows/headers.js';
import {
  type ArchiveReader,
  type Extras,
  extrasSchema,
  FOREIGN_ERROR,
  NO_EXTRAS,
  parseAs,
  type TakeFlow,
  timeSchema,
} from './extras.js';
import { decodeAll, sizeOfValue, type Value } from './tnetstring.js';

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

const versionSchema = z.object({ version: z.union([z.number(), z.array(z.number())]) });
const FORMATS = { oldest: 4, newest: 21 };

/** The part of a record that is the same in all those formats. */
const recordSchema = z.object({
  id: z.string(),
  metadata: z.object({ torbrowser_mcp: extrasSchema.default(NO_EXTRAS) }),
  server_conn: z.object({ address: z.tuple([wire, port], z.unknown()).nullable() }),
  request: messageSchema.extend({
    method: wire,
    scheme: wire.pipe(z.enum(['http', 'https'])),
    host: wire,
    port,
    authority: wire.optional(),
    path: wire,
  }),
  response: messageSchema.extend({ status_code: z.int(), reason: wire }).nullable(),
  error: z.object({ msg: z.string(), timestamp: timeSchema }).nullable(),
  websocket: socketSchema.nullish(),
});

export function mitmproxyReader(take: TakeFlow): ArchiveReader {
  let pieces: Buffer[] = [];
  let [held, needed, count] = [0, 0, 0];
  return {
    push(piece) {
      pieces.push(piece);
      held += piece.length;
      if (held < needed) return;
      let rest = Buffer.concat(pieces);
      while ((needed = sizeOfValue(rest)) <= rest.length) {
        for (const record of decodeAll(rest, 0, needed)) take(readRecord(record, `flows.${count++}`));
        rest = rest.subarray(needed);
      }
      [pieces, held] = [[rest], rest.length];
    },
    end() {
      if (held > 0) throw new Error('it ends in the middle of a value');
    },
  };
}

function readRecord(record: Value, where: string): HttpFlow | undefined {
  try {
    return parseAs(kindSchema, record, where).type === 'http'
      ? flowOf(parseAs(recordSchema, record, where))
      : undefined;
  } catch (error) {
    // Before format 4, the version was that of mitmproxy, as a list.
    const version = versionSchema.safeParse(record).data?.version ?? FORMATS.newest;
    if (Array.isArray(version) || version < FORMATS.oldest) {
      const written = [version].flat().join('.');
      const remedy = /^0\.(\d|10)\b/.test(written)
        ? ', which later releases cannot convert'
        : '. Convert it with "mitmdump -n -r OLD -w NEW"';
      throw new Error(`it is in the old format of mitmproxy ${written}${remedy}`, { cause: error });
    }
    if (version <= FORMATS.newest) throw error;
    throw new Error(`it is in mitmproxy's format ${version}, which is too new. Export it as HAR`, { cause: error });
  }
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
    request: { ...messageFrom(request, extras.request_missing), ...head, inexact: extras.request_inexact },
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
    headers: withoutPseudoHeaders(state.headers),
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
