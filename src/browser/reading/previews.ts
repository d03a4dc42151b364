// Lists of results, products or stories: each item is a title that is a link, and a preview of the page behind it.
import { cutPoint } from '../../common/text.js';
import { charsOf, endOfRun, type Line } from './outline-lines.js';

const TITLE = /^link "(?:\\.|[^"\\])*" \[ref=e\d+\][^"]* \[h\d+\]/;
const FEWEST_ITEMS = 8;
/** An item with more is a post or a section, and no preview. */
const LONGEST_ITEM = 700;
const KEPT_CHARS = 60;
/** Cutting less would save too little for what it takes away. */
const SHORTEST_CUT = 40;

export const PREVIEWS_NOTE = '[previews are cut at "…": browser_snapshot has them whole]';

/** The same lines, with the long texts of a list's items cut. Short ones, such as prices and dates, stay. */
export function cutPreviews(lines: Line[]): Line[] {
  const items: Line[][] = [];
  for (const [index, line] of lines.entries()) {
    if (!isTitle(line)) continue;
    const end = endOfRun(lines, index + 1, (each) => !isTitle(each) && each.role !== 'heading');
    const [next, before] = [lines[end], items.at(-1) ?? []];
    const isLast = !next || !isTitle(next) || next.depth !== line.depth;
    // Nothing marks where the last item ends, so it is taken to have no more lines than the item before it.
    const mostLines = !isLast ? Infinity : before.at(-1) === lines[index - 1] ? before.length : 0;
    const item = lines.slice(index + 1, Math.min(end, index + 1 + mostLines));
    if (item.length > 0 && charsOf(item) <= LONGEST_ITEM) items.push(item);
  }
  if (items.length < FEWEST_ITEMS) return lines;
  const previews = new Set(items.flat());
  return lines.map((line) => (previews.has(line) ? cut(line) : line));
}

function isTitle({ text, prefix }: Line): boolean {
  return TITLE.test(text.slice(prefix.length));
}

function cut(line: Line): Line {
  const quoted = line.text.slice(line.prefix.length);
  if (!/^"(?:\\.|[^"\\])*"$/.test(quoted) || quoted.length < KEPT_CHARS + SHORTEST_CUT) return line;
  const start = quoted.slice(0, cutPoint(quoted, KEPT_CHARS + 2));
  // The cut falls between words, since part of an address is useless and half a number misleads.
  const end = start.search(/[ 。、，][^ 。、，]*$/);
  return end < KEPT_CHARS / 2 ? line : { ...line, text: `${line.prefix}${start.slice(0, end)}…"` };
}
