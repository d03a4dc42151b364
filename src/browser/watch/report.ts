import type { PageSummary } from '../page-access.js';
import type { Dialog } from '../core/tab.js';

/** What followed an action. A key is there only when that thing happened. */
export interface Report extends Partial<PageSummary> {
  navigated?: true;
  status?: number;
  loading?: true;
  /** The page's connection broke, so its end is missing. */
  incomplete?: string;
  /** Why the page was asked for on a second circuit. */
  retried?: string;
  navigation_error?: { error: string; code: string };
  dialog?: Dialog;
  new_tabs?: { index: number; url: string }[];
  tab_closed?: true;
  downloads?: { name: string; url: string; state: string }[];
  /** The download is a PDF, and `page_text` has the start of its text. `browser_output_read` goes on from there. */
  pdf?: { name: string; pages?: number; next_offset?: number; note?: string };
  /** The download is a feed or sitemap, and `page_text` has the start of its text. */
  feed?: { name: string; note?: string };
  /** The download is an Office file, a book or a mail, and `page_text` has the start of its text. */
  document?: { name: string; type?: string; pages?: number; note?: string };
  file_chooser?: string;
  /** A question of the browser's own, such as an HTTP login, that was answered with Cancel. */
  dismissed_prompt?: string;
  pending_requests?: number;
  /** The first of the requests that `loading` or `pending_requests` is about. */
  waiting_for?: string[];
  /** The page will load this URL by itself. */
  refresh?: { in_s: number; url: string };
  /** Says that the page is, or may be, a queue or browser check that has not moved on yet, and what to do next. */
  gate?: string;
  /** Says who sent this block or challenge page, and what to do next. */
  blocked?: string;
  /** The page came from sending a form a second time. */
  form_resent?: true;
  /** The `~` lines of the text are in a new order. */
  reordered?: true;
  console_errors?: number;
  /** Where `browser_snapshot` goes on from the outline's start. */
  snapshot_offset?: number;
  changes_truncated?: true;
  /** The start of a new page's outline, or the lines of this one that came (`+`) and went (`-`). */
  page_text?: string;
}
