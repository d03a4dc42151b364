import { outlinePattern } from '../../common/outline-pattern.js';
import { cutPoint } from '../../common/text.js';

const LONGEST_LINE = 1000;
const CONTEXT_CHARS = 200;

/** The outline's lines that hold `query`, in any case, each under the lines that contain it. */
export function searchOutline(outline: string, query: string): { text: string; matches: number } {
  const pattern = outlinePattern(query);
  const found: string[] = [];
  /** The line at each depth above the current one, or undefined once it has been listed. */
  const ancestors: (string | undefined)[] = [];
  let matches = 0;
  for (const line of outline.split('\n')) {
    const depth = (line.length - line.trimStart().length) / 2;
    ancestors.length = depth;
    const hits = [...line.matchAll(pattern)].map((hit) => hit.index);
    ancestors[depth] = hits.length > 0 ? undefined : line;
    if (hits.length === 0) continue;
    matches++;
    found.push(...ancestors.filter((ancestor) => ancestor !== undefined), ...excerpts(line, depth, hits, query.length));
    ancestors.fill(undefined);
  }
  return { text: found.map((line) => `${line}\n`).join(''), matches };
}

/** A long run of text is shown only around its hits. */
function excerpts(line: string, depth: number, hits: number[], length: number): string[] {
  if (line.length <= LONGEST_LINE || !/^ *(- ([\w-]+\. )?)?"/.test(line)) return [line];
  const end = line.lastIndexOf('"');
  let shownUpTo = 0;
  return hits.flatMap((hit) => {
    if (hit + length <= shownUpTo) return [];
    const start = cutPoint(line, Math.max(hit - CONTEXT_CHARS, line.indexOf('"') + 1));
    shownUpTo = cutPoint(line, Math.min(hit + length + CONTEXT_CHARS, end));
    return [`${'  '.repeat(depth)}"…${line.slice(start, shownUpTo)}…${line.slice(end)}`];
  });
}
