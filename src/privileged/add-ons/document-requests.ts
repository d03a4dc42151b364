import { type BrowsingContext, idOfContext } from '../gecko/contexts.js';
import { service } from '../gecko/gecko.js';
import { type DocumentRequest, tell } from './interference.js';

export interface DocumentChannel {
  QueryInterface(iface: unknown): DocumentChannel;
  URI: { spec: string };
  requestMethod: string;
  responseStatus: number;
  contentType: string;
  contentCharset: string;
  referrerInfo: unknown;
  uploadStream: unknown;
  loadInfo: {
    externalContentPolicyType: number;
    targetBrowsingContext: BrowsingContext | null;
    triggeringPrincipal: unknown;
  };
  getRequestHeader(name: string): string;
  getResponseHeader(name: string): string;
}

declare const Ci: { nsIHttpChannel: unknown; nsIContentPolicy: Record<'TYPE_DOCUMENT' | 'TYPE_SUBDOCUMENT', number> };
declare const ChannelWrapper: { get(channel: DocumentChannel): { suspended: boolean } };
declare const Services: {
  obs: { addObserver(observer: (subject: DocumentChannel) => void, topic: string): void };
  prefs: { getIntPref(name: string, fallback: number): number };
};

const SHOWN_AS_TEXT = /^application\/(?:(?:.+\+)?json|x-javascript|ecmascript)$/;
const MEDIA = /^(?:video|audio)\/|^application\/(?:ogg|mp4|mpeg)$/;
const EMBEDDED = /^application\/(?!(?:xhtml\+)?xml$|javascript$)/;

/** The unanswered request of each tab and frame. */
const unanswered = new Map<BrowsingContext, DocumentChannel>();
const hadCredentials = new WeakSet<DocumentChannel>();

/** Follows the requests for documents, to notice when NoScript silently changes or stops one. */
export function watchDocumentRequests(): void {
  observe(['http-on-modify-request'], (channel, context) => unanswered.set(context, channel));
  // Add-ons run in another process, so at this stage they have not yet removed the request's credentials.
  observe(['http-on-before-connect'], (channel) => hasCredentials(channel) && hadCredentials.add(channel));
  observe(['http-on-examine-response', 'http-on-examine-cached-response', 'http-on-examine-merged-response'], answered);
  observe(['http-on-stop-request'], (channel, context) => {
    if (unanswered.get(context) === channel) unanswered.delete(context);
  });
}

/** The requests that wait for an add-on's verdict, the oldest first. */
export function heldRequests(): DocumentChannel[] {
  return [...unanswered.values()].filter((channel) => ChannelWrapper.get(channel).suspended);
}

export function describeRequest({ loadInfo, URI, requestMethod }: DocumentChannel): DocumentRequest {
  const context = loadInfo.targetBrowsingContext;
  return { context: (context && idOfContext(context)) ?? '', url: URI.spec, method: requestMethod };
}

function observe(topics: string[], listener: (channel: DocumentChannel, context: BrowsingContext) => unknown): void {
  const { TYPE_DOCUMENT, TYPE_SUBDOCUMENT } = Ci.nsIContentPolicy;
  const observer = (subject: DocumentChannel): void => {
    const channel = subject.QueryInterface(Ci.nsIHttpChannel);
    const type = channel.loadInfo.externalContentPolicyType;
    const context = (type === TYPE_DOCUMENT || type === TYPE_SUBDOCUMENT) && channel.loadInfo.targetBrowsingContext;
    if (context) listener(channel, context);
  };
  for (const topic of topics) Services.obs.addObserver(observer, topic);
}

function answered(channel: DocumentChannel, context: BrowsingContext): void {
  if (unanswered.get(context) === channel) unanswered.delete(context);
  if (hadCredentials.delete(channel) && !hasCredentials(channel))
    tell({ what: 'anonymized', request: describeRequest(channel) });

  const slider = Services.prefs.getIntPref('browser.security_level.security_slider', 4);
  const [standard, safer] = [slider === 4, slider === 2 || slider === 3];
  if (standard || !isShown(channel)) return;
  const type = channel.contentType;
  if (!safer && SHOWN_AS_TEXT.test(type)) {
    // NoScript stops these types as it would a plug-in. Firefox shows them as plain text anyway, where nothing can run.
    const charset = channel.contentCharset || 'UTF-8';
    channel.contentType = 'text/plain';
    channel.contentCharset = charset;
  } else if (MEDIA.test(type) || (!safer && EMBEDDED.test(type))) {
    tell({ what: 'stopped', request: describeRequest(channel), type });
  }
}

/** Whether the browser will display this response: false for a redirect, and for a file that it saves. */
function isShown(channel: DocumentChannel): boolean {
  if (channel.responseStatus >= 300 && has(() => channel.getResponseHeader('Location'))) return false;
  if (has(() => /^\s*attachment/i.test(channel.getResponseHeader('Content-Disposition')))) return false;
  const viewers = service('@mozilla.org/webnavigation-info;1', 'nsIWebNavigationInfo') as {
    isTypeSupported(type: string): number;
  };
  return has(() => viewers.isTypeSupported(channel.contentType));
}

function hasCredentials(channel: DocumentChannel): boolean {
  return ['Cookie', 'Authorization'].some((name) => has(() => channel.getRequestHeader(name)));
}

/** Gecko throws for a header that is missing. */
function has(read: () => unknown): boolean {
  try {
    return Boolean(read());
  } catch {
    return false;
  }
}
