// Keeps the digits that a spreadsheet program drops to fit a number into its column.

export const ROUNDED = 'Some numbers are rounded, as their cells show them.';

/** A whole number of this many digits is likely to name something, such as a card or an account. */
const LONG_WHOLE_NUMBER = /^-?(\d{11,})$/;

/** A stored number in full. A fraction gets the 15 digits that spreadsheets work with, so 0.1 + 0.2 is 0.3. */
export function exactNumber(stored: string): string {
  if (/^-?\d+$/.test(stored)) return stored;
  const value = Number(stored);
  return String(Math.abs(value) >= 1e14 ? value : Number(value.toPrecision(15))).toUpperCase();
}

/** Adds the stored number where the shown one would mislead: it lacks digits, or only its colour says it is negative. */
export function withStored(shown: string, exact: string): string {
  const digits = LONG_WHOLE_NUMBER.exec(exact)?.[1];
  const lacksDigits = digits !== undefined && !shown.replace(/\D/g, '').includes(digits);
  const lacksSign = exact.startsWith('-') && /[1-9]/.test(shown) && !/[-−(]/.test(shown);
  return lacksDigits || lacksSign ? `${shown} [stored: ${exact}]` : shown;
}

export function isRounded(shown: string, exact: string): boolean {
  return significantDigits(shown).length < significantDigits(exact.replace(/E.*/, '')).replace(/0+$/, '').length;
}

export function hiddenByFormat(exact: string): string {
  return `${exact} [hidden by its format]`;
}

function significantDigits(text: string): string {
  return text.replace(/\D/g, '').replace(/^0+/, '');
}
