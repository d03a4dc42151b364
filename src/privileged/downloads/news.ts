// What the server is told of a request for a file, whether a page or the server began it.
import { service } from '../gecko/gecko.js';
import { sendEvent } from '../tabs/session-events.js';

declare const Ci: Record<'nsIHttpChannel' | 'nsIEncodedChannel', unknown>;
declare const ChromeUtils: { getXPCOMErrorName(status: number): string };

const PROGRESS_MS = 250;
const HEADERS = [
  'content-type',
  'content-length',
  'content-range',
  'content-encoding',
  'transfer-encoding',
  'etag',
  'last-modified',
  'retry-after',
] as const;

export interface Principal {
  isSystemPrincipal: boolean;
  isContentPrincipal: boolean;
  originNoSuffix: string;
}

export interface Channel {
  QueryInterface(iface: unknown): Channel;
  URI: { spec: string };
  originalURI: { spec: string; host: string };
  loadInfo: {
    originAttributes: { firstPartyDomain: string };
    triggeringPrincipal: Principal;
    isTopLevelLoad: boolean;
    isFormSubmission: boolean;
  };
  referrerInfo: { computedReferrerSpec: string } | null;
  requestMethod: string;
  responseStatus: number;
  protocolVersion: string;
  contentType: string;
  contentDispositionFilename: string;
  applyConversion: boolean;
  encodedBodySize: number;
  loadFlags: number;
  notificationCallbacks: unknown;
  getResponseHeader(name: string): string;
  setRequestHeader(name: string, value: string, merge: boolean): void;
  asyncOpen(listener: unknown): void;
  suspend(): void;
  resume(): void;
  cancel(status: number): void;
}

export interface Head {
  status: number;
  headers: Partial<Record<(typeof HEADERS)[number], string>>;
  /** The browser undoes a content encoding, so the saved bytes are not those that lengths and ranges count. */
  decoded: boolean;
  /** The body has no length or chunks and ends when the connection closes, so a truncated one looks complete. */
  unframed?: boolean;
}

export interface Ending {
  /** Gecko's name for what went wrong. It is absent if the whole body arrived. */
  fault?: string;
  badCertificate?: boolean;
}

/** Each message adds to the earlier ones of its `id`. */
export interface News {
  id: string;
  head?: Head;
  /** The name that the browser would give the file. */
  fileName?: string;
  redirect?: string;
  received?: number;
  end?: Ending;
}

export function tell(news: News): void {
  sendEvent('torbrowser-mcp.transfer', news);
}

/** Tells of the bytes that have come, until the returned function is called. */
export function tellProgress(id: string, count: () => number): () => void {
  let received = 0;
  const timer = setInterval(() => {
    if (count() !== received) tell({ id, received: (received = count()) });
  }, PROGRESS_MS);
  return () => clearInterval(timer);
}

/** Gives undefined where a Gecko getter throws because it has no value. */
export function optional<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function asHttp(channel: Channel): Channel | undefined {
  return optional(() => channel.QueryInterface(Ci.nsIHttpChannel));
}

/** The status and headers of the response, or undefined if none has come. */
export function headOf(http: Channel): Head | undefined {
  const status = optional(() => http.responseStatus);
  if (status === undefined) return undefined;
  const headers: Head['headers'] = {};
  for (const name of HEADERS) headers[name] = optional(() => http.getResponseHeader(name));
  const isEncoded = /gzip|deflate|br|zstd/i.test(headers['content-encoding'] ?? '');
  const isHttp1 = optional(() => http.protocolVersion.startsWith('http/1')) ?? true;
  return {
    status,
    headers,
    decoded: isEncoded && http.QueryInterface(Ci.nsIEncodedChannel).applyConversion,
    unframed: isHttp1 && !headers['content-length'] && !/chunked/i.test(headers['transfer-encoding'] ?? ''),
  };
}

/** Firefox takes a body that ends before its `Content-Length` for whole if it is compressed or came by HTTP/1.0. */
export function endingOf(status: number, http: Channel | undefined): Ending {
  if (status !== 0) return { fault: ChromeUtils.getXPCOMErrorName(status), badCertificate: isBadCertificate(status) };
  const { 'content-length': length, 'transfer-encoding': framing } = (http && headOf(http)?.headers) ?? {};
  return http && !framing && http.encodedBodySize < Number(length) ? { fault: 'NS_ERROR_NET_PARTIAL_TRANSFER' } : {};
}

function isBadCertificate(status: number): boolean {
  const BAD_CERTIFICATE = 2;
  const errors = service('@mozilla.org/nss_errors_service;1', 'nsINSSErrorsService') as {
    getErrorClass(status: number): number;
  };
  return optional(() => errors.getErrorClass(status)) === BAD_CERTIFICATE;
}
