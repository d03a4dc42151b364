// Whether a page says anything that the crawl has not read before.
import { crc32 } from 'node:zlib';
import { decoded } from './parameters.js';

/** Past this many the memory starts afresh, which can only make a page look new. */
const MOST_LINES = 200_000;
/** A doubtful page that is new only in its figures needs this many new lines. A counter or two make no table. */
const LINES_OF_FIGURES = 3;
/** A pager shows the numbers of the pages around its own. */
const PAGER_REACH = 10;
const LANGUAGES = 'en de fr es pt it nl pl cs sv tr ru uk ar fa he zh ja ko id vi'.split(' ');
const ADDRESS = /https?:\/\/\S+/g;
const CLOCK = /\b\d\d?:\d\d(:\d\d(\.\d+)?)?/g;
const WORD = /\d+(?:[.,]\d+)?|[\p{L}\p{M}]+/gu;
const TOKEN = /\b(?=[a-z-]{0,32}\d)[a-z\d]{16,}\b|\b[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\b/g;
/** A day, a week or a year. */
const CALENDAR_NUMBER = /^([0-4]?\d|5[0-3]|(19|2\d)\d\d)$/;

export class Novelty {
  private readonly seen = new Set<number>();
  private calendarWords: Set<string> | undefined;

  /** A page that is new only in what its own address says, as in "No events in May 7749", is an `echo`. */
  of(text: string, address: string, isDoubtful: boolean): 'new' | 'echo' | 'repeat' {
    if (this.seen.size > MOST_LINES) this.seen.clear();
    const own = new Set(wordsIn(decoded(address.replace(/^\w+:\/\/[^/]*/, '')).toLowerCase()));
    const numbers = [...own].filter((word) => /^\d+$/.test(word)).map(Number);
    const echoes = (word: string): boolean =>
      own.has(word) || (/^\d+$/.test(word) && numbers.some((each) => Math.abs(each - Number(word)) <= PAGER_REACH));
    const ofCalendar = (word: string): boolean =>
      CALENDAR_NUMBER.test(word) || (this.calendarWords ??= namesOfMonthsAndDays()).has(word);
    let [lines, inWords, inFigures] = [0, 0, 0];
    for (const line of text.toLowerCase().replace(ADDRESS, ' ').replace(CLOCK, ' ').split('\n')) {
      const all = wordsIn(line);
      if (!this.remember(all)) continue;
      lines++;
      const words = all.filter((word) => !echoes(word) && !(isDoubtful && ofCalendar(word)));
      if (words.length === 0) continue;
      inFigures += Number(this.remember(['#', ...words]));
      inWords += Number(this.remember(['@', ...words.filter((word) => !/^\d/.test(word))]));
    }
    if (inWords > 0 || inFigures >= (isDoubtful ? LINES_OF_FIGURES : 1)) return 'new';
    return lines > 0 ? 'echo' : 'repeat';
  }

  /** False if they were known. */
  private remember(words: string[]): boolean {
    return this.seen.size < this.seen.add(crc32(words.join(' ')) | 0).size;
  }
}

function wordsIn(text: string): string[] {
  return (text.replace(TOKEN, ' ').match(WORD) ?? []).map((word) => word.replace(/^0+(?=\d)/, ''));
}

function namesOfMonthsAndDays(): Set<string> {
  // The first days of these months fall on every day of the week.
  const days = Array.from({ length: 12 }, (_, month) => new Date(2001, month, 1));
  const styles = (['long', 'short'] as const).flatMap((style): Intl.DateTimeFormatOptions[] => [
    { month: style },
    { weekday: style, day: 'numeric', month: style },
  ]);
  const formats = LANGUAGES.flatMap((language) => styles.map((style) => new Intl.DateTimeFormat(language, style)));
  return new Set(formats.flatMap((format) => days.flatMap((day) => wordsIn(format.format(day).toLowerCase()))));
}
