// What a workbook may hold beside its cells. None of it is read, so each kind that a file has is named in a note.
import type { Parts } from '../../containers/zip.js';
import { decoded } from './xml.js';

export const LEFT_OUT = {
  charts: 'Charts are left out.',
  pictures: 'Pictures are left out.',
  textBoxes: 'Text boxes and the text of shapes are left out.',
  macros: 'Macros are left out, and none was run.',
  objects: 'Embedded files are left out.',
  pageHeaders: 'The headers and footers of printed pages are left out.',
  copies: 'The copies of data that are kept for pivot tables or for links to other files are left out.',
  changes: 'Tracked changes are left out.',
  unreadableSheets: 'Sheets that are missing from the file, or damaged, are marked and left out.',
};

/** Whether a header or footer in Excel's codes says more than the sheet's name and the page's number, as defaults do. */
export function hasOwnWords(header: string): boolean {
  return /[\p{L}\p{N}]/u.test(header.replace(/&("[^"]*"|K[\da-f]{6}|\d+|[a-z])|Page\b/gi, ''));
}

export const CHART_SHEET = 'A chart, which is not read';
export const UNREADABLE_SHEET = 'Missing or damaged, and not read';

const BY_PART: [RegExp, string][] = [
  [/^xl\/(drawings\/)?(charts|chartsheets)\//, LEFT_OUT.charts],
  [/^xl\/media\//, LEFT_OUT.pictures],
  [/^xl\/diagrams\//, LEFT_OUT.textBoxes],
  [/^xl\/vbaproject\.bin$/, LEFT_OUT.macros],
  [/^xl\/embeddings\//, LEFT_OUT.objects],
  [/^xl\/(pivotcache\/pivotcacherecords|externallinks\/|model\/)/, LEFT_OUT.copies],
  [/^xl\/revisions\//, LEFT_OUT.changes],
];

/** The notes for an xlsx or xlsb file. */
export async function leftOutOfPackage(parts: Parts): Promise<string[]> {
  const { names } = parts;
  const notes = BY_PART.filter(([pattern]) => names.some((name) => pattern.test(name))).map(([, note]) => note);
  for (const name of names.filter((each) => /^xl\/drawings\/[^/]+\.xml$/.test(each)))
    if (await hasDrawnText(parts, name)) return [...notes, LEFT_OUT.textBoxes];
  return notes;
}

async function hasDrawnText(parts: Parts, name: string): Promise<boolean> {
  let tail = '';
  for await (const text of decoded(parts, name)) {
    if (/<\w+:t[ >]/.test(tail + text)) return true;
    tail = text.slice(-16);
  }
  return false;
}
