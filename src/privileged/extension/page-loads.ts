// Which requests belong to which page. An extension is told only the tab, in which one page's last requests and the
// next one's first overlap, and is told nothing when a page comes back from the history.
import { BoundedLog } from '../../common/bounded-log.js';
import { withoutFragment } from '../../common/extension/routes.js';
import { clip } from '../../common/text.js';
import { contextById } from '../gecko/contexts.js';
import { type Channel, observe, type Request } from './channel.js';
import { isRouted } from './router.js';

export interface PageLoad {
  /** The id of the page's window, which differs from one top-level document to the next. */
  windowId: number;
  documentRequestId?: string;
  /** The page's requests, including those of its frames and workers, each with the URL that it began at. */
  requests: [id: string, url: string][];
  /** How many more requests the page made than are listed. */
  unlisted: number;
  /** Whether a route answered or edited any of the requests. */
  routed: boolean;
  /** The certificate chain in base64 DER, with the site's own certificate first. */
  certificates: string[];
}

interface Certificate {
  getBase64DERString(): string;
}

interface Context {
  browserId: number;
  currentWindowGlobal: Window | null;
  top: Context;
  secureBrowserUI?: { secInfo: { serverCert: Certificate | null; succeededCertChain?: Certificate[] } | null };
}

interface Window {
  innerWindowId: number;
  isInitialDocument: boolean;
  documentURI: { spec: string } | null;
  topWindowContext: Window;
  browsingContext: Context;
}

interface LoadInfo {
  externalContentPolicyType: number;
  innerWindowID: number;
  browsingContext: Context | null;
  /** The browsing context of a worker's page, under its names in Firefox 153 and 140. */
  associatedBrowsingContext?: Context | null;
  workerAssociatedBrowsingContext?: Context | null;
}

interface DocumentRequest {
  browserId: number;
  id: number;
  url: string;
  routed: boolean;
}

interface Noted {
  document?: DocumentRequest;
  requests: Map<number, string>;
  unlisted: number;
  routed: boolean;
}

declare const Ci: { nsIContentPolicy: { TYPE_DOCUMENT: number } };
declare const WindowGlobalParent: { getByInnerWindowId(id: number): Window | null };
declare const Services: { obs: { addObserver(observer: (subject: Window) => void, topic: string): void } };

const MOST_REQUESTS = 5000;
const LONGEST_LISTED_URL = 2000;

const pages = new WeakMap<Window, Noted>();
const documentRequests = new BoundedLog<DocumentRequest>(200);
let started = false;
let recording: string | undefined;

/** With no recording, requests are only counted. */
export function followPages(recordingId: string | undefined): void {
  if (recordingId !== recording) documentRequests.clear();
  recording = recordingId;
  if (started || recordingId === undefined) return;
  started = true;
  observe('http-on-modify-request', noteRequest);
  Services.obs.addObserver(noteWindow, 'window-global-created');
}

export function pageLoadOf(tabId: string): PageLoad | undefined {
  const context = contextById(tabId) as unknown as Context | undefined;
  if (!context?.currentWindowGlobal) return undefined;
  const { document, requests, unlisted, routed } = notedOf(context.currentWindowGlobal);
  const { serverCert, succeededCertChain = [] } = context.secureBrowserUI?.secInfo ?? {};
  const chain = succeededCertChain.length > 0 || !serverCert ? succeededCertChain : [serverCert];
  return {
    windowId: context.currentWindowGlobal.innerWindowId,
    documentRequestId: document && String(document.id),
    requests: [...requests].map(([id, url]) => [String(id), url]),
    unlisted,
    routed: routed || Boolean(document?.routed),
    certificates: chain.map((certificate) => certificate.getBase64DERString()),
  };
}

function notedOf(top: Window): Noted {
  const noted = pages.get(top) ?? { requests: new Map(), unlisted: 0, routed: false };
  pages.set(top, noted);
  return noted;
}

function noteRequest(channel: Channel, request: Request): void {
  const info = channel.loadInfo as Channel['loadInfo'] & LoadInfo;
  if (info.externalContentPolicyType === Ci.nsIContentPolicy.TYPE_DOCUMENT) {
    if (recording !== undefined && info.browsingContext) noteDocumentRequest(info.browsingContext, request);
    return;
  }
  const top =
    WindowGlobalParent.getByInnerWindowId(info.innerWindowID)?.topWindowContext ??
    (info.associatedBrowsingContext ?? info.workerAssociatedBrowsingContext)?.top.currentWindowGlobal;
  if (!top || info.loadingPrincipal?.isSystemPrincipal || info.triggeringPrincipal.addonId) return;
  const noted = notedOf(top);
  noted.routed ||= isRouted(request);
  if (noted.requests.has(request.id)) return;
  if (recording === undefined || noted.requests.size >= MOST_REQUESTS) noted.unlisted++;
  else noted.requests.set(request.id, clip(request.finalURL, LONGEST_LISTED_URL));
}

function noteDocumentRequest({ browserId, currentWindowGlobal: shown }: Context, request: Request): void {
  const { id, finalURL } = request;
  const routed = isRouted(request) || documentRequests.from().some((hop) => hop.id === id && hop.routed);
  const document = { browserId, id, url: withoutFragment(finalURL), routed };
  documentRequests.add(document);
  // A pop-up's first page can take over the window of its blank one, and no new window is announced.
  if (shown?.isInitialDocument) notedOf(shown).document = document;
}

function noteWindow(window: Window): void {
  if (window.topWindowContext !== window) return;
  const url = withoutFragment(window.documentURI?.spec ?? '');
  const { browserId } = window.browsingContext;
  const document = documentRequests.from().findLast((hop) => hop.browserId === browserId && hop.url === url);
  if (document) notedOf(window).document = document;
}
