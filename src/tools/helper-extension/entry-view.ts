import type { Captured, CapturedBody } from '../../extension/capture.js';
import type { HeaderLine } from '../../common/extension/protocol.js';
import type { HeaderMap } from '../../common/extension/routes.js';
import { Body } from '../../intercept/flows/body.js';
import { textOf } from '../../intercept/flows/decode.js';
import type { Header } from '../../intercept/flows/headers.js';
import { maskBody } from '../../intercept/flows/mask.js';
import type { Mask } from '../../policy/redactor.js';

type BodyView = string | { base64: string } | null;

export interface EntryView {
  request_id: string;
  method: string;
  url: string;
  resource_type: string;
  request_headers: HeaderMap;
  request_body: BodyView;
  request_body_truncated: boolean;
  status_code: number | null;
  response_headers: HeaderMap;
  response_body: BodyView;
  response_body_truncated: boolean;
  from_cache: boolean;
  started_at: number;
  completed_at: number | null;
  error: string | null;
  /** The exit resolves names, so the browser never learns a site's address. */
  ip: null;
  source: 'webrequest';
  page_id: null;
}

export function viewEntry(entry: Captured, mask: Mask): EntryView {
  return {
    request_id: entry.requestId,
    method: entry.method,
    url: entry.url,
    resource_type: entry.type,
    request_headers: viewHeaders(entry.requestHeaders),
    request_body: viewBody(entry.requestBody, entry.requestHeaders, mask),
    request_body_truncated: entry.requestBody?.truncated ?? false,
    status_code: entry.status ?? null,
    response_headers: viewHeaders(entry.responseHeaders),
    response_body: viewBody(entry.responseBody, entry.responseHeaders, mask),
    response_body_truncated: entry.responseBody?.truncated ?? false,
    from_cache: entry.fromCache ?? false,
    started_at: entry.startedAt,
    completed_at: entry.completedAt ?? null,
    error: entry.error ?? null,
    ip: null,
    source: 'webrequest',
    page_id: null,
  };
}

/** A repeated header has its values on lines of their own. */
function viewHeaders(lines: HeaderLine[] = []): HeaderMap {
  const headers = new Map<string, string[]>();
  for (const { name, value = '' } of lines) headers.set(name, [...(headers.get(name) ?? []), value]);
  return Object.fromEntries([...headers].map(([name, values]) => [name, values.join('\n')]));
}

function viewBody(kept: CapturedBody | undefined, lines: HeaderLine[] = [], mask: Mask): BodyView {
  if (!kept) return null;
  const headers = lines.map(({ name, value = '' }): Header => [name, value]);
  const content = { headers, body: Body.of(kept.bytes, 'decoded', Number(kept.truncated)) };
  return textOf(content) ?? { base64: maskBody(content, mask).bytes.toString('base64') };
}
