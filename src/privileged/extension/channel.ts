import { ADDON_ID } from '../../common/extension/protocol.js';

interface Principal {
  isSystemPrincipal: boolean;
  isContentPrincipal: boolean;
  addonId: string | null;
  isSameOrigin(uri: unknown): boolean;
}

export interface Channel {
  URI: { prePath: string };
  loadInfo: {
    loadingPrincipal: Principal | null;
    triggeringPrincipal: Principal;
    securityMode: number;
    forcePreflight: boolean;
  };
  loadFlags: number;
  isDocument: boolean;
  status: number;
  requestMethod: string;
  QueryInterface(iface: unknown): unknown;
  cancel(status: number): void;
  suspend(): void;
  resume(): void;
  setRequestHeader(name: string, value: string, merge: boolean): void;
  visitNonDefaultRequestHeaders(visitor: (name: string, value: string) => void): void;
  setEmptyRequestHeader(name: string): void;
}

/** The extension API's view of a request. It stays the same object across redirects. */
export interface Request {
  id: number;
  finalURL: string;
  suspended: boolean;
  getRequestHeader(name: string): string | null | undefined;
  /** Unlike the channel's own method, this one can also change Content-Type. */
  setResponseHeader(name: string, value: string, merge: boolean): void;
}

declare const Ci: Record<string, unknown>;
declare const ChromeUtils: { clearResourceCache(options: { target: string }): void };
declare const ChannelWrapper: { get(channel: Channel): Request };
declare const Services: { obs: { addObserver(observer: (subject: Channel) => void, topic: string): void } };

export function requestOf(channel: Channel): Request {
  return ChannelWrapper.get(channel);
}

/** Whether the extension's own page made this request. Its init scripts have another kind of principal. */
export function isFromExtension({ loadInfo }: Channel): boolean {
  return [loadInfo.loadingPrincipal, loadInfo.triggeringPrincipal].every(
    (principal) => principal?.isContentPrincipal && principal.addonId === ADDON_ID,
  );
}

/** Listens to one stage of every HTTP request but the extension's own. */
export function observe(topic: string, listener: (channel: Channel, request: Request) => void): void {
  Services.obs.addObserver((subject) => {
    const channel = subject.QueryInterface(Ci.nsIHttpChannel) as Channel;
    if (!isFromExtension(channel)) listener(channel, requestOf(channel));
  }, topic);
}

/** Clears the content processes' caches, whose images, scripts and styles would be reused with no request at all. */
export function dropHeldResources(): void {
  ChromeUtils.clearResourceCache({ target: 'content' });
}
