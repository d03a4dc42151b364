// Numbers and dates as a cell's format shows them. SheetJS's SSF does the formatting.
import { SSF } from '@e965/xlsx';
import type { Note } from '../../document.js';
import { exactNumber, hiddenByFormat, isRounded, ROUNDED, withStored } from './digits.js';
import { type Format, formatOf } from './format-codes.js';
import { literal } from './table.js';

const ssf = SSF as { format(code: string | number, value: number): string };

const DAYS_FROM_1900_TO_1904 = 1462;
const DAYS_FROM_1900_TO_1970 = 25_569;
const DAY_MS = 86_400_000;
const NOT_APPLIED = 'Some number formats could not be applied. Those cells give their plain number or an ISO date.';

export class NumberFormats {
  readonly #formats = new Map<string | number, Format>();
  readonly #noted = new Set<string>();

  constructor(
    private readonly date1904: boolean,
    private readonly note: Note,
  ) {}

  /** `stored` is the number as the file writes it, and `code` a format or the id of a built-in one. */
  show(stored: string, code: string | number): string {
    const value = Number(stored);
    if (!Number.isFinite(value)) return literal(stored);
    const format = this.#formats.get(code) ?? formatOf(code);
    this.#formats.set(code, format);
    if (format.kind === 'general') return exactNumber(stored);
    if (format.kind !== 'number') return this.#showDate(value, format);
    const exact = exactNumber(stored);
    const shown = attempt(format.code, awayFromHalf(value, exact, format.code));
    if (shown === undefined || /\de[+-]\d/.test(shown)) {
      this.#noteOnce(NOT_APPLIED);
      return format.isPercent ? `${exactNumber(String(value * 100))}%` : exact;
    }
    if (shown === '') return value === 0 ? '' : hiddenByFormat(exact);
    if (isRounded(shown, exact)) this.#noteOnce(ROUNDED);
    return withStored(shown, exact);
  }

  #showDate(value: number, { code, kind }: Format): string {
    const days = kind === 'date' && this.date1904 ? value + DAYS_FROM_1900_TO_1904 : value;
    const isNegativeTime = kind === 'time' && days < 0;
    const shown = attempt(code, isNegativeTime ? -days : days);
    if (shown) return isNegativeTime ? `-${shown}` : shown;
    this.#noteOnce(NOT_APPLIED);
    const date = new Date(Math.round((days - DAYS_FROM_1900_TO_1970) * DAY_MS));
    const year = date.getUTCFullYear();
    const isDate = kind === 'date' && year > 0 && year < 10_000;
    return isDate ? date.toISOString().slice(0, 19).replace('T00:00:00', '') : exactNumber(String(value));
  }

  #noteOnce(sentence: string): void {
    if (!this.#noted.has(sentence)) this.note(sentence, 'remark');
    this.#noted.add(sentence);
  }
}

function attempt(code: string | number, value: number): string | undefined {
  try {
    return literal(ssf.format(code, value).replace(/ {2,}/g, ' '));
  } catch {
    return undefined;
  }
}

/** Excel rounds 1.005 up to 1.01. SSF would round the binary number, which is a little less, down. */
function awayFromHalf(value: number, exact: string, code: string | number): number {
  const mayBeHalf = exact.endsWith('5') && exact.length < 15 && !Number.isInteger(value);
  return mayBeHalf && !/\.[0#]{7}/.test(String(code)) ? value * (1 + 4 * Number.EPSILON) : value;
}
