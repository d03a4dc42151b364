// An ods cell stores both its value and the text that was shown for it.
import { exactNumber, hiddenByFormat, isRounded, withStored } from './digits.js';
import { literal } from './table.js';
import { withoutResult } from './workbook.js';
import type { Attributes } from './xml.js';

const OTHER_VALUES = ['office:date-value', 'office:time-value', 'office:boolean-value', 'office:string-value'];
/** What is shown of a number that does not fit its column. */
const SHORTENED = /^#+$|^-?[\d.,]+E\+\d+$/;

/** `paragraphs` is undefined if the cell has none, as when a program wrote it without formatting it. */
export function cellText(cell: Attributes, paragraphs: string | undefined): { text: string; isRounded?: boolean } {
  const shown = literal(paragraphs ?? '');
  const stored = cell['office:value'];
  if (stored && Number.isFinite(Number(stored)) && cell['calcext:value-type'] !== 'error')
    return numberText(exactNumber(stored.trim()), paragraphs === undefined ? undefined : shown);
  if (shown && !/^#+$/.test(shown)) return { text: shown };
  const value = OTHER_VALUES.map((name) => cell[name]).find((each) => each !== undefined);
  const formula = cell['table:formula'];
  if (value === undefined && paragraphs === undefined && formula !== undefined)
    return { text: withoutResult(formula.replace(/^(\w+:)?=/, '')) };
  return { text: literal(value ?? '') || shown };
}

function numberText(exact: string, shown: string | undefined): { text: string; isRounded?: boolean } {
  if (shown === undefined || SHORTENED.test(shown)) return { text: exact };
  if (shown === '') return { text: exact === '0' ? '' : hiddenByFormat(exact) };
  return { text: withStored(shown, exact), isRounded: isRounded(shown, exact) };
}
