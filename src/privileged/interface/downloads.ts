import { importModule, service } from '../gecko/gecko.js';
import { type Audience, audienceOf } from '../tabs/hidden-tabs.js';
import { endPage } from '../tabs/processes.js';

declare const BrowsingContext: { get(id: number): { browserId: number } | null };

/** A page that starts this many downloads between two actions would fill the disk and stall the browser. */
const FLOOD = 100;

interface GeckoDownload {
  source: { url: string; browsingContextId?: number };
  target: { path: string; size: number };
  contentType: string | null;
  succeeded: boolean;
  canceled: boolean;
  error: { message: string } | null;
  currentBytes: number;
  launchWhenSucceeded: boolean;
}

interface DownloadList {
  addView(view: Record<'onDownloadAdded' | 'onDownloadChanged', (download: GeckoDownload) => void>): unknown;
  remove(download: GeckoDownload): unknown;
}

export interface Download {
  path: string;
  url: string;
  contentType?: string;
  size: number;
  state: 'running' | 'complete' | 'failed';
  error?: string;
}

const { Downloads } = importModule('resource://gre/modules/Downloads.sys.mjs') as {
  Downloads: { ALL: unknown; getList(kind: unknown): Promise<DownloadList> };
};
const seen: GeckoDownload[] = [];
const unreported = new Map<Audience, GeckoDownload[]>();

export async function watchDownloads(): Promise<void> {
  saveInsteadOfOpening();
  const neverLaunch = (download: GeckoDownload): void => void (download.launchWhenSucceeded = false);
  await (
    await Downloads.getList(Downloads.ALL)
  ).addView({
    onDownloadAdded(download) {
      seen.push(download);
      neverLaunch(download);
      const from = download.source.browsingContextId;
      const audience = audienceOf(from ? BrowsingContext.get(from) : undefined);
      const fresh = [...(unreported.get(audience) ?? []), download];
      unreported.set(audience, fresh);
      const fromThere = fresh.filter(({ source }) => source.browsingContextId === from);
      if (from && fromThere.length >= FLOOD) endPage(from, 'kept starting downloads');
    },
    onDownloadChanged: neverLaunch,
  });
}

/** This run's downloads, oldest first, leaving out the first `skip`. */
export function downloads(skip = 0): Download[] {
  return seen.slice(skip).map(describe);
}

function describe({ source, target, contentType, succeeded, canceled, error, currentBytes }: GeckoDownload): Download {
  return {
    path: target.path,
    url: source.url,
    contentType: contentType ?? undefined,
    size: succeeded ? target.size : currentBytes,
    state: succeeded ? 'complete' : error || canceled ? 'failed' : 'running',
    error: error?.message,
  };
}

export function hasNewDownloads(audience: Audience): boolean {
  return unreported.has(audience);
}

export function takeNewDownloads(audience: Audience): Download[] {
  const fresh = unreported.get(audience) ?? [];
  unreported.delete(audience);
  return fresh.map(describe);
}

export function forgetDownloads(): void {
  seen.length = 0;
  unreported.clear();
}

interface HandlerInfo {
  preferredAction: number;
  alwaysAskBeforeHandling: boolean;
}

// The PDF viewer is a privileged page that tools may not read, so a PDF is more use as a file.
function saveInsteadOfOpening(): void {
  const SAVE_TO_DISK = 0;
  const mime = service('@mozilla.org/mime;1', 'nsIMIMEService') as {
    getFromTypeAndExtension(type: string, extension: string): HandlerInfo;
  };
  const handlers = service('@mozilla.org/uriloader/handler-service;1', 'nsIHandlerService') as {
    store(info: HandlerInfo): void;
  };
  const info = mime.getFromTypeAndExtension('application/pdf', 'pdf');
  info.preferredAction = SAVE_TO_DISK;
  info.alwaysAskBeforeHandling = false;
  handlers.store(info);
}
