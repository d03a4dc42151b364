import type { getDocument } from 'unpdf/pdfjs';
import type { ReadingContext } from '../../document.js';

type PdfPage = Awaited<ReturnType<Awaited<ReturnType<typeof getDocument>['promise']>['getPage']>>;

interface Annotation {
  subtype: string;
  fieldName?: string;
  alternativeText?: string;
  fieldValue?: string | string[] | null;
  password?: boolean;
  url?: string;
  contentsObj?: { str: string };
}

export const GAPS = {
  font: 'Some text is missing or garbled, because the characters of a font are not known.',
  content: 'Some text may be missing, because part of the file is damaged.',
};

/** What comes of a font that does not say which characters its shapes are. */
const UNMAPPED = /[^\P{Cc}\n\t]|[\p{Co}\ufffd]/gu;

export interface PageText {
  /** In the order that the file draws it. */
  drawn: string;
  /** Whether most of the drawn characters are unknown. */
  isGarbled: boolean;
  /** A line for each thing that was filled in, noted or linked on top of it. */
  added: string[];
}

export async function textOfPage(page: PdfPage, { note }: ReadingContext): Promise<PageText> {
  const drawn = await drawnText(page);
  const unmapped = drawn.match(UNMAPPED)?.length ?? 0;
  if (unmapped > drawn.length / 20) note(GAPS.font);
  const added = new Set(((await page.getAnnotations()) as Annotation[]).flatMap(describe));
  page.cleanup();
  const isGarbled = unmapped > drawn.replace(/\s/g, '').length / 2;
  return { drawn: drawn.replace(UNMAPPED, '\ufffd').trim(), isGarbled, added: [...added] };
}

async function drawnText(page: PdfPage): Promise<string> {
  let text = '';
  let last: { across: number; size: number } | undefined;
  let raised = false;
  for (const item of (await page.getTextContent()).items) {
    if (!('str' in item)) continue;
    if (item.str.trim()) {
      const [a = 1, b = 0, , , , across = 0] = item.transform as number[];
      const size = Math.abs(a);
      const follows = last && b === 0 && item.dir !== 'ttb' && /\S$/.test(text) ? last : undefined;
      // Without a mark, 10 with a footnote or exponent 3 would read as 103.
      const rises = follows && across - follows.across > follows.size / 5 && size < follows.size * 0.9;
      if (raised && follows && across < follows.across - 1) text += ' ';
      if (rises) text += '^';
      raised = rises ?? false;
      last = { across, size };
    }
    text += item.str + (item.hasEOL ? '\n' : '');
  }
  return text;
}

function describe({
  subtype,
  fieldName,
  alternativeText,
  fieldValue,
  password,
  url,
  contentsObj,
}: Annotation): string[] {
  if (subtype === 'Link') return url ? [`[Link: ${url}]`] : [];
  if (subtype === 'Widget') {
    const name = JSON.stringify(alternativeText || (fieldName ?? ''));
    return fieldValue?.length && !password ? [`[Field ${name}: ${JSON.stringify(fieldValue)}]`] : [];
  }
  return subtype !== 'Popup' && contentsObj?.str ? [`[Comment: ${JSON.stringify(contentsObj.str)}]`] : [];
}
