import type { PageKind } from '../../page/content/kinds.js';
import type { LoadFacts, LoadFailure } from '../scheduler/visit.js';

export const FORMATS = ['markdown', 'text', 'links', 'status'] as const;
export type Format = (typeof FORMATS)[number];

/** What is said of one URL. A site that answered has a `status`, even beside an error. */
export interface ResultEntry extends Partial<LoadFacts & LoadFailure> {
  url: string;
  /** The number of pages of a PDF. */
  pages?: number;
  page_kind?: PageKind;
  /** The URL of the next page, according to the page's pagination. */
  next_page?: string;
  /** What the text lacks. */
  note?: string;
  /** What came of adding the page to the archive. */
  archive?: object;
  truncated?: true;
  next_offset?: number;
}

export interface UrlResult {
  entry: ResultEntry;
  /** The text is already masked, so that offsets count as the agent sees them. */
  text?: string;
}
