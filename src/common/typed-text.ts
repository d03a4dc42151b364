/** How a field kept what was typed: as it was, in another form such as a mask gives it, or not all of it. */
export type Fidelity = 'same' | 'reshaped' | 'lost';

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
  // A mask for money may take the last two digits as cents.
  const amount = /^\d+$/.test(typed) && /^\D*(\d{1,3}(?:[,.'\s]\d{3})+|\d+)[.,]\d\d\D*$/.exec(held)?.[1];
  if (amount && Number(amount.replace(/\D/g, '')) !== Number(typed)) return 'lost';
  const onlyDropped = isWithin(held, typed) && held.replace(/\s/g, '') !== typed.replace(/\s/g, '');
  const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
  return !onlyDropped && isWithin(letters(typed), letters(held)) ? 'reshaped' : 'lost';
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
