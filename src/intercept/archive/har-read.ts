import * as z from 'zod';
import { Body } from '../flows/body.js';
import { type HttpFlow, locate, type SocketLog } from '../flows/flow.js';
import { type Header, textToWire, withoutPseudoHeaders } from '../flows/headers.js';
import { type Archive, extrasSchema, FOREIGN_ERROR, NO_EXTRAS, parseAs, timeSchema } from './extras.js';

/** Browsers leave out, or set to null, much that HAR requires. Only what a flow cannot do without is required here. */
function orElse<T>(schema: z.ZodType<T>, fallback: T): z.ZodType<T> {
  return schema.nullish().transform((value) => value ?? fallback);
}

const text = orElse(z.string(), '');
const amount = orElse(z.number(), 0).transform((value) => Math.max(value, 0));
const namedValues = orElse(z.array(z.object({ name: z.string(), value: text })), []);
const contentSchema = z.object({
  text: z.string().nullish(),
  size: amount,
  mimeType: text,
  params: namedValues,
  encoding: text,
  _encoding: text,
  _undecoded: z.boolean().optional(),
});

const entrySchema = z.object({
  startedDateTime: z
    .string()
    .transform((date) => Date.parse(date) / 1000)
    .pipe(timeSchema),
  time: amount,
  timings: z.object({ send: amount, receive: amount }).nullish(),
  request: z.object({
    method: z.string(),
    url: z.string(),
    httpVersion: text,
    headers: namedValues,
    postData: contentSchema.nullish(),
    bodySize: amount,
    _urlAsSent: z.string().optional(),
  }),
  response: z
    .object({
      status: amount,
      statusText: text,
      httpVersion: text,
      headers: namedValues,
      content: contentSchema.nullish(),
      _trailers: namedValues,
      _error: text,
    })
    .nullish(),
  _id: z.string().catch(''),
  _webSocketMessages: z
    .array(z.object({ type: z.string(), time: timeSchema, opcode: z.number(), data: text }))
    .nullish(),
  _webSocketClose: z.object({ byClient: z.boolean(), code: z.number(), reason: z.string() }).optional(),
  _torbrowserMcp: extrasSchema.default(NO_EXTRAS),
});

type Entry = z.infer<typeof entrySchema>;

export function readHar(json: string): Archive {
  const { entries } = parseAs(
    z.object({ log: z.object({ entries: z.array(entrySchema) }) }),
    parseJson(json),
    'HAR',
  ).log;
  const flows = entries.map(flowOf).filter((flow) => flow !== undefined);
  return { flows, skipped: entries.length - flows.length };
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    // The parser's own message quotes the file, which may be anything.
    const position = /at position \d+/.exec(String(error))?.[0];
    throw new Error(`it is not valid JSON${position ? ` ${position}` : ''}`, { cause: error });
  }
}

function flowOf(entry: Entry): HttpFlow | undefined {
  const { request, response, startedDateTime: startedAt, _torbrowserMcp: extras } = entry;
  const target = locate(request._urlAsSent ?? request.url);
  if (!target) return undefined;
  const endedAt = startedAt + entry.time / 1000;
  const flow: HttpFlow = {
    id: entry._id,
    source: 'file',
    site: extras.site,
    server: { host: target.host, port: target.port },
    request: {
      ...target,
      method: request.method,
      httpVersion: versionOf(request.httpVersion),
      headers: headersOf(request.headers),
      body: bodyOf(request.postData, request.bodySize, extras.request_missing),
      startedAt,
      endedAt: extras.request_unfinished ? undefined : startedAt + (entry.timings?.send ?? 0) / 1000,
    },
    websocket: socketOf(entry, endedAt),
  };
  if (response?.status) {
    flow.response = {
      status: response.status,
      reason: textToWire(response.statusText),
      httpVersion: versionOf(response.httpVersion),
      headers: headersOf(response.headers),
      trailers: response._trailers.length > 0 ? headersOf(response._trailers) : undefined,
      body: bodyOf(response.content, response.content?.size ?? 0, extras.response_missing),
      startedAt: endedAt - (entry.timings?.receive ?? 0) / 1000,
      endedAt: extras.response_unfinished && !flow.websocket ? undefined : endedAt,
    };
  }
  if (response?._error)
    flow.error = { code: extras.error_code ?? FOREIGN_ERROR, message: response._error, at: endedAt };
  return flow;
}

/** Browsers write `h2`, `http/2.0`, `HTTP/2` or nothing. */
function versionOf(written: string): string {
  const [, major = '1', minor = major === '1' ? '1' : '0'] = /^(?:h|http\/)(\d)(?:\.(\d))?/i.exec(written) ?? [];
  return `HTTP/${major}.${minor}`;
}

/** Firefox and Safari join repeated headers with line breaks, and Chromium lists the pseudo-headers too. */
function headersOf(list: { name: string; value: string }[]): Header[] {
  return withoutPseudoHeaders(
    list.flatMap(({ name, value }) => value.split(/\r?\n/).map((line): Header => [textToWire(name), textToWire(line)])),
  );
}

function bodyOf(content: Entry['request']['postData'], declaredSize: number, missing: number): Body {
  if (content?.text) {
    const base64 = [content.encoding, content._encoding].includes('base64');
    const form = base64 ? 'decoded' : 'utf8';
    return Body.of(Buffer.from(content.text, base64 ? 'base64' : 'utf8'), content._undecoded ? 'wire' : form, missing);
  }
  if (content?.params.length && content.mimeType.includes('x-www-form-urlencoded')) {
    const form = new URLSearchParams(content.params.map(({ name, value }) => [name, value]));
    return Body.of(Buffer.from(form.toString()), 'utf8');
  }
  return Body.of(Buffer.alloc(0), 'wire', declaredSize);
}

function socketOf(entry: Entry, endedAt: number): SocketLog | undefined {
  const extras = entry._torbrowserMcp;
  const messages = entry._webSocketMessages
    ?.filter(({ opcode }) => opcode === 1 || opcode === 2)
    .map(({ type, time, opcode, data }, index) => ({
      fromClient: type === 'send',
      binary: opcode === 2,
      body: Body.of(Buffer.from(data, opcode === 2 ? 'base64' : 'utf8'), 'wire', extras.messages_missing[index]),
      at: time,
    }));
  const close = entry._webSocketClose;
  return (
    messages && {
      messages,
      dropped: extras.messages_dropped,
      close,
      endedAt: extras.response_unfinished ? undefined : (messages.at(-1)?.at ?? endedAt),
    }
  );
}
