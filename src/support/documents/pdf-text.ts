import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { invalidArgument, ToolError } from '../../common/errors.js';
import type { Wait } from '../wait.js';
import type { PdfEnding } from './pdf-messages.js';
import { parseInThread } from './pdf-thread.js';

const LARGEST_FILE_BYTES = 200 * 1024 * 1024;
const PATIENCE_MS = 30_000;
/** Kept back from the call's time, to give what has been read. */
const REPLY_RESERVE_MS = 1500;

const FAULTS: Partial<Record<PdfEnding, string>> = {
  encrypted: 'is encrypted, and needs a password',
  damaged: 'is damaged or incomplete',
  memory: 'needs more memory than is allowed',
  time: 'takes too long to read',
};
const GAPS = {
  font: 'Some text is missing or garbled, because the characters of a font are not known.',
  content: 'Some text may be missing, because part of the file is damaged.',
};

export interface PdfText {
  pages: number;
  /** Each page follows a line such as `[Page 2 of 9]`. It is not masked. */
  text: string;
  /** False when it stopped for `maxChars`. */
  complete: boolean;
  /** What the text lacks. */
  note?: string;
}

export interface PdfOptions {
  firstPage?: number;
  /** Stop at the end of the page that brings this many characters. */
  maxChars?: number;
  /** The bundle's `resourcesDir`. Without it, much CJK text is reported as missing. */
  resourcesDir?: string;
}

/** By content, since sites name their files as they like. Readers allow some rubbish before the header. */
export async function isPdf(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    const { buffer } = await file.read({ buffer: Buffer.alloc(1024), position: 0 });
    return (/\.pdf$/i.test(path) ? /%PDF-\d/ : /^(\xef\xbb\xbf)?\s*%PDF-\d/).test(buffer.toString('latin1'));
  } finally {
    await file.close();
  }
}

/** The text of a PDF, or as much as the limits allow. Fails with `pdf_encrypted` or `pdf_unreadable` if there is none. */
export async function readPdfText(path: string, wait: Wait, options: PdfOptions = {}): Promise<PdfText> {
  const { firstPage = 1, maxChars = Infinity, resourcesDir } = options;
  if ((await stat(path)).size > LARGEST_FILE_BYTES)
    throw new ToolError('pdf_unreadable', 'The PDF is over 200 MB, which is too large to read.');
  wait.progress('Reading the PDF');
  let pages = 0;
  const texts: (string | null)[] = [];
  const notes = new Set<string>();
  const ending = await parseInThread(
    { path, firstPage, maxChars, browserArchive: resourcesDir && join(resourcesDir, 'omni.ja') },
    () => Math.min(Date.now() + PATIENCE_MS, wait.deadline - REPLY_RESERVE_MS),
    wait.signal,
    (message) => {
      if (message.kind === 'page') texts.push(message.text);
      else if (message.kind === 'gap') notes.add(GAPS[message.cause]);
      else if (message.kind === 'opened') {
        pages = message.pages;
        if (message.xfa) notes.add('It holds an XFA form, whose content is not read.');
      }
    },
  );
  const fault = FAULTS[ending];
  if (pages === 0)
    throw new ToolError(
      ending === 'encrypted' ? 'pdf_encrypted' : 'pdf_unreadable',
      `The PDF ${fault ?? 'has no pages'}.`,
    );
  if (firstPage > pages) throw invalidArgument(`page is ${firstPage}, but the last page is ${pages}.`);
  const next = firstPage + texts.length;
  if (fault && next <= pages) {
    // A limit may have been used up by the pages before, so the page gets a try of its own.
    const resume = texts.length > 0 ? next : next + 1;
    const advice = resume <= pages ? ` Go on with browser_output_read and page ${resume}.` : '';
    notes.add(`The text stops before page ${next}: the PDF ${fault}.${advice}`);
  }
  if (notes.size === 0 && texts.every((text) => text === ''))
    notes.add('These pages have no text. They are probably scans, and text in images is not read.');
  const text = texts.map((each, index) => pageBlock(each, firstPage + index, pages)).join('\n');
  return { pages, text, complete: ending !== 'enough', note: [...notes].join(' ') || undefined };
}

function pageBlock(text: string | null, number: number, pages: number): string {
  if (text === null) return `[Page ${number} of ${pages}: damaged, and not read]\n`;
  if (text === '') return `[Page ${number} of ${pages}: no text; it is blank, or a scan or picture]\n`;
  // Indented, a line of the file cannot pass for the start of a page.
  return `[Page ${number} of ${pages}]\n${text.replace(/^\[Page /gm, ' $&').trimEnd()}\n`;
}
