// The numbers of list items and headings, as Word and LibreOffice count them. anydoc's own are wrong after a restart or an interruption.
import { spelled } from '../../../common/numerals.js';

export const DEEPEST_LEVEL = 8;

export interface Level {
  /** The number format, by Word's name for it, such as `upperRoman`, or by that of CSS. */
  format: string;
  /** The label's pattern, such as `%1.%2)`, where `%1` stands for the number of the outermost level. */
  pattern: string;
  start: number;
  /** The numbering restarts only after a paragraph whose level is lower than this value. */
  restartsBefore?: number;
  /** Legal numbering shows the outer levels in digits. */
  isLegal?: boolean;
}

export interface List {
  /** All lists that share this object are numbered as one. */
  sequence: object;
  levels: (Level | undefined)[];
  /** The numbers at which the list's levels start when it is first used. */
  restarts?: Map<number, number>;
}

const LATIN = 'abcdefghijklmnopqrstuvwxyz';
const RUSSIAN = 'абвгдежзиклмнопрстуфхцчшщыэюя';
const ALPHABETS = new Map([
  ['lowerLetter', LATIN],
  ['upperLetter', LATIN.toUpperCase()],
  ['russianLower', RUSSIAN],
  ['russianUpper', RUSSIAN.toUpperCase()],
]);
const MOST_REPEATED_LETTERS = 30;

export function depthOf(value: string | number | undefined): number {
  return Math.min(Math.max(Math.trunc(Number(value)) || 0, 0), DEEPEST_LEVEL);
}

/** Counts the paragraphs of one story, such as the body or the footnotes, whose ends may be tracked changes. */
export class StoryCounter {
  readonly #before = new Counter();
  readonly #after = new Counter();

  /** A deleted paragraph keeps the number that it had, and the others have theirs as after the changes. */
  next(list: List, depth: number, { isInserted, isDeleted }: { isInserted: boolean; isDeleted: boolean }): string {
    const before = isInserted ? '' : this.#before.next(list, depth);
    return isDeleted ? before : this.#after.next(list, depth);
  }
}

/** Numbers list items. It must be given the paragraphs in document order. */
export class Counter {
  readonly #numbers = new Map<object, (number | undefined)[]>();
  readonly #usedDepths = new Map<List, Set<number>>();

  /** The label of the next paragraph, such as `2.1)`. A bullet has none. */
  next(list: List, depth: number): string {
    const { sequence, levels, restarts } = list;
    const numbers = this.#numbers.get(sequence) ?? [];
    const used = this.#usedDepths.get(list) ?? new Set();
    this.#numbers.set(sequence, numbers);
    this.#usedDepths.set(list, used);
    const startOf = (at: number): number => restarts?.get(at) ?? levels[at]?.start ?? 1;
    const last = restarts?.has(depth) && !used.has(depth) ? undefined : numbers[depth];
    used.add(depth);
    numbers[depth] = last === undefined ? startOf(depth) : last + 1;
    // A level that was skipped counts as used, so 2.1.1 is followed by 2.2.
    for (let outer = 0; outer < depth; outer++) numbers[outer] ??= startOf(outer);
    for (let inner = depth + 1; inner < numbers.length; inner++)
      if (depth < (levels[inner]?.restartsBefore ?? DEEPEST_LEVEL)) numbers[inner] = undefined;
    const { format: own = 'bullet', pattern = '', isLegal = false } = levels[depth] ?? {};
    if (own === 'bullet') return '';
    return pattern.replace(/%([1-9])/g, (_, place: string) => {
      const at = Number(place) - 1;
      const format = levels[at]?.format ?? 'decimal';
      return written(numbers[at] ?? startOf(at), isLegal && format !== 'decimalZero' ? 'decimal' : format);
    });
  }
}

function written(number: number, format: string): string {
  if (format === 'none' || format === 'bullet') return '';
  if (format === 'decimalZero') return String(number).padStart(2, '0');
  const alphabet = ALPHABETS.get(format);
  if (!alphabet || number < 1) return spelled(number, format.replace('Roman', '-roman'));
  // Word goes on from z with aa and bb, and begins again after thirty letters.
  const index = (number - 1) % (alphabet.length * MOST_REPEATED_LETTERS);
  return alphabet.charAt(index % alphabet.length).repeat(Math.floor(index / alphabet.length) + 1);
}
