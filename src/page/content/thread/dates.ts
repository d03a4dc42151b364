// Dates are told by their digits, so that the language does not matter. Only "3 days ago" needs words.

const WORD = String.raw`\p{L}[\p{L}\p{M}]{1,11}\.?`;
const YEAR = String.raw`(?:(?:19|20)\d\d|1[34]\d\d|['’]\d\d)(?!\d)`;
const DAY = String.raw`(?<![\d.,])[0-3]?\d(?:\p{L}{1,2}|\.)?`;
const CLOCK = /(?<![\d:])[0-2]?\d:[0-5]\d(?!\d)/;
const FULL_DATE = new RegExp(
  [
    String.raw`(?<![\d.])\d{4} ?[-/.年년] ?[01]?\d ?[-/.月월] ?[0-3]?\d(?!\d)`,
    String.raw`(?<![\d.])[0-3]?\d(?:[-/][0-3]?\d[-/](?:\d\d){1,2}|\. ?[01]?\d\. ?\d{4}|\.[01]\d\.\d\d)(?!\.?\d)`,
    `${DAY}[ -](?:\\p{L}{2} )?${WORD},?[ -](?:\\p{L}{2} )?${YEAR}`,
    `${WORD} ${DAY},? ${YEAR}`,
  ].join('|'),
  'u',
);
const AGO = new RegExp(
  [
    String.raw`(?:\d ?|\b(?:an?|one) )\p{L}+\.? (?:ago|fa|geleden|temu|önce|sedan|siden|sitten|назад|тому|پیش|lalu|trước)(?!\p{L})`,
    String.raw`(?<!\p{L})(?:vor|il y a|hace|há|před|acum|منذ|قبل|לפני) \d+ \p{L}+`,
    String.raw`\d ?\p{L}{1,3} ?[前전]`,
  ].join('|'),
  'iu',
);
const MONTH_OF_YEAR = new RegExp(`^(?:\\p{L}+:? ){0,2}${WORD} (?:19|20)\\d\\d$`, 'u');

/** The text with the digits of Arabic and Persian as ours, on one line. */
function plain(text: string): string {
  return text
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/\s+/g, ' ')
    .trim();
}

export function saysDate(text: string): boolean {
  if (!/\p{Nd}|ago/u.test(text)) return false;
  const line = plain(text);
  return CLOCK.test(line) || FULL_DATE.test(line) || AGO.test(line);
}

export function saysClock(text: string): boolean {
  return CLOCK.test(plain(text));
}

/** Profiles give the month in which a member joined. */
export function saysMonthOnly(text: string): boolean {
  return MONTH_OF_YEAR.test(plain(text));
}
