import { outlinePattern } from '../../common/outline-pattern.js';
import { cutPoint } from '../../common/text.js';

const LONGEST_LINE = 1000;
const CONTEXT_CHARS = 200;
/** A state with its value, a quoted text, or a run of anything else. */
const TOKEN = /\[[\w ]+="(?:[^"\\\n]|\\.)*"|"((?:[^"\\\n]|\\.)*)"|[^"[\n]+|\[/g;

interface Hit {
  start: number;
  end: number;
}

/** The outline's lines that hold `query` or a part of it, in any case, each under the lines that contain it. */
export function searchOutline(outline: string, query: string): { text: string; matches: number } {
  const all = hitsIn(outline, query);
  const found: string[] = [];
  /** The line at each depth above the current one, or undefined once it has been listed. */
  const ancestors: (string | undefined)[] = [];
  let [matches, lineEnd, next] = [0, -1, 0];
  let hits: Hit[] = [];
  for (const line of outline.split('\n')) {
    const lineStart = lineEnd + 1;
    lineEnd = lineStart + line.length;
    hits = hits.filter(({ end }) => end > lineStart);
    for (let hit; (hit = all[next]) && hit.start < lineEnd; next++) hits.push(hit);
    const depth = (line.length - line.trimStart().length) / 2;
    ancestors.length = depth;
    ancestors[depth] = hits.length > 0 ? undefined : line;
    if (hits.length === 0) continue;
    if (hits.some(({ start }) => start >= lineStart)) matches++;
    const inLine = hits.map(({ start, end }) => ({ start: start - lineStart, end: end - lineStart }));
    found.push(...ancestors.filter((ancestor) => ancestor !== undefined), ...excerpts(line, depth, inLine));
    ancestors.fill(undefined);
  }
  return { text: found.map((line) => `${line}\n`).join(''), matches };
}

/** A link or struck words split a sentence into several lines, so the page's words are also searched by themselves. */
function hitsIn(outline: string, query: string): Hit[] {
  const pattern = outlinePattern(query);
  const spaced = outline.replace(/\\./g, (escape) => (/[ntr]/.test(escape) ? '  ' : escape));
  // Phrase matching skips the character ⟧, so it blanks out the outline's own syntax without shifting any offset.
  const words = spaced.replace(TOKEN, (token, quoted?: string) =>
    quoted === undefined ? '⟧'.repeat(token.length) : `⟧${quoted}⟧`,
  );
  return [outline, words]
    .flatMap((text) => [...text.matchAll(pattern)])
    .map(({ 0: found, index }) => ({ start: index, end: index + found.length }))
    .sort((one, other) => one.start - other.start);
}

/** A long run of text is shown only around its hits. */
function excerpts(line: string, depth: number, hits: Hit[]): string[] {
  if (line.length <= LONGEST_LINE || !/^ *(- ([\w-]+\. )?)?"/.test(line)) return [line];
  const end = line.lastIndexOf('"');
  let shownUpTo = 0;
  return hits.flatMap((hit) => {
    if (Math.min(hit.end, end) <= shownUpTo) return [];
    const start = cutPoint(line, Math.max(hit.start - CONTEXT_CHARS, line.indexOf('"') + 1));
    shownUpTo = cutPoint(line, Math.min(hit.end + CONTEXT_CHARS, end));
    return [`${'  '.repeat(depth)}"…${line.slice(start, shownUpTo)}…${line.slice(end)}`];
  });
}
