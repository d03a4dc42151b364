import type { Browser } from '../../browser/browser.js';
import type { LoggedRequest } from '../../browser/core/network-log.js';

export interface RequestFacts {
  index: number;
  url: string;
  method: string;
  status: number | null;
  initiator_type: string;
  mime_type?: string;
  from_cache?: true;
  failure?: string;
  pending?: true;
  /** Epoch milliseconds. The other times are milliseconds after it. */
  started_at: number;
  request_start: number | null;
  response_start: number | null;
  response_end: number | null;
  duration: number | null;
  transfer_size: number | null;
  decoded_body_size: number | null;
  next_hop_protocol: string | null;
}

/** The kept requests, oldest first. An index stays with its request when older ones are dropped. */
export function loggedRequests({ network: { entries } }: Browser): { facts: RequestFacts; entry: LoggedRequest }[] {
  return entries.from().map((entry, position) => ({ facts: factsOf(entry, entries.dropped + position), entry }));
}

function factsOf(
  { request, response, kind, startedAt, respondedAt, endedAt, failure }: LoggedRequest,
  index: number,
): RequestFacts {
  const since = (time: number | undefined): number | null => (time ? Math.max(0, Math.round(time - startedAt)) : null);
  return {
    index,
    url: request.url,
    method: request.method,
    status: response?.status ?? null,
    initiator_type: kind,
    mime_type: response?.mimeType || undefined,
    from_cache: response?.fromCache || undefined,
    failure,
    pending: endedAt === undefined || undefined,
    started_at: startedAt,
    request_start: since(request.timings.requestStart),
    response_start: since(respondedAt),
    response_end: since(endedAt),
    duration: since(endedAt),
    transfer_size: response?.bytesReceived ?? null,
    decoded_body_size: response?.decodedSize ?? null,
    next_hop_protocol: response?.protocol || null,
  };
}
