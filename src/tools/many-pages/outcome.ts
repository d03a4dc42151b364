import type { Report } from '../../browser/watch/report.js';
import type { PageKind } from '../../page/content/kinds.js';

export const FORMATS = ['markdown', 'text', 'links', 'status'] as const;
export type Format = (typeof FORMATS)[number];

/** What is said of one URL. A site that answered has a `status`, even beside an error. */
export interface Entry extends Pick<
  Report,
  | 'status'
  | 'title'
  | 'loading'
  | 'incomplete'
  | 'waiting_for'
  | 'refresh'
  | 'gate'
  | 'blocked'
  | 'retried'
  | 'downloads'
  | 'dismissed_prompt'
> {
  url: string;
  final_url?: string;
  code?: string;
  error?: string;
  /** The call ended first, so this says nothing against the site. */
  unfinished?: true;
  /** The number of pages of a PDF. */
  pages?: number;
  page_kind?: PageKind;
  /** Where the page's pager leads on. */
  next_page?: string;
  /** What the text lacks. */
  note?: string;
  /** What came of adding the page to the archive. */
  archive?: object;
  truncated?: true;
  next_offset?: number;
}

export interface Outcome {
  entry: Entry;
  /** Masked, so that offsets count as the agent sees them. */
  text?: string;
}
