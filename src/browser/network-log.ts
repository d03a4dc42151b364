import type { Network } from 'webdriver-bidi-protocol';
import { BoundedLog } from '../support/bounded-log.js';
import { clip } from '../support/text.js';
import type { BidiConnection } from './link/bidi.js';
import type { Tab } from './tab.js';
import type { Tabs } from './tabs.js';

const KEPT_REQUESTS = 2000;
const LONGEST_VALUE = 8192;
/** What a page's visible answer to an action does not depend on. */
const BACKGROUND_KINDS = new Set(['image', 'font', 'audio', 'video', 'track', 'beacon', 'ping']);

export type Headers = [name: string, value: string][];

/** One hop of a request: a redirect starts a new entry. */
export interface LoggedRequest {
  tab: Tab;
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
  /** An action's report waits for it. */
  awaited: boolean;
}

/** The requests of all tabs, kept across navigations. It also tells each navigation its status. */
export class NetworkLog {
  readonly entries = new BoundedLog<LoggedRequest>(KEPT_REQUESTS);
  readonly #open = new Map<string, LoggedRequest>();

  constructor(
    bidi: BidiConnection,
    private readonly tabs: Tabs,
  ) {
    bidi.on('network.beforeRequestSent', (event) => this.#begin(event));
    bidi.on('network.responseStarted', (event) => this.#respond(event));
    bidi.on('network.responseCompleted', (event) => {
      this.#respond(event);
      this.#end(event);
    });
    bidi.on('network.fetchError', (event) => {
      this.#updateNavigation(event, { networkError: event.errorText });
      this.#end(event, event.errorText);
    });
  }

  /** How many requests that a tab began at entry `first` or later are still to be answered. */
  awaitedSince(first: number, tab: Tab): number {
    return this.entries.from(first).filter((entry) => entry.tab === tab && entry.awaited).length;
  }

  clear(): void {
    this.entries.clear();
    this.#open.clear();
  }

  #begin(event: Network.BaseParameters): void {
    const { url, method, timings, headers, destination, initiatorType } = event.request;
    const tab = this.tabs.tabOf(event.context);
    if (!tab || !/^(https?|wss?|file):/.test(url)) return;
    // An upgrade to HTTPS restarts a request under the same id, with no end for the first try.
    this.#end(event, 'Replaced by the next request');
    if (event.navigation && event.context) {
      this.tabs.updateNavigation(event.context, { url, status: undefined, networkError: undefined });
    }
    const kind = event.navigation ? 'navigation' : (initiatorType ?? (destination || 'other'));
    const entry: LoggedRequest = {
      tab,
      request: { url: clip(url, LONGEST_VALUE), method, timings },
      kind,
      startedAt: event.timestamp,
      requestHeaders: toHeaders(headers),
      awaited: !BACKGROUND_KINDS.has(destination) && !BACKGROUND_KINDS.has(kind),
    };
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
    const header = (wanted: string): string | undefined =>
      entry.responseHeaders?.find(([name]) => name.toLowerCase() === wanted)?.[1];
    // Firefox often leaves the decoded size at 0, which is only known to be right for an empty body.
    const decodedSize = content.size || (header('content-encoding') && bodySize ? null : bodySize);
    entry.response = { status, mimeType, protocol, bytesReceived, fromCache, decodedSize };
    const attachment = /^\s*attachment/i.test(header('content-disposition') ?? '');
    if (event.navigation || attachment || mimeType.startsWith('text/event-stream')) entry.awaited = false;
    this.#updateNavigation(event, { status, attachment, onionLocation: header('onion-location') });
  }

  #end(event: Network.BaseParameters, failure?: string): void {
    const entry = this.#open.get(event.request.request);
    if (!entry || (failure === undefined && !isSameHop(entry, event))) return;
    this.#open.delete(event.request.request);
    entry.request.timings = event.request.timings;
    Object.assign(entry, { endedAt: event.timestamp, failure, awaited: false });
    entry.tab.changed();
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

function isSameHop(entry: LoggedRequest, event: Network.BaseParameters): boolean {
  return entry.request.url === clip(event.request.url, LONGEST_VALUE);
}

function toHeaders(headers: Network.Header[]): Headers {
  return headers.map(({ name, value }) => [
    name,
    clip(value.type === 'string' ? value.value : Buffer.from(value.value, 'base64').toString('latin1'), LONGEST_VALUE),
  ]);
}
