// Routes are applied here, in the browser's own network code. An extension cannot answer a request, and WebDriver's
// interception misses requests without a tab and races with extensions to resume the others.
import { BoundedLog } from '../../common/bounded-log.js';
import {
  answerFor,
  type HeaderEdits,
  rewriteFor,
  type Routing,
  withoutFragment,
} from '../../common/extension/routes.js';
import { replaceResponse } from './answer.js';
import { type Channel, dropHeldResources, observe, type Request } from './channel.js';
import { mayNeedPreflight, noteCors } from './preflight.js';

/** Why a document was not loaded: a route, or with none, offline mode. */
export interface Refusal {
  routeId?: string;
  urls: string[];
}

declare const Cr: Record<'NS_ERROR_OFFLINE' | 'NS_ERROR_BLOCKED_BY_POLICY' | 'NS_ERROR_FAILURE', number>;
declare const Ci: { nsIRequest: { INHIBIT_CACHING: number }; nsICachingChannel: { LOAD_BYPASS_LOCAL_CACHE: number } };
declare const WebExtensionPolicy: { isRestrictedURI(uri: unknown): boolean };
declare const Services: {
  prefs: {
    getDefaultBranch(root: string): { getIntPref(name: string): number; setIntPref(name: string, value: number): void };
  };
};

const PRECONNECT_PREF = 'network.http.speculative-parallel-limit';
// The default branch is never written to the profile.
const defaultPrefs = Services.prefs.getDefaultBranch('');
const usualPreconnects = defaultPrefs.getIntPref(PRECONNECT_PREF);

/** The documents that the current routes refused. The log is cleared when the routes change, so none is stale. */
const refusals = new BoundedLog<Refusal>(100);
const lastPlainUrl = new WeakMap<Request, string>();
/** The headers that we set on a request's latest hop, with their values before. */
const replaced = new WeakMap<Request, { name: string; ours: string; before: string }[]>();
let routing: Routing = { routes: [], offline: false };

export function startRouter(): void {
  const stages = {
    'http-on-modify-request': prepare,
    'http-on-before-connect': decide,
    'http-on-examine-response': rewriteResponse,
  };
  for (const [topic, stage] of Object.entries(stages)) {
    observe(topic, (channel, request) => {
      try {
        stage(channel, request);
      } catch (error) {
        // A request that a route could not be applied to must not go on without it.
        channel.cancel(Cr.NS_ERROR_FAILURE);
        throw error;
      }
    });
  }
}

export function setRouting(next: Routing): void {
  routing = next;
  refusals.clear();
  // A connection opened ahead of a request would tell the site of one that is never sent.
  const holdsBack = next.offline || next.routes.some(({ action }) => action.mode !== 'headers');
  defaultPrefs.setIntPref(PRECONNECT_PREF, holdsBack ? 0 : usualPreconnects);
  dropHeldResources();
}

/** Whether a route answers or edits this request. */
export function isRouted(request: Request): boolean {
  const urls = urlsOf(request);
  return Boolean(answerFor(routing.routes, urls) ?? rewriteFor(routing.routes, urls));
}

export function refusalOf(url: string): Refusal | undefined {
  return refusals.from().findLast(({ urls }) => urls.includes(withoutFragment(url)));
}

/** A request that the browser upgraded to HTTPS is also known by the URL that was asked for. */
function urlsOf(request: Request): string[] {
  const url = withoutFragment(request.finalURL);
  const plain = lastPlainUrl.get(request);
  return plain?.replace(':', 's:') === url ? [url, plain] : [url];
}

/** The browser trusts what it fetches for itself, and gives some of Mozilla's sites powers that no route may borrow. */
function isPrivileged({ URI, loadInfo: { loadingPrincipal } }: Channel): boolean {
  return (
    Boolean(loadingPrincipal?.isSystemPrincipal) ||
    Boolean(loadingPrincipal?.addonId) ||
    WebExtensionPolicy.isRestrictedURI(URI)
  );
}

function prepare(channel: Channel, request: Request): void {
  if (/^(http|ws):/.test(request.finalURL)) lastPlainUrl.set(request, withoutFragment(request.finalURL));
  noteCors(channel, request);
  rewriteRequest(channel, request);
}

function decide(channel: Channel, request: Request): void {
  const urls = urlsOf(request);
  const route = answerFor(routing.routes, urls);
  if (!route && !routing.offline) return;
  const action = isPrivileged(channel) ? undefined : route?.action;
  if (action?.mode === 'redirect') {
    replaceResponse(channel, { status: 307, headers: { Location: action.url }, body: '' });
  } else if (action?.mode === 'mock' && !mayNeedPreflight(request)) {
    const headers = { 'Content-Type': action.contentType, ...action.headers };
    replaceResponse(channel, { status: action.status, headers, body: atob(action.body) });
  } else {
    if (channel.isDocument) refusals.add({ routeId: route?.id, urls });
    // Both error codes bring up an error page, which is how a navigation is known to be over.
    channel.cancel(route ? Cr.NS_ERROR_BLOCKED_BY_POLICY : Cr.NS_ERROR_OFFLINE);
  }
}

function rewriteRequest(channel: Channel, request: Request): void {
  // A redirect may carry headers along, to a site that the route does not name.
  for (const { name, ours, before } of replaced.get(request) ?? []) {
    if (request.getRequestHeader(name) === ours) channel.setRequestHeader(name, before, false);
  }
  replaced.delete(request);
  const edits = rewriteFor(routing.routes, urlsOf(request))?.request;
  if (!edits || isPrivileged(channel)) return;
  // A cached answer would skip the edits, and an edited one would outlive the route.
  channel.loadFlags |= Ci.nsIRequest.INHIBIT_CACHING | Ci.nsICachingChannel.LOAD_BYPASS_LOCAL_CACHE;
  replaced.set(
    request,
    Object.entries(edits.set).map(([name, ours]) => ({ name, ours, before: request.getRequestHeader(name) ?? '' })),
  );
  apply(edits, (name, value) => channel.setRequestHeader(name, value, false));
  for (const [name, value] of Object.entries(edits.set)) if (value === '') channel.setEmptyRequestHeader(name);
}

function rewriteResponse(channel: Channel, request: Request): void {
  const edits = rewriteFor(routing.routes, urlsOf(request))?.response;
  if (!edits || isPrivileged(channel)) return;
  apply(edits, (name, value) => request.setResponseHeader(name, value, false));
}

/** To Gecko, setting an empty value is removing the header. */
function apply({ remove, set }: HeaderEdits, setHeader: (name: string, value: string) => void): void {
  for (const name of remove) setHeader(name, '');
  for (const [name, value] of Object.entries(set)) setHeader(name, value);
}
