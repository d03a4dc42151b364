// Dates are told by their digits, so that the language does not matter. Only "3 days ago" needs words.

const WORD = String.raw`\p{L}[\p{L}\p{M}]{1,11}\.?`;
const YEAR = String.raw`(?:(?:19|20)\d\d|1[34]\d\d|['’]\d\d)(?!\d)`;
const DAY = String.raw`(?<![\d.,])[0-3]?\d(?:st|nd|rd|th|er|º|\.)?`;
const CLOCK =
  /(?<![\d:])[0-2]?\d:[0-5]\d(?!\d)(?::\d\d(?:\.\d+)?)?(?: ?[apAP]\.?[mM]\b\.?)?(?: ?(?:[A-Z]{1,3}[TC]\b|Z|[+-]\d\d:?\d\d))?/;
const FULL_DATE = new RegExp(
  [
    String.raw`(?<![\d.])\d{4} ?[-/.年년] ?[01]?\d ?[-/.月월] ?[0-3]?\d(?!\d)[日일]?`,
    String.raw`(?<![\d.])[0-3]?\d(?:[-/][0-3]?\d[-/](?:\d\d){1,2}|\. ?[01]?\d\. ?\d{4}|\.[01]\d\.\d\d)(?!\.?\d)`,
    `${DAY}[ -](?:\\p{L}{2} )?${WORD},?[ -](?:\\p{L}{2} )?${YEAR}`,
    `(?<!\\p{L})${WORD} ${DAY},? ${YEAR}`,
  ].join('|'),
  'u',
);
const AGO = new RegExp(
  [
    String.raw`(?:\d ?|\b(?:an?|one) )\p{L}+\.? (?:ago|fa|geleden|temu|her|önce|sedan|siden|sitten|назад|тому|پیش|lalu|trước)(?!\p{L})`,
    String.raw`(?<!\p{L})(?:vor|il y a|hace|há|před|acum|منذ|قبل|לפני) \d+ \p{L}+`,
    String.raw`\d ?\p{L}{1,3} ?[前전]`,
    String.raw`^\d\d?(?:[hdwy]|mo)$`,
  ].join('|'),
  'iu',
);
const MONTH_OF_YEAR = new RegExp(`^(?:\\p{L}+:? ){0,2}${WORD} (?:19|20)\\d\\d$`, 'u');
const DATE_MARK = /⟦date: ([^⟧]+)⟧/;

/** Replaces Arabic and Persian digits with ASCII ones, keeping every offset. */
function withPlainDigits(text: string): string {
  return text.replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

export function saysDate(line: string): boolean {
  if (!/\p{Nd}|ago/u.test(line)) return false;
  const plain = withPlainDigits(line);
  return CLOCK.test(plain) || FULL_DATE.test(plain) || AGO.test(plain) || DATE_MARK.test(line);
}

export function saysDay(line: string): boolean {
  return FULL_DATE.test(withPlainDigits(line));
}

export function saysClock(line: string): boolean {
  return CLOCK.test(withPlainDigits(line));
}

/** Whether a date may be another wording of `other`: it has no numbers of its own. */
export function agrees(date: string, other: string): boolean {
  const numbersIn = (line: string): number[] => withPlainDigits(line).match(/\d+/g)?.map(Number) ?? [];
  return numbersIn(date).every((number) => numbersIn(other).includes(number));
}

/** Profiles give the month in which a member joined. */
export function saysMonthOnly(line: string): boolean {
  return MONTH_OF_YEAR.test(withPlainDigits(line));
}

/** The date that stands behind words such as "2 days ago". */
export function markedDateIn(line: string): string | undefined {
  return DATE_MARK.exec(line)?.[1];
}

/** The date in a line, without the words around it where they can be told from it. */
export function dateIn(line: string): string {
  const plain = withPlainDigits(line);
  const day = DATE_MARK.test(line) ? null : FULL_DATE.exec(plain);
  if (!day) return line.replace(/^[^\p{L}\p{N}⟦]+|[\s|·•,:–—-]+$/gu, '');
  const clock = CLOCK.exec(plain);
  const found = clock && Math.abs(clock.index - day.index) < 30 ? [day, clock] : [day];
  const ends = found.map((each) => each.index + each[0].length);
  return line.slice(Math.min(...found.map(({ index }) => index)), Math.max(...ends));
}
