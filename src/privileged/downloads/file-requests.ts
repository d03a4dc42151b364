// Requests a file as "Save Link As" does. The body waits until the server has seen the headers and said where it goes.
import { attributesOf, principalOf, siteOf } from '../gecko/first-party.js';
import { importModule, instance, service } from '../gecko/gecko.js';
import { asHttp, type Channel, endingOf, type Head, headOf, optional, tell, tellProgress } from './news.js';
import { downloadsFolder } from './saving.js';

declare const Ci: Record<'nsIEncodedChannel' | 'nsIStreamListener', unknown> & {
  nsIContentPolicy: { TYPE_SAVEAS_DOWNLOAD: number };
  nsILoadInfo: { SEC_ALLOW_CROSS_ORIGIN_INHERITS_SEC_CONTEXT: number };
  nsIRequest: { INHIBIT_CACHING: number };
  nsICachingChannel: { LOAD_BYPASS_LOCAL_CACHE: number };
  nsIChannelEventSink: { REDIRECT_INTERNAL: number };
  nsIReferrerInfo: { UNSAFE_URL: number };
};
declare const Cr: { NS_BINDING_ABORTED: number };
declare const ChromeUtils: { generateQI(interfaces: string[]): (iface: unknown) => unknown };
declare const Services: {
  io: { newURI(url: string): unknown };
  prefs: { getBoolPref(name: string, fallback: boolean): boolean };
  perms: { testExactPermissionFromPrincipal(principal: unknown, type: string): number };
  scriptSecurityManager: {
    createContentPrincipal(uri: unknown, attributes: object): unknown;
    createNullPrincipal(attributes: object): unknown;
  };
};

const SAVER = '@mozilla.org/network/background-file-saver;1?mode=streamlistener';

export interface FileRequest {
  url: string;
  /** The first party whose cookies and circuit the request gets. */
  site: string;
  /** The origin of the page that began the download, which decides on `SameSite` cookies. */
  initiator?: string;
  referrer?: string;
  headers: Record<string, string>;
}

interface Saver {
  QueryInterface(iface: unknown): unknown;
  observer: unknown;
  enableAppend(): void;
  setTarget(file: unknown, keepPartial: boolean): void;
  onDataAvailable(request: unknown, stream: unknown, offset: number, count: number): void;
  finish(status: number): void;
}

interface ByteStream {
  setByteStringData(bytes: string): void;
}

const { NetUtil } = importModule('resource://gre/modules/NetUtil.sys.mjs') as {
  NetUtil: { newChannel(options: object): Channel; readInputStreamToString(stream: unknown, count: number): string };
};
const open = new Map<string, OpenRequest>();

class OpenRequest {
  readonly ended: Promise<void>;
  #channel: Channel;
  readonly #stopProgress: () => void;
  #markEnded = (): void => undefined;
  #saver: Saver | undefined;
  #suspended = false;
  #received = 0;
  /** Bytes that came while the channel was suspended, as a mocked response's body does. Each character is a byte. */
  #early = '';
  /** How the channel and the saver have ended. */
  #status: { channel?: number; saver?: number } = {};

  constructor(
    private readonly id: string,
    private readonly request: FileRequest,
  ) {
    this.ended = new Promise((resolve) => (this.#markEnded = resolve));
    this.#channel = channelFor(request);
    this.#channel.notificationCallbacks = this;
    this.#channel.asyncOpen(this);
    this.#stopProgress = tellProgress(id, () => this.#received);
  }

  readonly QueryInterface = ChromeUtils.generateQI([
    'nsIInterfaceRequestor',
    'nsIChannelEventSink',
    'nsIStreamListener',
    'nsIRequestObserver',
    'nsIBackgroundFileSaverObserver',
  ]);

  getInterface(iface: unknown): unknown {
    return this.QueryInterface(iface);
  }

  /** The server follows redirects itself, since Firefox exempts this kind of request from HTTPS-Only. */
  asyncOnChannelRedirect(from: Channel, to: Channel, flags: number, answer: RedirectAnswer): void {
    const isInternal = (flags & Ci.nsIChannelEventSink.REDIRECT_INTERNAL) !== 0 && from.URI.spec === to.URI.spec;
    if (isInternal) this.#channel = to;
    else tell({ id: this.id, redirect: to.URI.spec });
    answer.onRedirectVerifyCallback(isInternal ? 0 : Cr.NS_BINDING_ABORTED);
  }

  onStartRequest(channel: Channel & { status: number }): void {
    if (channel.status !== 0) return;
    const http = asHttp(this.#channel);
    const fileName = nameOf(this.#channel, this.request.url);
    if (http) keepPackedFiles(http, fileName);
    const local: Head = { status: 200, headers: { 'content-type': this.#channel.contentType }, decoded: false };
    this.#channel.suspend();
    this.#suspended = true;
    tell({ id: this.id, head: http ? headOf(http) : local, fileName });
  }

  appendTo(name: string): void {
    const file = downloadsFolder();
    file.append(name);
    this.#saver = instance(SAVER, 'nsIBackgroundFileSaver') as Saver;
    this.#saver.QueryInterface(Ci.nsIStreamListener);
    this.#saver.observer = this;
    this.#saver.enableAppend();
    this.#saver.setTarget(file, true);
    if (this.#early) {
      const stream = instance('@mozilla.org/io/string-input-stream;1', 'nsIStringInputStream') as ByteStream;
      stream.setByteStringData(this.#early);
      this.#saver.onDataAvailable(this.#channel, stream, 0, this.#early.length);
    }
    if (this.#status.channel !== undefined) this.#saver.finish(0);
    this.#resume();
  }

  onDataAvailable(channel: Channel, stream: unknown, offset: number, count: number): void {
    this.#received += count;
    if (this.#saver) this.#saver.onDataAvailable(channel, stream, offset, count);
    else this.#early += NetUtil.readInputStreamToString(stream, count);
  }

  onStopRequest(_channel: Channel, status: number): void {
    this.#status.channel = status;
    // The saver is told of success even after a failure, or it would drop what it has not written yet.
    if (this.#status.saver === undefined) this.#saver?.finish(0);
    this.#endIfOver();
  }

  onTargetChange(): void {
    // The interface requires this method, but the file is never renamed.
  }

  onSaveComplete(_saver: Saver, status: number): void {
    this.#status.saver = status;
    if (this.#status.channel === undefined) this.stop();
    this.#endIfOver();
  }

  stop(): void {
    this.#channel.cancel(Cr.NS_BINDING_ABORTED);
    this.#resume();
    this.#endIfOver();
  }

  #resume(): void {
    if (this.#suspended && this.#status.channel === undefined) this.#channel.resume();
    this.#suspended = false;
  }

  #endIfOver(): void {
    const { channel, saver } = this.#status;
    if (channel === undefined || this.#suspended || (this.#saver && saver === undefined)) return;
    this.#stopProgress();
    if (this.#saver) this.#saver.observer = null;
    open.delete(this.id);
    const end = endingOf(saver === undefined || saver === 0 ? channel : saver, asHttp(this.#channel));
    tell({ id: this.id, received: this.#received, end });
    this.#markEnded();
  }
}

interface RedirectAnswer {
  onRedirectVerifyCallback(status: number): void;
}

export function requestFile(id: string, request: FileRequest): void {
  open.set(id, new OpenRequest(id, request));
}

/** Lets the body come, and adds it to this file in the downloads folder. */
export function appendBody(id: string, name: string): void {
  open.get(id)?.appendTo(name);
}

/** Cancels a request, and resolves once nothing more is written to its file. */
export async function stopRequest(id: string): Promise<void> {
  const request = open.get(id);
  request?.stop();
  await request?.ended;
}

/** The first party of a URL that is opened on its own. */
export function firstPartyOf(url: string): string {
  return siteOf(new URL(url).hostname);
}

/** Whether HTTPS-Only lets a tab load this http: URL as it is. */
export function permitsHttp(url: string): boolean {
  const isOn = (ending: string): boolean => Services.prefs.getBoolPref(`dom.security.https_only_mode${ending}`, false);
  if (!isOn('') && !(isOn('_pbm') && attributesOf('').privateBrowsingId)) return true;
  if (/\.onion\.?$/.test(new URL(url).hostname) && !isOn('.upgrade_onion')) return true;
  const [ALLOW, ALLOW_FOR_SESSION] = [1, 9];
  const permission = Services.perms.testExactPermissionFromPrincipal(principalOf(url), 'https-only-load-insecure');
  return permission === ALLOW || permission === ALLOW_FOR_SESSION;
}

function channelFor({ url, site, initiator, referrer, headers }: FileRequest): Channel {
  const security = Services.scriptSecurityManager;
  const principalAt = (origin: string): unknown =>
    /^https?:/.test(origin)
      ? security.createContentPrincipal(Services.io.newURI(origin), attributesOf(site))
      : security.createNullPrincipal(attributesOf(site));
  const { origin } = new URL(url);
  const channel = NetUtil.newChannel({
    uri: url,
    loadingPrincipal: principalAt(origin),
    triggeringPrincipal: principalAt(initiator ?? origin),
    contentPolicyType: Ci.nsIContentPolicy.TYPE_SAVEAS_DOWNLOAD,
    securityFlags: Ci.nsILoadInfo.SEC_ALLOW_CROSS_ORIGIN_INHERITS_SEC_CONTEXT,
  });
  const http = asHttp(channel);
  if (!http) return channel;
  // For an answer with no type, Firefox would otherwise wait for the first bytes in order to guess one.
  http.contentType = 'application/octet-stream';
  http.loadFlags |= Ci.nsIRequest.INHIBIT_CACHING | Ci.nsICachingChannel.LOAD_BYPASS_LOCAL_CACHE;
  for (const [name, value] of Object.entries(headers)) http.setRequestHeader(name, value, false);
  if (referrer) {
    const info = instance('@mozilla.org/referrer-info;1', 'nsIReferrerInfo') as NonNullable<Channel['referrerInfo']> & {
      init(policy: number, send: boolean, uri: unknown): void;
    };
    // The page's own referrer policy has already been applied to this value, so it is sent unchanged.
    info.init(Ci.nsIReferrerInfo.UNSAFE_URL, true, Services.io.newURI(referrer));
    http.referrerInfo = info;
  }
  return http;
}

/** The browser's own check also defuses names, such as those of Windows shortcuts, that act when a folder is opened. */
function nameOf(channel: Channel, url: string): string {
  const mime = service('@mozilla.org/mime;1', 'nsIMIMEService') as {
    validateFileNameForSaving(name: string, type: string, flags: number): string;
  };
  const SANITIZE_ONLY = 1;
  const last = url.startsWith('data:') ? '' : (new URL(url).pathname.split('/').at(-1) ?? '');
  const name = optional(() => channel.contentDispositionFilename) ?? optional(() => decodeURIComponent(last)) ?? last;
  const type = optional(() => channel.contentType) ?? '';
  const hasOwnEnding = /\.\w+$/.test(name) && !/\.(php|aspx?|jsp|cgi)$/i.test(name);
  return mime.validateFileNameForSaving(name || 'download', type, hasOwnEnding ? SANITIZE_ONLY : 0);
}

/** Some servers send a .gz file with `Content-Encoding: gzip`. Decompressed, it would fit neither name nor checksum. */
function keepPackedFiles(http: Channel, fileName: string): void {
  const helper = service('@mozilla.org/uriloader/external-helper-app-service;1', 'nsIExternalHelperAppService') as {
    applyDecodingForExtension(extension: string, type: string): boolean;
  };
  const isGzip = /^(x-)?gzip$/i.test(optional(() => http.getResponseHeader('content-encoding')) ?? '');
  if (isGzip && !helper.applyDecodingForExtension(fileName.split('.').at(-1) ?? '', 'application/x-gzip'))
    http.QueryInterface(Ci.nsIEncodedChannel).applyConversion = false;
}
