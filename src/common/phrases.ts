// The one rule by which searches, waits, `text=` and option labels compare words: as a reader sees them.
import { collapseSpace, escapeRegExp, lazyPattern } from './text.js';

/** Soft hyphens, zero-width spaces and joiners, direction marks and their like. */
export const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
/** Chinese, Japanese and Thai put no space between words, so a line may break after any letter. */
const UNSPACED = String.raw`[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Thai}]`;
const needlessSpace = lazyPattern(`(?<=${UNSPACED}) (?=${UNSPACED})`, 'gu');
const bothUnspaced = lazyPattern(`^${UNSPACED}{2}$`);
/** The start of one of our marks, its end, or all of one whose words a reader may skip. */
const MARK = '⟦[^⟦⟧:]*:|⟧|⟦(?!inserted:)[^⟦⟧]*⟧';
/** Our signs around raised and lowered text, as in `m^2` and `H_(2)O`. */
const SHIFT = String.raw`[_^]\(|\^|(?<=\p{L})_(?=\d)|\)(?<=[_^]\([^()]{1,20}\))`;
/** The engine cannot compile a pattern with thousands of loops, so past this many letters only spaces are flexible. */
const MOST_FLEXIBLE_LETTERS = 300;

/** Normalises a text, so that two texts that read alike are equal. */
export function asRead(text: string): string {
  if (!/\P{ASCII}/u.test(text)) return collapseSpace(text);
  return collapseSpace(text.replace(INVISIBLE, '').normalize()).replace(needlessSpace(), '');
}

/** The source of a pattern, for the `u` flag, that finds a phrase in text whose offsets have to stay as they are. */
export function phraseSource(phrase: string): string {
  const letters = Array.from(asRead(phrase));
  // Someone who asks only for spaces or invisible characters means those.
  if (letters.length === 0) return escapeRegExp(phrase);
  const pieces = letters.map((letter, index) => {
    if (letter === ' ') return String.raw`(?:[\s\p{DI}]|${MARK})+`;
    const isFlexible = index > 0 && index < MOST_FLEXIBLE_LETTERS && letters[index - 1] !== ' ';
    const decomposed = letter.normalize('NFD');
    const spelled = decomposed === letter ? escapeRegExp(letter) : `(?:${letter}|${escapeRegExp(decomposed)})`;
    return isFlexible ? passedOverIn(`${letters[index - 1]}${letter}`) + spelled : spelled;
  });
  return `${/^\s/.test(phrase) ? '\\s' : ''}${pieces.join('')}${/\s$/.test(phrase) ? '\\s' : ''}`;
}

/** What may stand between two neighbouring letters of a phrase. */
function passedOverIn(pair: string): string {
  if (bothUnspaced().test(pair)) return String.raw`(?:[\s\p{DI}]|${MARK})*`;
  // Neither 10^3 nor a struck 10 before a 3 is 103.
  if (/^\d\d$/.test(pair)) return String.raw`\p{DI}*`;
  const inWord = String.raw`(?:\p{DI}|${SHIFT})*`;
  return /^[\p{L}\p{N}]+$/u.test(pair) ? inWord : String.raw`${inWord}(?:(?:\s*(?:${MARK}))+\s*)?`;
}
