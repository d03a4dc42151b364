// What reading a file to its end, with all of its members, gives.
import type { LACKS, Link } from './document.js';
import type { Fault } from './faults.js';

/** Masked text that lies in one place of a file. */
export interface Part {
  kind: 'text';
  /** The path inside the file, as browser_read_document takes it. */
  member?: string;
  /** The page, slide, sheet or message, as browser_read_document counts them. */
  page?: number;
  /** The name of a sheet. */
  sheet?: string;
  text: string;
}

/** Something of a file that its parts lack. */
export interface Gap {
  kind: 'gap';
  member?: string;
  reason: (typeof LACKS)[number];
  /** A whole sentence of ours, which never quotes the file. */
  detail: string;
}

/** The file itself, and not a member, is a feed or a sitemap. */
export interface FeedEntries {
  kind: 'feed';
  title: string;
  links: Link[];
}

export type Finding = Part | Gap | FeedEntries;

export function gapOf({ code, message }: Fault, subject: string): Pick<Gap, 'reason' | 'detail'> {
  const reason = code === 'document_encrypted' ? 'locked' : code === 'document_too_large' ? 'cut' : 'unreadable';
  return { reason, detail: `The ${subject} ${message}.` };
}
