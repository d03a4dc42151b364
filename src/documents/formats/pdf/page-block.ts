// One page as the reply gives it: the line that names it, then its text.
import type { ReadingContext } from '../../document.js';
import type { Objects } from './objects.js';
import type { PageText } from './page-text.js';
import type { PagePixels } from './scans.js';

/** A page with more drawn text than this is not a scan with a stamp on it. */
const MOST_CHARS_ON_A_SCAN = 1000;
/** The operators that can draw a picture: as an object, inline, or as a pattern. */
const DRAWS_PICTURE = /\b(Do|BI)\b|\/[\w.-]{1,127}\s+scn\b/;
/** A page that takes more than this to draw, and has no text, may have letters that were turned into outlines. */
const MOST_BYTES_OF_A_BLANK_PAGE = 2000;
const MARKER = /^\[(Page |Link: |Field |Comment: |Attachments\]|Metadata\]|Addresses )/gm;

export const OCR_ADVICE = 'browser_read_document reads scans by OCR.';
const RECOGNIZED =
  'Pages marked "read by OCR" are read from pixels. OCR can misread, so check names and figures with image: true.';
const NOTHING_RECOGNIZED =
  'On some pages OCR found no text. It misses handwriting and other scripts, so look at them with image: true.';
const UNREAD_PICTURE = 'Some pages have a picture whose text is not read.';

export interface PageBlock {
  /** What the page's line says after its number. */
  remark?: string;
  text: string;
}

export const DAMAGED_PAGE: PageBlock = { remark: 'damaged, and not read', text: '' };

interface PageSources {
  pixels: PagePixels;
  objects: Objects;
}

/** Adds what OCR finds to a page that is a scan, or says that it was not read. */
export async function blockOfPage(
  number: number,
  page: PageText,
  sources: PageSources,
  { ocr, note }: ReadingContext,
): Promise<PageBlock> {
  // A line of the file that looks like one of our markers is indented, so that it cannot pass for one.
  const textWith = (...main: string[]): string =>
    [...main.map((part) => part.replace(MARKER, ' $&')), ...page.added].filter(Boolean).join('\n');
  const text = textWith(page.drawn);
  const plain = text ? { text } : { remark: 'no text; it is blank, or a scan or picture', text };
  try {
    if (!(await needsOcr(number, page, sources))) return plain;
    if (!ocr) {
      const isMarked = text !== '' && !page.isGarbled;
      if (isMarked) note(UNREAD_PICTURE);
      note(OCR_ADVICE);
      return isMarked ? { remark: 'has a picture whose text is not read', text } : plain;
    }
    const recognized = (await sources.pixels.recognize(number)).trim();
    if (!recognized) {
      note(NOTHING_RECOGNIZED, 'unreadable');
      return { remark: 'OCR found no text in its pictures', text };
    }
    note(RECOGNIZED, 'remark');
    return { remark: 'read by OCR', text: textWith(recognized.replace(/^\|/gm, ' |'), linesBeyond(recognized, page)) };
  } catch {
    note(ocr ? `Page ${number} could not be read by OCR.` : UNREAD_PICTURE, 'unreadable');
    return {
      remark: ocr ? 'may be a scan, and could not be read by OCR' : 'may be a scan, whose text is not read',
      text,
    };
  }
}

/** Looks at the page's operators first, since that costs far less than loading the library that draws pages. */
async function needsOcr(
  number: number,
  { drawn, isGarbled }: PageText,
  { pixels, objects }: PageSources,
): Promise<boolean> {
  if (isGarbled) return true;
  if (drawn.length > MOST_CHARS_ON_A_SCAN) return false;
  const content = await objects.contentOf(number);
  const mayHoldText = DRAWS_PICTURE.test(content) || (!drawn && content.length > MOST_BYTES_OF_A_BLANK_PAGE);
  return mayHoldText && pixels.isScan(number, drawn);
}

/** The drawn lines that can be read, and that OCR has not given already. */
function linesBeyond(recognized: string, { drawn, isGarbled }: PageText): string {
  const words = (text: string): string => ` ${text.trim().replace(/\s+/g, ' ')} `;
  const known = words(recognized);
  return drawn
    .split('\n')
    .filter((line) => !known.includes(words(line)) && !(isGarbled && line.includes('\ufffd')))
    .join('\n');
}

export function printPage({ remark, text }: PageBlock, number: number, pages: number): string {
  return `[Page ${number} of ${pages}${remark ? `: ${remark}` : ''}]\n${text && `${text}\n`}`;
}
