// The one spelling in which a word is stored and asked for.
import { INVISIBLE } from '../../common/phrases.js';

/** Accents, Hebrew points, Arabic vowels and hamza, and the tatweel. The vowel signs of Indic scripts and Thai are letters, and stay. */
const ACCENTS = /(?=\p{M})[^\u0900-\u1aaf\u2100-\ufe1f\u{10000}-\u{10ffff}]|\u0640/gu;
/** Letters that Unicode does not take apart, and what people type for them. */
const PLAIN_LETTERS = new Map(
  'ł:l ø:o đ:d ð:d ħ:h ŧ:t ı:i ə:e ß:ss æ:ae œ:oe þ:th ς:σ ґ:г ٱ:ا ى:ي ی:ي ک:ك ة:ه ہ:ه ە:ه'
    .split(' ')
    .map((pair) => pair.split(':') as [string, string]),
);
const SPECIAL_LETTER = new RegExp(`[${[...PLAIN_LETTERS.keys()].join('')}]`, 'g');
/** The article, also after the one-letter words that are written onto it. It repeats, since a stem may begin like one. */
const ARTICLE = '^(?:[وف]?(?:[بكل]?ال|لل))+';
const ARTICLE_OF_WORD = new RegExp(`${ARTICLE}(?=..)`);
const ARTICLE_OF_START = new RegExp(`${ARTICLE}(?=.)`);
/** "And", "with", "for" and their like, which Arabic and Hebrew write onto the next word. */
const ATTACHED: [script: RegExp, words: string[]][] = [
  [/^\p{sc=Arabic}{3}/u, 'و ف ب ل ك وب ول'.split(' ')],
  [/^\p{sc=Hebrew}{3}/u, 'ה ו ב ל מ ש כ וה וב ול ומ מה שה שב'.split(' ')],
];

/** Letters and digits without case, accents or typographic forms. */
export function fold(word: string): string {
  if (!/\P{ASCII}/u.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(INVISIBLE, '')
    .replace(ACCENTS, '')
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS.get(letter) ?? letter)
    .replace(/[^\p{L}\p{N}\p{M}]/gu, '')
    .replace(/(?![0-9])\p{Nd}/gu, asciiDigit)
    .normalize();
}

/** Unicode has the digits of each script in a row, from zero to nine. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}

/** A folded word without the Arabic article. */
export function stemOf(word: string): string {
  return word.charCodeAt(0) < 0x600 ? word : word.replace(ARTICLE_OF_WORD, '');
}

/** The same for the start of a word, of which a single letter may be left. */
export function stemOfStart(start: string): string {
  return start.replace(ARTICLE_OF_START, '');
}

/** A word, and the forms that it has with a short word written onto it. */
export function withAttachedWords(word: string): string[] {
  const attached = ATTACHED.find(([script]) => script.test(word))?.[1] ?? [];
  return [word, ...attached.map((short) => short + word)];
}
