import type { PageSummary } from './page.js';
import type { Dialog } from './tab.js';

/** What followed an action. A key is there only when that thing happened. */
export interface Report extends Partial<PageSummary> {
  navigated?: true;
  status?: number;
  loading?: true;
  navigation_error?: { error: string; code: string };
  dialog?: Dialog;
  new_tabs?: { index: number; url: string }[];
  tab_closed?: true;
  downloads?: { name: string; url: string; state: string }[];
  file_chooser?: string;
  /** A question of the browser's own, such as an HTTP login, that was answered with Cancel. */
  dismissed_prompt?: string;
  pending_requests?: number;
  console_errors?: number;
  /** Where `browser_snapshot` goes on from the outline's start. */
  snapshot_offset?: number;
  changes_truncated?: true;
  /** The start of a new page's outline, or the lines of this one that came (`+`) and went (`-`). */
  page_text?: string;
}
