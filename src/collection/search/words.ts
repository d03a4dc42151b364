// Splits text into words. Where that can be done in several ways, as in `Kowal-⏎ski`, each way is a reading.
import { fold, stemOf } from './folding.js';

export interface Word {
  /** Folded. */
  text: string;
  start: number;
  end: number;
  /** It is several pieces joined, or something was passed over before it. */
  differs?: boolean;
}

interface Piece extends Word {
  /** The first reading in which it continues the piece before it. */
  joinsFrom?: number;
  /** It interrupts its sentence, as the address of a link does. */
  isAside: boolean;
}

/** Every piece is a word. */
const AS_WRITTEN = 0;
/** Asides are passed over, and words that the layout broke are whole. */
const AS_READ = 1;
/** Also `e-mail` is `email`, and `1,000` is `1000`. */
const CLOSED_UP = 2;

/** In these scripts each character counts as a word: they have no spaces, or, as Korean, write particles onto the word. */
const UNSPACED = ['Han', 'Hiragana', 'Katakana', 'Hangul', 'Thai', 'Lao', 'Khmer', 'Myanmar']
  .map((script) => String.raw`\p{sc=${script}}`)
  .join('');
const LONG_VOWEL = 'ーｰ';
const APOSTROPHES = 'ʹʻʼʾʿ';
const LETTER = String.raw`(?![${UNSPACED}${LONG_VOWEL}${APOSTROPHES}])[\p{L}\p{Nd}\p{Nl}]`;
const IN_WORD = String.raw`(?![\u200b\u200c])[\p{M}\p{DI}]`;
/** Hangul as macOS stores it, in single sounds. */
const SPELLED_SYLLABLE = String.raw`[\u1100-\u115f][\u1160-\u11ff]+`;
const PIECE = new RegExp(
  [
    String.raw`[a-zA-Z0-9]+(?![^\0-/:-@\[-\x60{-\x7f])`,
    `${LETTER}(?:${LETTER}|${IN_WORD}){0,999}`,
    SPELLED_SYLLABLE,
    String.raw`(?!\p{P})[${UNSPACED}${LONG_VOWEL}][\p{M}ﾞﾟ]{0,9}`,
    String.raw`\p{No}`,
  ].join('|'),
  'gu',
);
const IS_UNSPACED = new RegExp(`^[${UNSPACED}${LONG_VOWEL}]`, 'u');

/** The words of our own remarks and of the marker that begins a page, a cell's line break, and a log's colour code. */
const NOT_TEXT =
  /⟦[^⟦⟧:\n]{0,200}(?=[:⟧])|^\[(?:Page|Slide|Sheet|Message) \d+ of \d+(?:: read by OCR)?|<br>|(?![\t-\r])\p{Cc}\[[\d;]*[mK]/gmu;
const ASIDE = new RegExp(
  [
    // The address of a link.
    String.raw`\]\((?:[^\s()\\]|\\.|\([^\s()]*\)){1,2000}(?: "[^"\n]{0,300}")?\)`,
    // The number of a footnote.
    String.raw`\[\^?\d{1,4}\]`,
    // Our remarks in a page and in a document, with the text in them unless that was inserted.
    '⟦(?!inserted:)[^⟦⟧]*⟧',
    String.raw`\[(?:Deleted|Moved away|Hidden|Comment|Picture|Embedded file|Link|stored|illegible)\b[^[\]]{0,2000}\](?!\()`,
    String.raw`\[(?:Inserted|Moved here)\b[^[\]:]{0,200}:\s`,
  ].join('|'),
  'g',
);
/** A hyphen at the end of a line, perhaps in quoted mail, or emphasis or an index that begins or ends inside a word. */
const BROKEN_BY_LAYOUT = /^(?:(?:\[\?\])?[-‐‑¬](?:\[\?\])?[ \t]*\r?\n[\s>]*|\*{1,3}|~~|\u200b+)$/;
const CLOSES_UP = /^(?:[-‐‑\u200c]|[_^]\(?|\)|[[\]]*)$/;
const THOUSANDS = /\d[,.'’\u00a0\u2009\u202f]\d{3}$/;

/** The readings of a text that differ from each other. The first has every piece as a word of its own. */
export function readingsOf(text: string): Word[][] {
  return readings(piecesOf(text, [...text.matchAll(ASIDE)]));
}

/** The same for what somebody asks for, of which no word may be passed over. */
export function readingsOfQuery(text: string): Word[][] {
  return readings(piecesOf(text, []));
}

function readings(pieces: Piece[]): Word[][] {
  const levels = [AS_WRITTEN];
  if (pieces.some(({ isAside, joinsFrom }) => isAside || joinsFrom === AS_READ)) levels.push(AS_READ);
  if (pieces.some(({ joinsFrom }) => joinsFrom === CLOSED_UP)) levels.push(CLOSED_UP);
  return levels.map((level) => reading(pieces, level));
}

function piecesOf(text: string, asides: RegExpExecArray[]): Piece[] {
  const shown = text.replace(NOT_TEXT, blank);
  const pieces: Piece[] = [];
  let next = 0;
  let last: Piece | undefined;
  for (const { 0: written, index: start } of shown.matchAll(PIECE)) {
    const folded = fold(written);
    if (!folded) continue;
    let aside;
    while ((aside = asides[next]) && aside.index + aside[0].length <= start) next++;
    const isAside = aside !== undefined && aside.index <= start;
    const piece: Piece = { text: folded, start, end: start + written.length, isAside, joinsFrom: undefined };
    if (!isAside) {
      piece.joinsFrom = last && jointOf(shown, last, piece);
      last = piece;
    }
    pieces.push(piece);
  }
  return pieces;
}

/** Spaces in the place of a text, so that what follows it keeps its offset. */
export function blank(text: string): string {
  return ' '.repeat(text.length);
}

function jointOf(text: string, last: Word, piece: Word): number | undefined {
  const between = text.slice(last.end, piece.start);
  if (between === ' ' || IS_UNSPACED.test(piece.text) || IS_UNSPACED.test(last.text)) return undefined;
  if (/\d$/.test(last.text) && /^\d/.test(piece.text))
    return THOUSANDS.test(text.slice(last.end - 1, piece.end)) ? CLOSED_UP : undefined;
  // A soft hyphen counts as a part of the word before it.
  if (BROKEN_BY_LAYOUT.test(text[last.end - 1] === '\u00ad' ? `-${between}` : between)) return AS_READ;
  return CLOSES_UP.test(between.replace(ASIDE, '')) ? CLOSED_UP : undefined;
}

function reading(pieces: Piece[], level: number): Word[] {
  const words: Word[] = [];
  let passedOver = false;
  for (const { text, start, end, isAside, joinsFrom = Infinity } of pieces) {
    const last = words.at(-1);
    if (isAside && level >= AS_READ) {
      passedOver = true;
    } else if (last && joinsFrom <= level) {
      last.text += text;
      last.end = end;
      last.differs ||= joinsFrom === level;
    } else {
      words.push({ text, start, end, differs: passedOver && level === AS_READ });
      passedOver = false;
    }
  }
  for (const word of words) word.text = stemOf(word.text);
  return words;
}
