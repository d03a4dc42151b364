// Tells a full date by its shape, so that no list of months or languages is needed.
import { lazyPattern } from './text.js';

/** Matches a year, also of the Persian, Islamic and Thai calendars, and in other digits than ASCII. */
const YEAR = String.raw`(?<!\p{Nd})(?:(?:1[3-9]|2[05])\d\d|[^\P{Nd}\d]{4})(?!\p{Nd})`;
const DAY = String.raw`(?<![\p{Nd}:])\p{Nd}{1,2}(?![\p{Nd}:])`;
const WORD = String.raw`[\p{L}\p{M}]+\.?`;
/** A quick test that saves most pages the building of the other patterns. */
const MAY_HAVE_YEAR = /\d{4}|[^ -~]{4}/;
const anyYear = lazyPattern(YEAR);
const anyDay = lazyPattern(DAY);
const clock = lazyPattern(String.raw`\p{Nd}[:h]\p{Nd}{2}`);
const inNumbers = lazyPattern(
  String.raw`${YEAR} ?[-./年년] ?${DAY} ?[-./月월] ?${DAY}|${DAY}[-./] ?${DAY}[-./] ?${YEAR}`,
);
const inWords = lazyPattern(
  String.raw`^(?:${WORD}(?:[ -]${WORD})?[,،] )?(?:(?:\p{Ll}+\.? )?${DAY}\p{L}{0,2}\.?(?:[ -]${WORD}){1,3},?[ -]${YEAR}|${WORD} ${DAY}\p{L}{0,2}, ${YEAR}|${YEAR}\.? ${WORD} ${DAY})\P{Nd}{0,5}$`,
);
const WITH_SHORT_YEAR = /\b\d\d?([-./])\d\d?\1\d\d\b/;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::[\d.]+)? ?(Z|[+-]\d\d:?\d\d)?)?$/;
const LONGEST_DATE = 80;
/** A text with more words than this is a sentence that has a date in it. */
const MOST_WORDS = { withClock: 8, without: 2 };

/** The text if it is a date with its year, and little else. An ISO date loses its seconds. */
export function fullDate(text: string): string | undefined {
  if (text.length > LONGEST_DATE || !MAY_HAVE_YEAR.test(text) || !anyYear().test(text)) return undefined;
  const date = text
    .replace(/\p{Cf}/gu, '')
    .replace(/\s+/g, ' ')
    .trim();
  const [, day, time, zone = ''] = ISO.exec(date) ?? [];
  if (day) return time ? `${day}T${time}${zone}` : day;
  const words = date.match(/[\p{L}\p{M}]{2,}/gu)?.length ?? 0;
  const isDate = clock().test(date)
    ? anyDay().test(date) && words <= MOST_WORDS.withClock
    : inWords().test(date) || (inNumbers().test(date) && words <= MOST_WORDS.without);
  return isDate ? date : undefined;
}

export function statesYear(text: string): boolean {
  return anyYear().test(text) || WITH_SHORT_YEAR.test(text);
}

/** Whether a text has the year and the day of a date, in whatever order and language. */
export function statesDate(text: string, date: string): boolean {
  const numbersIn = (each: string): number[] => (each.replace(/\d+(:\d+)+/g, '').match(/\d+/g) ?? []).map(Number);
  const [, iso] = ISO.exec(date) ?? [];
  const wanted = numbersIn(iso?.replace(/-\d\d-/, ' ') ?? date);
  return wanted.length > 1 && wanted.every((number) => numbersIn(text).includes(number));
}
