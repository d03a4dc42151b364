// The words of dates and of "3 minutes ago" in many languages, as Intl spells them.

const LANGUAGES = 'en de fr es it pt nl pl cs sv fi tr ru uk ar fa he hi id vi th zh zh-Hant ja ko'.split(' ');
const UNITS = ['second', 'minute', 'hour', 'day', 'week', 'month', 'year'] as const;
/** They bring out each plural form. */
const COUNTS = [1, 2, 3, 5, 11, 21];
/** What pages write and Intl does not, with 0 for any number. */
const OTHER_AGES = [
  ...UNITS.flatMap((unit) => [`a ${unit} ago`, `one ${unit} ago`, `about a ${unit} ago`, `about 0 ${unit}s ago`]),
  ...['an hour ago', 'about an hour ago', 'about 0 hour ago', 'less than a minute ago', 'a few seconds ago'],
  ...['just now', 'a moment ago', 'moments ago', '0 mins ago', '0 min ago', '0 secs ago', '0 hrs ago'],
  ...[
    'gerade eben',
    'vor einer minute',
    'vor einer stunde',
    'vor einem tag',
    'только что',
    'минуту назад',
    'час назад',
  ],
  ...["à l'instant", 'il y a une minute', 'il y a une heure', 'hace un momento', 'hace un minuto', 'hace una hora'],
  '刚刚',
];

/** A number with its separators, a long code, a word, or any other sign. Scripts without spaces go sign by sign. */
export const TOKEN: RegExp =
  /(?=[a-z\d]{0,40}?[a-z]\d)[a-z\d]{16,}|\p{Nd}+(?:[.,:]\p{Nd}+)*|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}])+|\S/giu;

/** A token as the tables here have it. */
export function shapeOf(token: string): string {
  return /^\p{Nd}[\p{Nd}.,:]*$/u.test(token) ? '0' : token.toLowerCase().replace('’', "'");
}

function shapesOf(phrase: string): string[] {
  return (phrase.replace(/\p{Cf}/gu, '').match(TOKEN) ?? []).map(shapeOf);
}

export interface TimeWords {
  /** Each start of a phrase such as "0 minutes ago", and whether it is a whole one. */
  ages: Map<string, boolean>;
  /** Those of the phrases that count years. */
  years: Set<string>;
  /** What a word can stand for, such as `month 0`, `weekday 6` or `day -1` for yesterday. */
  names: Map<string, Set<string>>;
}

let built: TimeWords | undefined;

export function timeWords(): TimeWords {
  return (built ??= { ...agePhrases(), names: names() });
}

function agePhrases(): Omit<TimeWords, 'names'> {
  const formats = LANGUAGES.flatMap((language) =>
    (['long', 'short', 'narrow'] as const).map((style) => new Intl.RelativeTimeFormat(language, { style })),
  );
  const spelled = formats.flatMap((format) =>
    UNITS.flatMap((unit) => COUNTS.map((count) => format.format(-count, unit))),
  );
  const ages = new Map<string, boolean>();
  // The narrow form of some languages, such as "-3 h", is an amount in others.
  for (const phrase of new Set([...spelled.filter((each) => !/^[-−]/.test(each)), ...OTHER_AGES])) {
    // Some languages end a short form with a full stop, which pages leave out.
    const shapes = shapesOf(phrase.replace(/\.$/, ''));
    shapes.forEach((_, index) => {
      const start = shapes.slice(0, index + 1).join(' ');
      ages.set(start, ages.get(start) === true || index === shapes.length - 1);
    });
  }
  const years = formats.flatMap((format) => COUNTS.map((count) => shapesOf(format.format(-count, 'year')).join(' ')));
  return { ages, years: new Set(years) };
}

function names(): TimeWords['names'] {
  const meanings = new Map<string, Set<string>>();
  const add = (name: string | undefined, meaning: string): void => {
    // Of 星期六 only the last sign tells the day.
    const word = shapesOf(name ?? '').findLast((shape) => /\p{L}/u.test(shape));
    if (word && !/\p{Nd}/u.test(name ?? '')) meanings.set(word, (meanings.get(word) ?? new Set<string>()).add(meaning));
  };
  for (const language of LANGUAGES) {
    for (const style of ['long', 'short'] as const) {
      const options = { weekday: style, month: style, day: 'numeric', calendar: 'gregory', timeZone: 'UTC' } as const;
      const format = new Intl.DateTimeFormat(language, options);
      // The first days of a year's months fall on every weekday.
      for (let month = 0; month < 12; month++) {
        const date = new Date(Date.UTC(2001, month));
        for (const { type, value } of format.formatToParts(date)) {
          if (type === 'month') add(value, `month ${month}`);
          if (type === 'weekday') add(value, `weekday ${date.getUTCDay()}`);
        }
      }
    }
    const relative = new Intl.RelativeTimeFormat(language, { numeric: 'auto' });
    for (const day of [0, -1]) {
      const name = relative.format(day, 'day');
      if (shapesOf(name).length === 1) add(name, `day ${day}`);
    }
  }
  return meanings;
}
