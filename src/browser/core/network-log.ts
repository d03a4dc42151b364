import type { Network } from 'webdriver-bidi-protocol';
import { BoundedLog } from '../../common/bounded-log.js';
import { clip } from '../../common/text.js';
import type { BidiConnection } from '../link/bidi.js';
import { HangingPaths } from '../settling/hanging-paths.js';
import type { Tab } from './tab.js';
import type { Tabs } from './tabs.js';

const KEPT_REQUESTS = 2000;
const LONGEST_VALUE = 8192;
/** Kinds of request that an action's report does not wait for, since the page's visible answer does not need them. */
const BACKGROUND_KINDS = new Set(['image', 'font', 'audio', 'video', 'track', 'beacon', 'ping']);

/** Firefox announces the request of an <object> or <embed> as a navigation of its parent page, and never its end. */
const EMBEDDED_KINDS = new Set(['object', 'embed']);

export type Headers = [name: string, value: string][];

/** One hop of a request: a redirect starts a new entry. */
export interface LoggedRequest {
  tab: Tab;
  /** The frame that asked. */
  context: string | null;
  request: Pick<Network.RequestData, 'url' | 'method' | 'timings'>;
  kind: string;
  startedAt: number;
  respondedAt?: number;
  endedAt?: number;
  requestHeaders: Headers;
  response?: Pick<Network.ResponseData, 'status' | 'mimeType' | 'protocol' | 'bytesReceived' | 'fromCache'> & {
    decodedSize: number | null;
  };
  responseHeaders?: Headers;
  failure?: string;
  /** An action's report waits for this request to end. */
  awaited: boolean;
  /** Earlier requests to the same path hung, as a long poll does. */
  hangs?: boolean;
}

/** The requests of all tabs, kept across navigations. It also tells each navigation its status. */
export class NetworkLog {
  readonly entries = new BoundedLog<LoggedRequest>(KEPT_REQUESTS);
  readonly #hanging = new HangingPaths();
  readonly #open = new Map<string, LoggedRequest>();

  constructor(
    bidi: BidiConnection,
    private readonly tabs: Tabs,
  ) {
    bidi.on('network.beforeRequestSent', (event) => this.#begin(event));
    bidi.on('network.responseStarted', (event) => this.#respond(event));
    bidi.on('network.responseCompleted', (event) => {
      this.#respond(event);
      if (isCut(event)) this.#updateNavigation(event, { cut: true });
      this.#end(event);
    });
    bidi.on('browsingContext.domContentLoaded', (event) => this.#endEmbedded(event));
    // An embedded picture fires no DOMContentLoaded, so its load event ends the request.
    bidi.on('browsingContext.load', (event) => this.#endEmbedded(event));
    bidi.on('network.fetchError', (event) => {
      this.#updateNavigation(event, { networkError: event.errorText });
      this.#end(event, event.errorText);
    });
  }

  /** The request that brought, or is bringing, the latest document of a frame. */
  documentRequestOf(context: string): LoggedRequest | undefined {
    return this.entries.from().findLast((entry) => entry.kind === 'navigation' && entry.context === context);
  }

  clear(): void {
    this.entries.clear();
    this.#open.clear();
    this.#hanging.clear();
  }

  #begin(event: Network.BaseParameters): void {
    const { url, method, timings, headers, initiatorType } = event.request;
    const tab = this.tabs.tabOf(event.context);
    if (!tab || !/^(https?|wss?|file):/.test(url)) return;
    const requestHeaders = toHeaders(headers);
    const destination = event.request.destination || embeddedKindIn(requestHeaders);
    // An upgrade to HTTPS restarts a request under the same id, with no end for the first try.
    this.#end(event, 'Replaced by the next request');
    const navigates = event.navigation && !EMBEDDED_KINDS.has(destination);
    if (navigates && event.context) {
      this.tabs.updateNavigation(event.context, { url, status: undefined, networkError: undefined });
    }
    const kind = navigates ? 'navigation' : (initiatorType ?? (destination || 'other'));
    const entry: LoggedRequest = {
      tab,
      context: event.context,
      request: { url: clip(url, LONGEST_VALUE), method, timings },
      kind,
      startedAt: event.timestamp,
      requestHeaders,
      awaited: !BACKGROUND_KINDS.has(destination) && !BACKGROUND_KINDS.has(kind),
    };
    if (entry.awaited && !event.navigation) entry.hangs = this.#hanging.begin(method, url, entry);
    this.entries.add(entry);
    this.#open.set(event.request.request, entry);
    const [oldest] = this.#open.keys();
    if (oldest !== undefined && this.#open.size > KEPT_REQUESTS) this.#open.delete(oldest);
  }

  #respond(event: Network.ResponseStartedParameters): void {
    const entry = this.#open.get(event.request.request);
    if (!entry || !isSameHop(entry, event)) return;
    const { status, mimeType, protocol, bytesReceived, fromCache, content, bodySize, headers } = event.response;
    entry.respondedAt ??= event.timestamp;
    entry.requestHeaders = toHeaders(event.request.headers);
    entry.responseHeaders = toHeaders(headers);
    const header = (name: string): string | undefined => headerOf(entry.responseHeaders, name);
    // Firefox often leaves the decoded size at 0, which is only known to be right for an empty body.
    const decodedSize = content.size || (header('content-encoding') && bodySize ? null : bodySize);
    entry.response = { status, mimeType, protocol, bytesReceived, fromCache, decodedSize };
    const attachment = /^\s*attachment/i.test(header('content-disposition') ?? '');
    if (event.navigation || attachment || mimeType.startsWith('text/event-stream')) entry.awaited = false;
    // 304 confirms the browser's own copy, which is what the tab then shows.
    this.#updateNavigation(event, {
      status: status === 304 ? 200 : status,
      attachment,
      onionLocation: header('onion-location'),
    });
  }

  #end(event: Network.BaseParameters, failure?: string): void {
    const entry = this.#open.get(event.request.request);
    if (!entry || (failure === undefined && !isSameHop(entry, event))) return;
    this.#open.delete(event.request.request);
    entry.request.timings = event.request.timings;
    Object.assign(entry, { endedAt: event.timestamp, failure, awaited: false });
    entry.tab.changed();
  }

  #endEmbedded({ context, url, timestamp }: { context: string; url: string; timestamp: number }): void {
    const holder = this.tabs.parentOf(context);
    for (const [id, entry] of holder === undefined ? [] : this.#open) {
      if (!EMBEDDED_KINDS.has(entry.kind) || entry.context !== holder || entry.request.url !== url) continue;
      this.#open.delete(id);
      Object.assign(entry, { endedAt: timestamp, awaited: false });
      entry.tab.changed();
    }
  }

  #updateNavigation(
    { navigation, context, request }: Network.BaseParameters,
    news: Parameters<Tabs['updateNavigation']>[1],
  ): void {
    // A late event of a request that a newer navigation has replaced says nothing about the newer one.
    const latest = context && this.tabs.tabOf(context)?.navigations.get(context);
    if (navigation && latest && latest.url === request.url) this.tabs.updateNavigation(context, news);
  }
}

export function headerOf(headers: Headers | undefined, lowerCaseName: string): string | undefined {
  return headers?.find(([name]) => name.toLowerCase() === lowerCaseName)?.[1];
}

/**
 * Whether a body is shorter than its Content-Length. Firefox reports no error for that with compression or HTTP/1.0.
 */
function isCut({ response: { status, fromCache, bodySize, headers } }: Network.ResponseCompletedParameters): boolean {
  const header = (name: string): string | undefined => headerOf(toHeaders(headers), name);
  const isComparable = status === 200 && !fromCache && !header('transfer-encoding');
  return isComparable && Boolean(bodySize) && Number(bodySize) < Number(header('content-length'));
}

/** Firefox ESR 140 reports no destination for the request of an <object> or <embed>, so its header is read. */
function embeddedKindIn(headers: Headers): string {
  const kind = headerOf(headers, 'sec-fetch-dest') ?? '';
  return EMBEDDED_KINDS.has(kind) ? kind : '';
}

function isSameHop(entry: LoggedRequest, event: Network.BaseParameters): boolean {
  return entry.request.url === clip(event.request.url, LONGEST_VALUE);
}

function toHeaders(headers: Network.Header[]): Headers {
  return headers.map(({ name, value }) => [
    name,
    clip(value.type === 'string' ? value.value : Buffer.from(value.value, 'base64').toString('latin1'), LONGEST_VALUE),
  ]);
}
