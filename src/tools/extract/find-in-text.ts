import { runInNewContext } from 'node:vm';
import { invalidArgument, messageOf } from '../../common/errors.js';
import { INVISIBLE, phraseSource } from '../../common/phrases.js';
import { clip, cutPoint } from '../../common/text.js';

const CONTEXT_CHARS = 40;
const LONGEST_SNIPPET = 1000;
const LONGEST_EXAMPLE = 100;
const MOST_MATCHES = 200_000;
const SEARCH_LIMIT_MS = 5000;

type Span = [start: number, end: number];

export interface TextMatch {
  /** In code points. */
  offset: number;
  snippet: string;
}

/** The matches, or else a note if there are some in another case. */
export function findInText(text: string, pattern: string, isRegex: boolean): { matches: TextMatch[]; note?: string } {
  const expression = isRegex ? compile(pattern) : new RegExp(phraseSource(pattern), 'gu');
  const spansOf = (wanted: RegExp): Span[] => {
    const visible = isRegex ? visibleSpans(text, wanted) : [];
    // An expression may be meant for the invisible characters themselves.
    return visible.length > 0 ? visible : spansIn(text, wanted);
  };
  const spans = withTimeLimit(() => spansOf(expression));
  if (spans.length > 0 || expression.ignoreCase) return { matches: matchesAt(text, spans) };
  const others = inAnyCase(expression, spansOf);
  if (!others[0]) return { matches: [] };
  const example = JSON.stringify(clip(text.slice(...others[0]), LONGEST_EXAMPLE));
  return { matches: [], note: `Only another case matches (${others.length}), as in ${example}.` };
}

function inAnyCase({ source, flags }: RegExp, spansOf: (wanted: RegExp) => Span[]): Span[] {
  try {
    return withTimeLimit(() => spansOf(new RegExp(source, `${flags}i`)));
  } catch {
    // The search that was asked for has its answer, which a limit on this one must not replace.
    return [];
  }
}

function spansIn(text: string, expression: RegExp): Span[] {
  const spans: Span[] = [];
  for (const { 0: found, index } of text.matchAll(expression)) {
    if (found !== '' && spans.push([index, index + found.length]) > MOST_MATCHES)
      throw invalidArgument(`The pattern matches over ${MOST_MATCHES} times. Narrow it.`);
  }
  return spans;
}

/** Searches the text without its invisible characters, and gives the places in the text with them. */
function visibleSpans(text: string, expression: RegExp): Span[] {
  const left = [...text.matchAll(INVISIBLE)];
  if (left.length === 0) return [];
  let [next, skipped] = [0, 0];
  const placeOf = (index: number): number => {
    for (let one; (one = left[next]) && one.index <= index + skipped; next++) skipped += one[0].length;
    return index + skipped;
  };
  return spansIn(text.replace(INVISIBLE, ''), expression).map(([start, end]) => [placeOf(start), placeOf(end - 1) + 1]);
}

function matchesAt(text: string, spans: Span[]): TextMatch[] {
  let [counted, offset] = [0, 0];
  return spans.map(([start, end]) => {
    for (; counted < start; offset++) counted += (text.codePointAt(counted) ?? 0) > 0xffff ? 2 : 1;
    const around = text.slice(cutPoint(text, Math.max(0, start - CONTEXT_CHARS)), cutPoint(text, end + CONTEXT_CHARS));
    return { offset, snippet: clip(around, LONGEST_SNIPPET) };
  });
}

function withTimeLimit(search: () => Span[]): Span[] {
  try {
    // Only a script's time limit can interrupt a pattern that backtracks without end.
    return runInNewContext('search()', { search }, { timeout: SEARCH_LIMIT_MS }) as Span[];
  } catch (error) {
    const tooSlow = (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw tooSlow ? invalidArgument('The pattern takes too long on this page. Simplify it.') : error;
  }
}

/** Python's spellings that JavaScript would misread or refuse, and their equals. */
const PYTHON_SPELLINGS: Record<string, string> = {
  '(?P<': '(?<',
  '\\A': '(?<![^])',
  '\\Z': '(?![^])',
  '\\w': '[\\p{L}\\p{N}_]',
};

function compile(pattern: string): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  const body = pattern.slice(prefix.length).replace(/\(\?P=(\w+)\)/g, '\\k<$1>');
  // Character classes are matched whole, so that nothing inside them is rewritten.
  const translate = (unicode: boolean): string =>
    body.replace(/\[(?:\\.|[^\]\\])*\]|\(\?P<|\\./g, (token) =>
      token === '\\w' && !unicode ? token : (PYTHON_SPELLINGS[token] ?? token),
    );
  try {
    return new RegExp(translate(true), `gu${flags}`);
  } catch {
    // Unicode mode refuses needless escapes such as \- and \", which Python allows.
  }
  try {
    return new RegExp(translate(false), `g${flags}`);
  } catch (error) {
    throw invalidArgument(`pattern: ${messageOf(error)}.`);
  }
}
