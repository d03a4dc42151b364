// Numbers and dates as a cell's format shows them. SheetJS's SSF does the formatting, and its known faults are avoided here.
import { SSF } from '@e965/xlsx';
import { exactNumber, hiddenByFormat, isRounded, ROUNDED, withAllDigits } from './digits.js';
import { literal } from './table.js';

const ssf = SSF as { format(code: string | number, value: number): string; is_date(code: string): boolean };

const ISO_DATE = 'yyyy-mm-dd';
const DAYS_FROM_1900_TO_1904 = 1462;
const DAYS_FROM_1900_TO_1970 = 25_569;
const DAY_MS = 86_400_000;
const TOKEN = /"[^"]*"?|[\\_*].|\[[^\]]*\]|General|AM\/PM|A\/P|上午\/下午|E[+-]|\.0+|[^]/giu;
const NOT_APPLIED = 'Some number formats could not be applied. Those cells give their plain number or an ISO date.';

/** Excel shows these built-in formats in the way of the reader's own country, so they get one that cannot be misread. */
export function localFormat(id: number): string | undefined {
  if (id === 22) return `${ISO_DATE} hh:mm`;
  if (id === 32 || id === 33) return 'hh:mm:ss';
  return id === 14 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? ISO_DATE : undefined;
}

interface Format {
  code: string | number;
  kind: 'general' | 'number' | 'date' | 'time';
}

export class NumberFormats {
  readonly #formats = new Map<string | number, Format>();
  readonly #noted = new Set<string>();

  constructor(
    private readonly date1904: boolean,
    private readonly note: (sentence: string) => void,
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
      return /[0#]%/.test(String(format.code)) ? `${exactNumber(String(value * 100))}%` : exact;
    }
    if (shown === '') return value === 0 ? '' : hiddenByFormat(exact);
    if (isRounded(shown, exact)) this.#noteOnce(ROUNDED);
    return withAllDigits(shown, exact);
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
    if (!this.#noted.has(sentence)) this.note(sentence);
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

function formatOf(given: string | number): Format {
  const code = typeof given === 'number' ? (localFormat(given) ?? given) : given;
  if (typeof code === 'number') return { code, kind: kindOfBuiltIn(code) };
  const tokens = code.match(TOKEN) ?? [];
  const cleaned = tokens.map(cleanToken).join('');
  if (/^(General|@|General;@)?$/i.test(cleaned)) return { code: cleaned, kind: 'general' };
  if (!ssf.is_date(cleaned)) return { code: cleaned, kind: 'number' };
  const letters = tokens.filter((token) => token.length === 1).join('');
  const isTime = /\[(h+|m+|s+)\]/i.test(code) || (/[hs]/i.test(letters) && !/[dy]/i.test(letters));
  // In a date, SSF takes every bare full stop for the start of a fraction of a second.
  const dotted = tokens.map((token) => (token === '.' ? '\\.' : cleanToken(token))).join('');
  return { code: dotted, kind: isTime ? 'time' : 'date' };
}

function kindOfBuiltIn(id: number): Format['kind'] {
  if (id === 0 || id === 49 || id > 81 || (id >= 23 && id <= 26)) return 'general';
  if ((id >= 15 && id <= 17) || (id >= 71 && id <= 75) || id === 78) return 'date';
  return (id >= 18 && id <= 21) || (id >= 45 && id <= 47) || id >= 76 ? 'time' : 'number';
}

/** Drops padding, and quotes what SSF would refuse or, as with a bare locale, take for a dollar sign. */
function cleanToken(token: string): string {
  if (/^[_*]./u.test(token)) return '';
  if (token.startsWith('[$')) return token.replace(/^\[\$([^-\]]*).*/, '"$1"').replace('""', '');
  if (/^general$/i.test(token)) return 'General';
  return /^[^ -~]$|^[CFI-LN-RT-XZn|]$/u.test(token) ? `"${token}"` : token;
}
