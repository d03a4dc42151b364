// Tells a page's clock from the date of something: a clock has moved just as the time of the fetch has.
import type { Piece } from './pieces.js';
import { shapeOf, timeWords, TOKEN } from './time-words.js';

/** A time on a page, with the text that it stands in. */
export interface Shown {
  piece: Piece;
  text: string;
  fetchedAt?: number;
}

const MINUTE_MS = 60_000;
const DAY_MINUTES = 24 * 60;
/** How far a server's clock and the time that a load takes may put a clock off. */
const SLACK_MINUTES = 5;
/** In minutes from UTC. */
const ZONES = [...Array.from({ length: 53 }, (_, index) => (index - 24) * 30), 345, 765];
const CLOCK_LABEL =
  /(?:(?:server|current|local|board|system) (?:time|date)(?: and time)?(?: is)?|time now is|time is now|it is (?:now|currently)|today is|today's date|page (?:was )?(?:generated|rendered|served)(?: at| on)?|es ist jetzt|aktuelle zeit|serverzeit|heute ist|nous sommes le|heure actuelle|hora actual|fecha actual|hoy es|текущее время|время сервера|当前时间|现在时间|今天是|現在時刻) ?[:：,]?\s?$/i;
/** Such a date is news even if it is today's. */
const DATE_LABEL =
  /(?:deadline|\bdue\b|until|expire|\bends?\b|closes|starts|opens|begins|valid|signed|as of|\bevent|updated|frist|gültig|jusqu|hasta|срок|截止)[^\n]{0,30}\n?[^\n]{0,20}$/i;
const TIME_OF_DAY = /^(\d\d?):(\d\d)(:\d\d([.,]\d+)?)?$/;

/** `isSworn` tells that the page is a signed statement or a canary, whose fresh date is the very news. */
export function isSameClock(before: Shown, after: Shown, isSworn: boolean): boolean {
  const both = [before, after];
  if (before.piece.kind === 'age')
    return after.piece.kind === 'age' ? !isSworn && !isRestated(before, after) : hasAged(before, after);
  if (after.piece.kind === 'age') return false;
  if (both.every((shown) => CLOCK_LABEL.test(leadOf(shown)))) return true;
  if (isSworn || both.some((shown) => DATE_LABEL.test(leadOf(shown)))) return false;
  if (hasAged(before, after)) return true;
  // A time on the hour is more often that of an event, and a date within a sentence that of its subject.
  const isTelling =
    both.some(({ piece }) => /\d:(?!00|30)\d\d|\d:\d\d:\d\d/.test(piece.text)) || both.every(isDateAlone);
  return (
    isTelling &&
    ZONES.some((zone) => {
      const [one, other] = both.map((shown) => unexplained(shown, zone));
      return one !== undefined && one === other;
    })
  );
}

/** "Founded 5 years ago" does not become "9 years ago" by waiting a week. */
function isRestated(before: Shown, after: Shown): boolean {
  const [was, is] = [before, after].map(({ piece }) => {
    const words = wordsOf(piece);
    const isInYears = timeWords().years.has(words.map(shapeOf).join(' '));
    return isInYears ? Number(words.find((word) => /^\d/.test(word))) : NaN;
  });
  const years = ((after.fetchedAt ?? 0) - (before.fetchedAt ?? 0)) / (365 * DAY_MINUTES * MINUTE_MS);
  return Math.abs((is ?? NaN) - (was ?? NaN)) >= 2 + years;
}

function leadOf({ piece, text }: Shown): string {
  return text.slice(Math.max(piece.start - 80, 0), piece.start);
}

function isDateAlone(shown: Shown): boolean {
  const { piece, text } = shown;
  const beside = `${leadOf(shown).split('\n').at(-1)}${text.slice(piece.end, piece.end + 80).split('\n')[0]}`;
  return !piece.text.includes(':') && !/\p{L}{2}|:/u.test(beside) && !/:\n$/.test(leadOf(shown));
}

/** "Today at 10:15" becomes "Yesterday at 10:15", and that or "3 hours ago" becomes a date that lies before the first fetch. */
function hasAged(before: Shown, after: Shown): boolean {
  const { names } = timeWords();
  const [was = [], is = []] = [before, after].map(({ piece }) => wordsOf(piece));
  const has = (words: string[], meaning: string): boolean =>
    words.some((word) => names.get(shapeOf(word))?.has(meaning));
  const timeIn = (words: string[]): string | undefined => words.find((word) => TIME_OF_DAY.test(word));
  const isByDay = has(was, 'day 0') || has(was, 'day -1');
  if (before.piece.kind !== 'age' && !(isByDay && timeIn(was) === timeIn(is))) return false;
  if (has(is, 'day -1')) return !isByDay || has(was, 'day 0');
  const { fetchedAt } = before;
  if (fetchedAt === undefined) return false;
  const days = Array.from(
    { length: isByDay ? 4 : 32 },
    (_, back) => new Date(fetchedAt + (1 - back) * DAY_MINUTES * MINUTE_MS),
  );
  return days.some((day) => withoutDate(is, day)?.every((word) => !/^\d+$/.test(word)));
}

/** The words of a time that the fetch does not account for, in one time zone. Undefined if it is no time of that fetch. */
function unexplained({ piece, fetchedAt }: Shown, zone: number): string | undefined {
  if (fetchedAt === undefined) return undefined;
  const local = new Date(fetchedAt + zone * MINUTE_MS);
  const words = wordsOf(piece);
  const at = words.findIndex((word) => TIME_OF_DAY.test(word));
  if (at < 0) return withoutDate(words, local)?.join(' ');
  const [, hour, minute] = (TIME_OF_DAY.exec(words[at] ?? '') ?? []).map(Number);
  const half = ['am', 'pm'].indexOf(words[at + 1]?.toLowerCase() ?? '');
  const shown = (half < 0 ? (hour ?? 0) : ((hour ?? 0) % 12) + 12 * half) * 60 + (minute ?? 0);
  const off = Math.abs(shown - local.getUTCHours() * 60 - local.getUTCMinutes());
  if (Math.min(off, DAY_MINUTES - off) > SLACK_MINUTES) return undefined;
  const rest = words.toSpliced(at, half < 0 ? 1 : 2);
  // A date of some other day beside the time shows that this is no clock.
  return (
    withoutDate(rest, local)?.join(' ') ??
    (rest.some((word) => /^\d+$/.test(word) && word !== '00') ? undefined : rest.join(' '))
  );
}

/** Takes the day, and the month, year and weekday if they are there, out of the words. Undefined if the day is not there. */
function withoutDate(words: string[], date: Date): string[] | undefined {
  const { names } = timeWords();
  const rest = words
    .filter((word) => !/^(st|nd|rd|th|[-/.,年月日년월일])$/.test(word))
    .flatMap((word) => (/^\d+\.\d+\.\d+$/.test(word) ? word.split('.') : word));
  const take = (fits: (word: string) => boolean | undefined): boolean => {
    const at = rest.findIndex(fits);
    return at >= 0 && rest.splice(at, 1).length > 0;
  };
  const takeName = (meaning: string): boolean => take((word) => names.get(shapeOf(word))?.has(meaning));
  const takeNumber = (number: number): boolean => take((word) => /^\d+$/.test(word) && Number(word) === number);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth()];
  if (!takeNumber(date.getUTCDate()) || !(takeName(`month ${month}`) || takeNumber(month + 1))) return undefined;
  if (!takeNumber(year)) takeNumber(year % 100);
  takeName(`weekday ${date.getUTCDay()}`);
  return rest;
}

function wordsOf({ text }: Piece): string[] {
  // The Arabic and the Persian digits each begin at a multiple of 16 in Unicode.
  const inAscii = text.replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  return inAscii.match(TOKEN) ?? [];
}
