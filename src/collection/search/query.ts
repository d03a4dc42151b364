// The query language. Nothing that a user types reaches FTS5 but folded letters and digits.
import { invalidArgument } from '../../common/errors.js';
import { INVISIBLE } from '../../common/phrases.js';
import { INDEXED_PHRASE_WORDS } from './chunks.js';
import { fold, stemOfStart, withAttachedWords } from './folding.js';
import { readingsOfQuery, type Word } from './words.js';

export interface Phrase {
  words: string[];
  /** The signs that must stand before each word, and after the last. */
  signs: string[];
}

/** A word or a phrase. */
export interface Term {
  typed: string;
  /** Any of them is a match. A term of only punctuation has none, and is looked for as it was typed. */
  phrases: Phrase[];
  isPrefix: boolean;
  isNegated: boolean;
}

/** A text matches if it meets one term of each list. */
export type Query = Term[][];

const MOST_TERMS = 100;
const TERM = /(-(?=["“”„«#@\p{L}\p{N}\p{Sc}\p{So}]))?(?:["“”„«]([^"“”„«»]*)["“”»](\*?)|(\S+))/gu;
const PREFIX_STAR = /(?<=[\p{L}\p{N}\p{M}])\*[,;)\s]*$/u;
/** Symbols mean something, as in `C++`, except for those that Markdown and quoted mail are full of. */
const SIGN = /(?![<>|^`~])[\p{Sm}\p{Sc}\p{So}#@%&＃＠％＆]/gu;
const FOREIGN_SYNTAX =
  /^(?:AND|NOT|NEAR(?:\/\d+|\(.*)?|(?:site|title|intitle|inurl|filetype):.+|\*\p{L}.*|.*\p{L}[*?]\p{L}.*)$/u;

export function parseQuery(typed: string): Query {
  const found = [
    ...typed
      .toWellFormed()
      .replace(/\p{Cc}/gu, ' ')
      .matchAll(TERM),
  ];
  const items = found.flatMap(([whole, minus, quoted, star, bare = '']) => {
    const term = termOf(quoted === undefined ? bare : quoted.trim() + (quoted && (star ?? '')), minus !== undefined);
    const isStray = quoted === undefined && term.phrases.length === 0 && !signsIn(bare);
    return term.typed ? { term, isStray, isOr: whole === 'OR' } : [];
  });
  // A dash or a stray quote between words asks for nothing.
  const meant = items.some(({ isStray }) => !isStray) ? items.filter(({ isStray }) => !isStray) : items;
  if (meant.length === 0) throw invalidArgument('The query is empty. Give a word or a "phrase".');
  const query: Query = [];
  let isAlternative = false;
  for (const [index, { term, isOr }] of meant.entries()) {
    const isOperator: boolean = isOr && !isAlternative && index > 0 && index < meant.length - 1;
    if (isAlternative) query.at(-1)?.push(term);
    else if (!isOperator) query.push([term]);
    isAlternative = isOperator;
  }
  if (query.flat().length > MOST_TERMS)
    throw invalidArgument(`The query has more than ${MOST_TERMS} words. Put a passage in double quotes.`);
  return query;
}

/** Says so if the query has what other search engines take for an operator. */
export function syntaxNote(query: Query): string | undefined {
  const foreign = query.flat().find(({ typed }) => FOREIGN_SYNTAX.test(typed));
  const operators = 'All words must match, and the only operators are "phrase", prefix*, OR and -word.';
  return foreign && `${JSON.stringify(foreign.typed)} was searched as text. ${operators}`;
}

export function signsIn(text: string): string {
  return (text.match(SIGN) ?? []).join('').normalize('NFKC');
}

/** The FTS5 expression that finds every row in which the term may be. */
export function expressionOf({ phrases, isPrefix }: Term): string {
  const quoted = phrases.map(({ words }) => {
    const star = isPrefix && words.length <= INDEXED_PHRASE_WORDS ? '*' : '';
    return `"${words.slice(0, INDEXED_PHRASE_WORDS).join(' ')}"${star}`;
  });
  return [...new Set(quoted)].join(' OR ');
}

/** Whether a row that the index gives is a match for certain. */
export function isIndexedWhole({ phrases }: Term): boolean {
  return phrases.every(({ words, signs }) => words.length <= INDEXED_PHRASE_WORDS && !signs.some(Boolean));
}

function termOf(typed: string, isNegated: boolean): Term {
  const isPrefix = PREFIX_STAR.test(typed);
  const phrases = readingsOfQuery(typed).flatMap((words) => phrasesOf(typed, words, isPrefix));
  return { typed: phrases.length > 0 ? typed : typed.replace(INVISIBLE, ''), phrases, isPrefix, isNegated };
}

function phrasesOf(typed: string, reading: Word[], isPrefix: boolean): Phrase[] {
  const last = reading.at(-1);
  if (!last) return [];
  const gaps = reading.map(({ start }, index) => typed.slice(reading[index - 1]?.end ?? 0, start));
  const signs = [...gaps, typed.slice(last.end)].map(signsIn);
  const whole = reading.map(({ text }) => text);
  const spellings = [whole];
  const start = stemOfStart(fold(typed.slice(last.start, last.end)));
  if (isPrefix && start !== last.text) spellings.push(whole.with(-1, start));
  return spellings.flatMap(([first = '', ...rest]) =>
    withAttachedWords(first).map((word) => ({ words: [word, ...rest], signs })),
  );
}
