import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { getSurt, postToGetUrl, StatusAndHeaders, WARCRecord, WARCSerializer } from 'warcio';
import { type Header, valuesOf } from '../intercept/flows/headers.js';
import { gapIn, type Missing } from './selection.js';
import type { Message, Shareable } from './shareable.js';

export interface Warc {
  bytes: Buffer;
  /** A CDXJ line for each response. */
  index: string[];
}

const warcVersion = 'WARC/1.1';
const TRUNCATED: Partial<Record<Missing['reason'], string>> = {
  too_large: 'length',
  unfinished: 'time',
  failed: 'disconnect',
};

export async function writeWarc(filename: string, software: string, exchanges: Shareable[]): Promise<Warc> {
  const parts: Buffer[] = [];
  const index: string[] = [];
  let size = 0;
  const add = async (record: WARCRecord): Promise<{ offset: number; length: number }> => {
    const part = await promisify(gzip)(await WARCSerializer.serialize(record));
    parts.push(part);
    size += part.length;
    return { offset: size - part.length, length: part.length };
  };

  await add(WARCRecord.createWARCInfo({ filename, warcVersion }, { software, format: 'WARC File Format 1.1' }));
  for (const exchange of exchanges) {
    const response = responseRecord(exchange);
    const place = await add(response);
    index.push(indexLine(exchange, { digest: response.warcPayloadDigest, filename, ...place }));
    await add(requestRecord(exchange, response.warcHeader('WARC-Record-ID') ?? ''));
  }
  return { bytes: Buffer.concat(parts), index };
}

function responseRecord(exchange: Shareable): WARCRecord {
  const { captured, masked, leftOut, statusLine, response } = exchange;
  const gap = gapIn(captured);
  const facts = { type: captured.type, from_cache: captured.fromCache ?? false, masked, left_out: leftOut };
  return httpRecord('response', exchange, statusLine, response, {
    'WARC-JSON-Metadata': JSON.stringify(facts),
    ...(gap && { 'WARC-Truncated': TRUNCATED[gap.reason] ?? 'unspecified' }),
  });
}

function requestRecord(exchange: Shareable, responseId: string): WARCRecord {
  const { captured, url, request } = exchange;
  const line = `${captured.method} ${url.replace(/^\w+:\/\/[^/]*/, '')} HTTP/1.1`;
  return httpRecord('request', exchange, line, request, {
    'WARC-Concurrent-To': responseId,
    ...(request.body.length > 0 && captured.requestBody?.truncated && { 'WARC-Truncated': 'length' }),
  });
}

function httpRecord(
  type: 'request' | 'response',
  { url, captured }: Shareable,
  statusline: string,
  { headers, body }: Message,
  warcHeaders: Record<string, string>,
): WARCRecord {
  const date = new Date(captured.startedAt).toISOString();
  const record = WARCRecord.create({ type, url, date, warcVersion, warcHeaders }, [body]);
  // warcio's own map would reorder a site's headers, split some values and throw at others. It writes a list as it is.
  record.httpHeaders = new StatusAndHeaders({ statusline, headers: headers as unknown as StatusAndHeaders['headers'] });
  return record;
}

function indexLine({ url, captured, request, response }: Shareable, place: object): string {
  // A replay opens every document with GET.
  const method = captured.type.endsWith('_frame') ? 'GET' : captured.method;
  const asked = {
    method,
    url,
    headers: new Map<string, string>(request.headers),
    postData: request.body,
    requestBody: undefined,
  };
  postToGetUrl(asked, 4096);
  const fields = {
    url,
    mime: mimeOf(response.headers),
    status: captured.status,
    ...place,
    ...(method !== 'GET' && { method, requestBody: asked.requestBody }),
  };
  const timestamp = new Date(captured.startedAt).toISOString().replace(/\D/g, '');
  return `${getSurt(asked.url).replace(/\s/g, encodeURIComponent)} ${timestamp} ${JSON.stringify(fields)}`;
}

function mimeOf(headers: Header[]): string {
  return (valuesOf(headers, 'content-type')[0] ?? '').replace(/;.*/, '').trim();
}
