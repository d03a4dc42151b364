// What a format's reader is given and what it gives back. Readers run only in the parser's thread.
import type { Source } from './source.js';

export interface Link {
  href: string;
  text: string;
}

export interface Picture {
  mimeType: 'image/png' | 'image/jpeg' | 'image/gif' | 'image/webp';
  bytes: Uint8Array;
}

export interface Document {
  /** Facts to cite, by label: Title, Author, Company, Program, Created, Modified. Empty values are left out. */
  metadata?: Record<string, string | undefined>;
  /** Addresses that another program would call on opening the file. */
  addresses?: string[];
  /** How many pages, slides, sheets or messages the document has, if `text` can begin at one. */
  pages?: number;
  /** The name of each page of a workbook. */
  sheets?: string[];
  /** A feed's own title and links. Those of other formats are taken from their text. */
  feed?: { title: string; links: Link[] };
  /**
   * The Markdown, in pieces that are joined as they are. The next piece is asked for only when a reply needs it. A throw
   * keeps the pieces before it. A format with pages calls `reached` once it has given all of the pages before `page`.
   */
  text(firstPage: number, reached: (page: number) => void): AsyncIterable<string> | Iterable<string>;
  /** The member with which `path` begins, and the rest of the path, which leads into that member. */
  member?(path: string): Promise<Found | undefined>;
  /** Each member whose content the text lacks, in a fixed order. Yielding undefined lets a long search pause. */
  members?(): AsyncIterable<Enclosed | undefined> | Iterable<Enclosed>;
  image?(page: number): Promise<Picture>;
}

export interface Found {
  source: Source;
  rest: string;
}

export interface Enclosed {
  /** The path that `member` takes. */
  name: string;
  /** Opens the member. This works only until the next member is asked for. */
  open: () => Source | Promise<Source>;
}

/** Why a reading lacks some text. */
export const LACKS = ['unreadable', 'locked', 'cut'] as const;

/**
 * Reports, in a whole sentence, what the text lacks, or a `remark` when nothing is missing. The sentence stands outside
 * the untrusted block, so it never quotes the file. With no `kind` the text counts as cut, so that a search never takes
 * it for whole.
 */
export type Note = (sentence: string, kind?: (typeof LACKS)[number] | 'remark') => void;

export interface Settings {
  password?: string;
  /** Whether scans are read by OCR. Otherwise a scan is only marked as unread. */
  ocr: boolean;
  /** Gives a CSV file as it is written, and not as a table. */
  plainCsv?: boolean;
  /** Gives the exact bytes of the wanted member, in hex, in place of its text. */
  memberAsHex?: boolean;
  /** A folder of Tesseract's `.traineddata` files, to use beside English. */
  ocrLanguages?: string;
  /** The browser's `omni.ja`, which holds the character maps that CJK fonts in PDFs refer to. */
  browserArchive?: string;
  /** The main file of the optional package 7z-wasm, if that is installed. */
  sevenZip?: string;
}

export interface ReadingContext extends Settings {
  note: Note;
  /** Switches to OCR's longer time limit for the piece of text that is being made. */
  beginOcr: () => void;
  /** Opens a file that stands for this one, as the content of a .gz does. */
  open: (source: Source) => Promise<Document>;
}

export type Reader = (source: Source, context: ReadingContext) => Document | Promise<Document>;
