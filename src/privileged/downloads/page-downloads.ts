// The downloads that pages begin. The browser makes their first request, and the server goes on where that fails.
import { siteOf } from '../gecko/first-party.js';
import { importModule } from '../gecko/gecko.js';
import { type Audience, audienceOf } from '../tabs/hidden-tabs.js';
import { endPage } from '../tabs/processes.js';
import { announceHappening, sendEvent } from '../tabs/session-events.js';
import { asHttp, type Channel, endingOf, headOf, type News, tell, tellProgress } from './news.js';
import { nameAtOnce, removeTemporaryFile, saveInsteadOfOpening } from './saving.js';

declare const BrowsingContext: { get(id: number): { browserId: number } | null };
declare const Cr: { NS_BINDING_ABORTED: number };
declare const PathUtils: { filename(path: string): string };

/** A page that starts this many downloads between two actions would fill the disk and stall the browser. */
const FLOOD = 100;

interface GeckoDownload {
  source: { url: string; browsingContextId?: number };
  target: { path: string; partFilePath: string | null };
  contentType: string | null;
  stopped: boolean;
  succeeded: boolean;
  error: { result: number } | null;
  currentBytes: number;
  launchWhenSucceeded: boolean;
  cancel(): Promise<void>;
}

interface DownloadList {
  addView(view: Record<'onDownloadAdded' | 'onDownloadChanged', (download: GeckoDownload) => void>): unknown;
  remove(download: GeckoDownload): unknown;
}

interface LegacySaver {
  download: GeckoDownload;
  onTransferStarted: (this: LegacySaver, request: Channel) => void;
}

/** What it takes to ask for a file again as the page did. */
export interface Source {
  method: string;
  site: string;
  initiator?: string;
  referrer?: string;
  /** The address that redirected to the file, with its own first party. Absent after a form. */
  link?: { url: string; site: string };
}

export interface PageDownload extends News {
  /** These are file names in the downloads folder. */
  name: string;
  part?: string;
  url: string;
  contentType?: string;
  /** Absent for a file that did not come by HTTP, or that the browser blocked. */
  source?: Source;
}

const { Downloads } = importModule('resource://gre/modules/Downloads.sys.mjs') as {
  Downloads: { ALL: unknown; getList(kind: unknown): Promise<DownloadList> };
};
const channels = new WeakMap<GeckoDownload, Channel | undefined>();
const running = new Map<GeckoDownload, { facts: PageDownload; stopProgress: () => void }>();
const unreported = new Map<Audience, { facts: PageDownload; from?: number }[]>();
let lastId = 0;
let list: DownloadList | undefined;

export async function watchDownloads(): Promise<void> {
  saveInsteadOfOpening();
  nameAtOnce();
  keepChannels();
  list = await Downloads.getList(Downloads.ALL);
  await list.addView({ onDownloadAdded, onDownloadChanged });
}

/** A download lets go of its channel when it ends, which can be before it is in the browser's list. */
function keepChannels(): void {
  const core = importModule('resource://gre/modules/DownloadCore.sys.mjs');
  const { prototype } = (core as { DownloadLegacySaver: { prototype: LegacySaver } }).DownloadLegacySaver;
  const { onTransferStarted } = prototype;
  prototype.onTransferStarted = function (request) {
    channels.set(this.download, asHttp(request));
    onTransferStarted.call(this, request);
  };
}

function onDownloadAdded(download: GeckoDownload): void {
  const facts = describe(download);
  running.set(download, { facts, stopProgress: tellProgress(facts.id, () => download.currentBytes) });
  sendEvent('torbrowser-mcp.download', facts);
  onDownloadChanged(download);
  const from = download.source.browsingContextId;
  const audience = audienceOf(from ? BrowsingContext.get(from) : undefined);
  const fresh = [...(unreported.get(audience) ?? []), { facts, from }];
  unreported.set(audience, fresh);
  announceHappening(audience);
  if (from && fresh.filter((each) => each.from === from).length >= FLOOD) endPage(from, 'kept starting downloads');
}

function onDownloadChanged(download: GeckoDownload): void {
  download.launchWhenSucceeded = false;
  const watched = running.get(download);
  if (!watched || !download.stopped) return;
  running.delete(download);
  watched.stopProgress();
  const { succeeded, error, currentBytes: received } = download;
  const end = succeeded || error ? endingOf(error?.result ?? 0, channels.get(download)) : { fault: 'cancelled' };
  channels.delete(download);
  removeTemporaryFile(download.target.path);
  // The .part file now belongs to the server. Left in the browser's list, it would be deleted with the private data, or
  // appended to by Retry.
  if (!succeeded) list?.remove(download);
  Object.assign(watched.facts, { received, end });
  tell({ id: watched.facts.id, received, end });
}

function describe(download: GeckoDownload): PageDownload {
  const { source, target, contentType } = download;
  const http = channels.get(download);
  return {
    id: `page-${++lastId}`,
    name: PathUtils.filename(target.path),
    part: target.partFilePath ? PathUtils.filename(target.partFilePath) : undefined,
    url: source.url,
    contentType: contentType ?? undefined,
    head: http && headOf(http),
    source: http && sourceOf(http),
  };
}

function sourceOf({ requestMethod, loadInfo, referrerInfo, originalURI, URI }: Channel): Source {
  const { originAttributes, triggeringPrincipal: trigger, isFormSubmission, isTopLevelLoad } = loadInfo;
  const site = originAttributes.firstPartyDomain;
  const hasLink = originalURI.spec !== URI.spec && /^https?:/.test(originalURI.spec) && !isFormSubmission;
  return {
    method: requestMethod,
    site,
    initiator: trigger.isSystemPrincipal ? undefined : trigger.isContentPrincipal ? trigger.originNoSuffix : 'null',
    referrer: referrerInfo?.computedReferrerSpec,
    link: hasLink ? { url: originalURI.spec, site: isTopLevelLoad ? siteOf(originalURI.host) : site } : undefined,
  };
}

/** Stops a download and keeps its partial file. Resolves once the browser has closed that file. */
export async function stopPageDownload(id: string): Promise<void> {
  const [download] = [...running].find(([, { facts }]) => facts.id === id) ?? [];
  if (!download) return;
  const channel = channels.get(download);
  await download.cancel();
  // The browser would close a silent connection only when its next byte came.
  channel?.cancel(Cr.NS_BINDING_ABORTED);
}

export function hasNewDownloads(audience: Audience): boolean {
  return unreported.has(audience);
}

export function takeNewDownloads(audience: Audience): PageDownload[] {
  const fresh = unreported.get(audience) ?? [];
  unreported.delete(audience);
  return fresh.map(({ facts }) => facts);
}

export function forgetDownloads(): void {
  unreported.clear();
}
