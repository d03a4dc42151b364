import { matches } from '../../../common/extension/patterns.js';
import type { CaptureOrder, Exchange, KeptBody } from '../../../common/extension/protocol.js';
import { BodyTap } from './body-tap.js';
import { delivered, report } from './bridge-client.js';
import { type RequestDetails, type RequestEvent, type RequestListener, WEB_URLS, webRequest } from './web-extension.js';

interface Hop {
  exchange: Exchange;
  tap?: BodyTap;
}

/** Follows the requests of one capture, and reports each hop when it has ended. */
export class Recorder {
  readonly #open = new Map<string, Hop>();
  readonly #listeners: [RequestEvent, RequestListener, string[]?][] = [
    // Only a blocking listener may read a body.
    ['onBeforeRequest', (details) => this.#begin(details), ['blocking']],
    ['onSendHeaders', (details) => this.#note(details), ['requestHeaders']],
    // This listener blocks because other events wait until the browser is idle, which can be after the capture stops.
    ['onHeadersReceived', (details) => void this.#note(details), ['blocking', 'responseHeaders']],
    ['onResponseStarted', (details) => this.#note(details), ['responseHeaders']],
    ['onBeforeRedirect', (details) => this.#redirect(details), ['responseHeaders']],
    ['onCompleted', (details) => this.#end(details)],
    ['onErrorOccurred', (details) => this.#end(details)],
  ];
  #room: number;

  constructor(private readonly order: CaptureOrder) {
    this.#room = order.room;
    for (const [event, listener, ...extra] of this.#listeners) {
      webRequest[event].addListener(listener, { urls: WEB_URLS }, ...extra);
    }
  }

  /** Stops the capture. Requests that are under way are reported as far as they got. */
  stop(): void {
    for (const [event, listener] of this.#listeners) webRequest[event].removeListener(listener);
    for (const hop of this.#open.values()) {
      if (hop.tap?.outcome === 'whole') hop.exchange.completedAt ??= Date.now();
      this.#report(hop);
    }
  }

  /** Reports how far the requests that are under way have got, and goes on following them. */
  reportSoFar(): void {
    for (const { exchange, tap } of this.#open.values()) report(withBody(exchange, tap?.peek()));
  }

  #begin(details: RequestDetails): void {
    const { requestId, method, url, type, timeStamp, originUrl } = details;
    const { id, patterns, responseBodies, maxBodyBytes } = this.order;
    const earlier = this.#open.get(requestId);
    if (earlier?.exchange.status !== undefined) this.#report(earlier);
    this.#open.delete(requestId);
    if (originUrl?.startsWith(location.origin) || !patterns.some((pattern) => matches(pattern, url))) return;
    const key = crypto.randomUUID();
    const pageHost = URL.parse(details.frameAncestors?.at(-1)?.url ?? details.documentUrl ?? '')?.hostname;
    const hop: Hop = { exchange: { captureId: id, key, requestId, method, url, type, startedAt: timeStamp, pageHost } };
    this.#open.set(requestId, hop);
    if (!responseBodies || type === 'websocket') return;
    const grant = (kept: number, more: number): number => {
      const count = Math.min(more, maxBodyBytes - kept, this.#room);
      this.#room -= count;
      return count;
    };
    hop.tap = new BodyTap(requestId, grant, () => this.#reportIfDone(hop));
  }

  #note(details: RequestDetails): Hop | undefined {
    const { requestId, requestHeaders, responseHeaders, statusCode, statusLine, fromCache } = details;
    const hop = this.#open.get(requestId);
    if (hop && requestHeaders) hop.exchange.requestHeaders = requestHeaders;
    if (hop && responseHeaders && statusCode)
      Object.assign(hop.exchange, { status: statusCode, statusLine, responseHeaders, fromCache });
    return hop;
  }

  #redirect(details: RequestDetails): void {
    const hop = this.#note(details);
    // A redirect with no status is internal, such as an upgrade to HTTPS, and nothing has been sent yet.
    if (hop?.exchange.status === undefined) return;
    this.#open.delete(details.requestId);
    report({ ...hop.exchange, completedAt: details.timeStamp });
  }

  #end({ requestId, timeStamp, error }: RequestDetails): void {
    const hop = this.#open.get(requestId);
    if (!hop) return;
    hop.exchange.completedAt = timeStamp;
    hop.exchange.error ??= error;
    this.#reportIfDone(hop);
  }

  #reportIfDone(hop: Hop): void {
    const { exchange, tap } = hop;
    const bodyDone = !tap || tap.outcome !== undefined || exchange.status === undefined;
    if (exchange.completedAt !== undefined && bodyDone && this.#open.get(exchange.requestId) === hop) this.#report(hop);
  }

  #report({ exchange, tap }: Hop): void {
    this.#open.delete(exchange.requestId);
    report(withBody(exchange, tap?.take()));
    if (tap && this.order.rolling) void delivered().then(() => (this.#room += tap.size));
  }
}

function withBody(exchange: Exchange, body: KeptBody | undefined): Exchange {
  if (!body || exchange.status === undefined) return { ...exchange };
  return { ...exchange, responseBody: { ...body, truncated: body.truncated || exchange.error !== undefined } };
}
