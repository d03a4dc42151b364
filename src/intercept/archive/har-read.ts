import * as z from 'zod';
import { textDecoderFor } from '../../support/files/text-file.js';
import { Body } from '../flows/body.js';
import { type HttpFlow, locate, type SocketLog } from '../flows/flow.js';
import { type Header, textToWire, withoutPseudoHeaders } from '../flows/headers.js';
import {
  type ArchiveReader,
  extrasSchema,
  FOREIGN_ERROR,
  NO_EXTRAS,
  parseAs,
  type TakeFlow,
  timeSchema,
} from './extras.js';
import {
  amount,
  contentSchema,
  foreignRequestBody,
  foreignResponseBody,
  namedValues,
  ownBody,
  text,
} from './har-body.js';
import { HarSplitter } from './har-split.js';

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
  _torbrowserMcp: extrasSchema.optional(),
});

type Entry = z.infer<typeof entrySchema>;

const frameSchema = z.object({ log: z.object({ entries: z.array(z.unknown()) }) });

/** `start` is the first piece of the file, which shows its encoding. */
export function harReader(start: Buffer, take: TakeFlow): ArchiveReader {
  const decode = textDecoderFor(start, 'it');
  const splitter = new HarSplitter();
  let count = 0;
  return {
    push(piece) {
      for (const entry of splitter.push(decode(piece, true))) {
        const where = `HAR.log.entries.${count++}`;
        take(flowOf(parseAs(entrySchema, parseJson(entry, where), where)));
      }
    },
    end() {
      if (splitter.isOpen) throw new Error('it ends in the middle of a value');
      decode(Buffer.alloc(0), false);
      const entries = frameSchema.safeParse(parseJson(splitter.frame, 'it')).data?.log.entries;
      if (!entries) throw new Error('it is some other JSON, with no list in log.entries');
      if (entries.length !== count || entries.some((entry) => entry !== 0))
        throw new Error('log.entries is not one list of entries');
    },
  };
}

function parseJson(json: string, what: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    // The parser's own message quotes the file, which may be anything.
    throw new Error(`${what} is not valid JSON`, { cause: error });
  }
}

function flowOf(entry: Entry): HttpFlow | undefined {
  const { request, response, startedDateTime: startedAt, _torbrowserMcp: own } = entry;
  const extras = own ?? NO_EXTRAS;
  const target = locate(request._urlAsSent ?? request.url);
  if (!target) return undefined;
  const endedAt = startedAt + entry.time / 1000;
  const headers = headersOf(request.headers);
  const { body, inexact } = own
    ? { body: ownBody(request.postData, request.bodySize, own.request_missing), inexact: own.request_inexact }
    : foreignRequestBody(request.postData, headers, request.bodySize);
  const flow: HttpFlow = {
    id: entry._id,
    source: 'file',
    site: extras.site,
    server: { host: target.host, port: target.port },
    request: {
      ...target,
      method: request.method,
      httpVersion: versionOf(request.httpVersion),
      headers,
      body,
      inexact,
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
      body: own
        ? ownBody(response.content, response.content?.size ?? 0, own.response_missing)
        : foreignResponseBody(response.content),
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

function socketOf(entry: Entry, endedAt: number): SocketLog | undefined {
  const extras = entry._torbrowserMcp ?? NO_EXTRAS;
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
