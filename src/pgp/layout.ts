// Turns flowed text into lines, in each of the ways in which a site may have turned lines into HTML.
import { EDGE, FLAGS, SOFT } from '../common/flowed-text.js';

const GAP = new RegExp(`[\n${Object.values(SOFT).join('')}${Object.values(EDGE).join('')}]+`, 'g');
const BREAKS = new RegExp(`[${SOFT['\n']}${EDGE.block}${EDGE.paragraph}]`, 'g');
const SPACES = new RegExp(`[${SOFT[' ']}${SOFT['\t']}]`, 'g');

export interface Layout {
  /** Runs of spaces stay as the source has them. */
  sourceSpaces: boolean;
  /** So do the source's line breaks, where no tag breaks the line. */
  sourceLines: boolean;
  /** Each `<p>` is one line, with no blank line after it. */
  tightParagraphs: boolean;
}

/** The first is how a browser shows the text. */
export const LAYOUTS: Layout[] = [false, true].flatMap((sourceLines) =>
  [false, true].flatMap((sourceSpaces) =>
    [false, true].map((tightParagraphs) => ({ sourceLines, sourceSpaces, tightParagraphs })),
  ),
);

/** Ordinary text of the same length, so that a place in it is a place in the flowed text too. */
export function searchable(flowed: string): string {
  return flowed.replace(BREAKS, '\n').replace(SPACES, ' ').replace(FLAGS, '\u200b');
}

export function laidOut(flowed: string, layout: Layout): string {
  return flowed.replace(FLAGS, '').replace(GAP, (gap) => (gap === SOFT[' '] ? ' ' : gapIn(gap, layout)));
}

function gapIn(gap: string, { sourceSpaces, sourceLines, tightParagraphs }: Layout): string {
  let breaks = 0;
  let sourceBreaks = 0;
  let indent = '';
  for (const character of gap) {
    if (character === SOFT[' '] || character === SOFT['\t']) {
      indent += character === SOFT[' '] ? ' ' : '\t';
      continue;
    }
    indent = '';
    if (character === SOFT['\n']) sourceBreaks++;
    // The edge of a block ends a line only if the line has begun.
    else if (character === '\n' || breaks === 0) breaks++;
  }
  if (gap.includes(EDGE.paragraph) && !tightParagraphs) breaks++;
  if (breaks === 0 && sourceLines) breaks = sourceBreaks;
  if (breaks > 0) return '\n'.repeat(breaks) + (sourceSpaces ? indent : '');
  return sourceSpaces && sourceBreaks === 0 ? indent : ' ';
}
