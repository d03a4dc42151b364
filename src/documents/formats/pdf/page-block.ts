// One page as the reply gives it: the line that names it, then its text.
import type { ReadingContext } from '../../document.js';
import type { PageText } from './page-text.js';
import type { PagePixels } from './scans.js';

/** A page with more drawn text than this is not a scan with a stamp on it. */
const MOST_CHARS_ON_A_SCAN = 1000;

const NOTES = {
  recognized: 'Pages marked "read by OCR" are scans. OCR can misread, so check names and figures with image: true.',
  useOcr: 'browser_read_document reads scans by OCR.',
  unreadPicture: 'Some pages have a picture whose text is not read.',
};

export interface PageBlock {
  /** What the page's line says after its number. */
  remark?: string;
  text: string;
}

export const DAMAGED_PAGE: PageBlock = { remark: 'damaged, and not read', text: '' };

/** Adds what OCR finds to a page that is a scan, or says that it was not read. */
export async function blockOfPage(
  number: number,
  page: PageText,
  pixels: PagePixels,
  { ocr, note }: ReadingContext,
): Promise<PageBlock> {
  const textWith = (...main: string[]): string => [...main, ...page.added].filter(Boolean).join('\n');
  const text = textWith(page.drawn);
  const plain = text ? { text } : { remark: 'no text; it is blank, or a scan or picture', text };
  const legible = page.isGarbled ? '' : page.drawn;
  if (legible.length > MOST_CHARS_ON_A_SCAN) return plain;
  if (!ocr && !legible) {
    if (!page.drawn || page.isGarbled) note(NOTES.useOcr);
    return plain;
  }
  try {
    if (!page.isGarbled && !(await pixels.isScan(number, legible))) return plain;
    if (!ocr) {
      note(NOTES.unreadPicture);
      note(NOTES.useOcr);
      return { remark: 'has a picture whose text is not read', text };
    }
    const recognized = (await pixels.recognize(number)).trim();
    if (!recognized) return { remark: 'has a picture in which OCR found no text', text };
    note(NOTES.recognized);
    return { remark: 'read by OCR', text: textWith(recognized, linesBeyond(recognized, legible)) };
  } catch {
    note(`Page ${number} may be a scan, and could not be read by OCR.`);
    return { remark: 'may be a scan, and could not be read by OCR', text };
  }
}

/** The lines of `drawn` that OCR has not given already. */
function linesBeyond(recognized: string, drawn: string): string {
  const words = (text: string): string => ` ${text.trim().replace(/\s+/g, ' ')} `;
  const known = words(recognized);
  return drawn
    .split('\n')
    .filter((line) => !known.includes(words(line)))
    .join('\n');
}

export function printPage({ remark, text }: PageBlock, number: number, pages: number): string {
  const line = `[Page ${number} of ${pages}${remark ? `: ${remark}` : ''}]\n`;
  // Indented, a line of the file cannot pass for the start of a page.
  return text ? `${line}${text.replace(/^\[Page /gm, ' $&').trimEnd()}\n` : line;
}
