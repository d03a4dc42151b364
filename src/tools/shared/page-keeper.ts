import type { Page } from '../../browser/page.js';
import type { SessionPart } from '../../session/part.js';
import type { ToolContext } from '../define.js';

/** Adds a loaded page to an archive, and gives what its entry should say of that. Several may run at once. */
export type KeepPage = (page: Page) => Promise<object>;

export interface OpenArchive {
  keep: KeepPage;
  /** What the reply says of the whole archive, once all pages are in. */
  summary(): object | undefined;
}

/** Where the archive group, when it is on, leaves its way of keeping the pages that `browser_read_urls` loads. */
export class PageKeeper implements SessionPart {
  /** Called before anything is loaded, so that a name which cannot be used costs no request. */
  open: ((context: ToolContext, name: string) => Promise<OpenArchive>) | undefined;

  close(): void {
    this.open = undefined;
  }
}
