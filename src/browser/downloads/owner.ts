import type { PageDownload } from '../../privileged/downloads/page-downloads.js';
import type { FileExchange } from './file-exchange.js';

export type DownloadState = 'running' | 'complete' | 'failed';

export interface Download {
  name: string;
  path: string;
  /** Where the bytes come from, after redirects. */
  url: string;
  contentType?: string;
  size: number;
  state: DownloadState;
  error?: string;
  /** The download has begun again from byte 0 since its first response. */
  restarted?: boolean;
}

/** Whoever keeps the records of downloads, and carries them on. */
export interface DownloadOwner {
  /** Takes over a download that a page began. Resolves once it has ended in any way. */
  adopt(begun: PageDownload, exchange: FileExchange): Promise<void>;
  /** Has the browser download a permitted URL. The result keeps up with the download, whose name can change. */
  begin(url: string, facts: Record<string, never>): Pick<Download, 'name' | 'state'>;
  named(name: string): Download | undefined;
  /** Cancels the download, and deletes what it has saved. */
  discard(name: string): Promise<void>;
}
