import type { PDFPageProxy } from 'unpdf/pdfjs';
import type { ReadingContext } from '../../document.js';
import { type Annotation, annotationLines } from './annotations.js';
import { lineOf } from './lines.js';
import { linesOfRuns } from './runs.js';
import { printLines } from './tables.js';

export const GAPS = {
  font: 'Some text is missing or garbled, because the characters of a font are not known.',
  content: 'Some text may be missing, because part of the file is damaged.',
};

/** The characters that come from a font with no mapping from its glyphs to Unicode. */
const UNMAPPED = /[\p{Cc}\p{Co}\ufffd]/gu;

export interface PageText {
  /** The page's text, with its lines in the order in which the file draws them. */
  drawn: string;
  /** Whether most of the drawn characters are unknown. */
  isGarbled: boolean;
  /** A line for each form value, note and link on the page. */
  added: string[];
}

export async function textOfPage(page: PDFPageProxy, { note }: ReadingContext): Promise<PageText> {
  const items = (await page.getTextContent()).items
    .filter((item) => 'str' in item)
    .map((item) => ({ ...item, str: item.str.replace(/[\n\t\u2028\u2029]/g, ' ') }));
  const letters = items.map(({ str }) => str.replaceAll(' ', '')).join('');
  const unmapped = letters.match(UNMAPPED)?.length ?? 0;
  if (unmapped > letters.length / 20) note(GAPS.font);
  for (const item of items) item.str = item.str.replace(UNMAPPED, '\ufffd');
  const drawn = printLines(linesOfRuns(items).map(lineOf)).replace(/^\n/, '').trimEnd();
  const added = annotationLines((await page.getAnnotations()) as Annotation[]);
  page.cleanup();
  return { drawn, isGarbled: unmapped > letters.length / 2, added };
}
