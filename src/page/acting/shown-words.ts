// Finds a phrase in the page's text, and the innermost element that shows it.
import { asRead, phraseSource } from '../../common/phrases.js';
import { TextWalk } from '../reading/text-walk.js';

/** Phrase matching skips soft hyphens, so they serve to blank out text without shifting any offset. */
const BLANK = '\u00ad';

interface Stretch {
  start: number;
  end: number;
}

export interface Showing {
  element: Element;
  /** All that the element shows. */
  words: string;
}

/**
 * The elements within `roots` that show `wanted` in any case: in the words that are `written` in the page, and in `all` that it shows,
 * which includes what CSS draws, the names of pictures and the captions of fields.
 */
export function elementsShowing(wanted: string, roots: Element[]): { written: Showing[]; all: Showing[] } {
  let elements: (Stretch & { element: Element })[] = [];
  let additions: Stretch[] = [];
  const walk = new TextWalk({
    listen: () => undefined,
    sourceCase: true,
    trace: {
      element: (element, start, end) => void elements.push({ element, start, end }),
      addition: (start, end) => void additions.push({ start, end }),
    },
  });
  const pattern = new RegExp(phraseSource(wanted), 'giu');
  const found = roots.map((root) => {
    [elements, additions] = [[], []];
    const text = walk.read(root);
    const written = innermost(blankedOut(text, additions), pattern, elements);
    return { written, all: additions.length > 0 ? innermost(text, pattern, elements) : [] };
  });
  return { written: found.flatMap(({ written }) => written), all: found.flatMap(({ all }) => all) };
}

function blankedOut(text: string, stretches: Stretch[]): string {
  let [result, done] = ['', 0];
  for (const { start, end } of stretches) {
    result += text.slice(done, start) + text.slice(start, end).replace(/\S/g, BLANK);
    done = end;
  }
  return result + text.slice(done);
}

/** `elements` are in the order in which they end, so each comes after those inside it. */
function innermost(text: string, pattern: RegExp, elements: (Stretch & { element: Element })[]): Showing[] {
  const matches = matchesIn(text, pattern);
  const found: Showing[] = [];
  const unclaimed: Stretch[] = [];
  let [next, lastFoundAt] = [0, -1];
  for (const { element, start, end } of elements) {
    for (let match; (match = matches[next]) && match.end <= end; next++) unclaimed.push(match);
    const { length } = unclaimed;
    while ((unclaimed.at(-1)?.start ?? -1) >= start) unclaimed.pop();
    if (unclaimed.length === length || lastFoundAt >= start) continue;
    lastFoundAt = start;
    found.push({ element, words: asRead(text.slice(start, end)) });
  }
  return found;
}

/** Finds overlapping matches too, or a match that spans two elements would hide one within the second. */
function matchesIn(text: string, pattern: RegExp): Stretch[] {
  const matches: Stretch[] = [];
  for (let match; (match = pattern.exec(text));) {
    matches.push({ start: match.index, end: pattern.lastIndex });
    pattern.lastIndex = match.index + ((match[0].codePointAt(0) ?? 0) > 0xffff ? 2 : 1);
  }
  return matches;
}
