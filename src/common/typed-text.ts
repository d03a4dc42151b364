/** How a field kept what was typed: unchanged, reformatted as by an input mask, with more added, or only in part. */
export type Fidelity = 'same' | 'reshaped' | 'completed' | 'lost';

/** A unit or a currency, such as kg or EUR, has at most this many letters. */
const LONGEST_UNIT = 3;

/** Editors differ in how they keep blank lines and spaces, and put marks of no width at the caret. */
export function plainLines(text: string): string {
  return text
    .replace(/[\u200b\u2060\ufeff]/g, '')
    .split('\n')
    .map((line) => line.replace(/\s+/g, ' ').trim())
    .filter(Boolean)
    .join('\n');
}

export function fidelityOf(typed: string, held: string): Fidelity {
  if (typed === held) return 'same';
  if (typed === '') return /[\p{L}\p{N}]/u.test(held) ? 'lost' : 'reshaped';
  if (plainLines(typed).split('\n').length > plainLines(held).split('\n').length) return 'lost';
  // A number that lost its sign or its point has all its digits, and is another number.
  if (/^(-\d+|-?\d+\.\d+)$/.test(typed))
    return Number(held.replace(/[^\d.-]/g, '')) === Number(typed) ? 'reshaped' : 'lost';
  // An input mask for money may take the last two digits as cents.
  const amount = /^\d+$/.test(typed) && /^\D*(\d{1,3}(?:[,.'\s]\d{3})+|\d+)[.,]\d\d\D*$/.exec(held)?.[1];
  if (amount && Number(amount.replace(/\D/g, '')) !== Number(typed)) return 'lost';
  const onlyDropped = isWithin(held, typed) && held.replace(/\s/g, '') !== typed.replace(/\s/g, '');
  if (onlyDropped || !isWithin(letters(typed), letters(held))) return 'lost';
  const forms = [held, held.replace(/^https?:\/\//, '')];
  return forms.some((form) => letters(form) === letters(typed)) || isSameNumber(typed, held) ? 'reshaped' : 'completed';
}

function letters(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** An input mask may give a number a unit, empty cents, leading zeros or a country's dialling code. */
function isSameNumber(typed: string, held: string): boolean {
  if (/\p{L}/u.test(typed) || (held.match(/\p{L}/gu)?.length ?? 0) > LONGEST_UNIT) return false;
  const digits = (text: string): string => text.replace(/\D/g, '');
  const unpadded = (text: string): string => digits(text.replace(/(?<![\d,])0+(?=\d)/g, ''));
  const forms = [held, held.replace(/[.,]00?(?!\d)/, ''), held.replace(/^\+\d{1,3}\b/, '')];
  return forms.some((form) => digits(form) === digits(typed)) || unpadded(held) === unpadded(typed);
}

/** Whether `whole` has the characters of `part` in their order. */
function isWithin(part: string, whole: string): boolean {
  let at = 0;
  for (const character of part) {
    at = whole.indexOf(character, at) + 1;
    if (at === 0) return false;
  }
  return true;
}
