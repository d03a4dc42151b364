import { runInNewContext } from 'node:vm';
import { invalidArgument, messageOf } from '../../common/errors.js';
import { clip, cutPoint, escapeRegExp } from '../../common/text.js';

const CONTEXT_CHARS = 40;
const LONGEST_SNIPPET = 1000;
const MOST_MATCHES = 200_000;
const SEARCH_LIMIT_MS = 5000;

export interface TextMatch {
  /** In code points. */
  offset: number;
  snippet: string;
}

export function findInText(text: string, pattern: string, isRegex: boolean): TextMatch[] {
  const expression = isRegex ? compile(pattern) : new RegExp(escapeRegExp(pattern), 'g');
  const matches: TextMatch[] = [];
  const search = (): void => {
    let [counted, offset] = [0, 0];
    for (const { 0: found, index } of text.matchAll(expression)) {
      if (found === '') continue;
      if (matches.length === MOST_MATCHES)
        throw invalidArgument(`The pattern matches over ${MOST_MATCHES} times. Narrow it.`);
      for (; counted < index; offset++) counted += (text.codePointAt(counted) ?? 0) > 0xffff ? 2 : 1;
      const around = text.slice(
        cutPoint(text, Math.max(0, index - CONTEXT_CHARS)),
        cutPoint(text, index + found.length + CONTEXT_CHARS),
      );
      matches.push({ offset, snippet: clip(around, LONGEST_SNIPPET) });
    }
  };
  try {
    // Only a script's time limit can interrupt a pattern that backtracks without end.
    runInNewContext('search()', { search }, { timeout: SEARCH_LIMIT_MS });
  } catch (error) {
    const tooSlow = (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    throw tooSlow ? invalidArgument('The pattern takes too long on this page. Simplify it.') : error;
  }
  return matches;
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
