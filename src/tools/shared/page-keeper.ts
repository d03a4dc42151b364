import type { Page } from '../../browser/page.js';
import type { Download } from '../../browser/downloads/owner.js';
import type { SessionPart } from '../../session/part.js';
import type { ToolContext } from '../define.js';

/** A file that an address turned out to be, with its text if it has any. */
export interface KeptFile {
  download: Download;
  text?: string;
}

/** Adds a loaded page or its file to an archive, and gives what its entry should say of that. Several may run at once. */
export type KeepPage = (page: Page, file?: KeptFile) => Promise<object>;

export interface OpenArchive {
  keep: KeepPage;
  /** What the reply says of the whole archive, once all pages are in. */
  summary(): Promise<object>;
}

export interface ArchiveOptions {
  /** For a run of any length: once a file is full, the pages go on in `NAME.2.wacz` and so on. */
  inVolumes?: boolean;
}

/** The archive group, when it is on, registers here how to keep the pages that `browser_read_urls` loads. */
export class PageKeeper implements SessionPart {
  /** Called before anything is loaded, so that a name which cannot be used costs no request. */
  open: ((context: ToolContext, name: string, options?: ArchiveOptions) => Promise<OpenArchive>) | undefined;

  close(): void {
    this.open = undefined;
  }
}
