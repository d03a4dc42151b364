// The binary workbooks, xls and xlsb. SheetJS reads them whole.
import { type CellObject, type ParsingOptions, read, set_cptable, utils, type WorkSheet } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { streamsOf } from '../../containers/compound-file.js';
import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { type Source, wholeOf } from '../../source.js';
import { compoundFileProperties, officeXmlProperties, type Properties } from '../office/properties.js';
import { localFormat } from './format-codes.js';
import { CHART_SHEET, LEFT_OUT, leftOutOfPackage, UNREADABLE_SHEET } from './left-out.js';
import { NumberFormats } from './numbers.js';
import { columnName, literal } from './table.js';
import { type Sheet, type SheetWriter, workbook } from './workbook.js';
import { surveyRecords } from './xls-records.js';

/** Hidden columns are reported only with `cellStyles`. */
const OPTIONS: ParsingOptions = { dense: true, cellNF: true, cellStyles: true, cellFormula: false, cellHTML: false };
const FIRST_RECORD = 0x09;
const HIDDEN = [undefined, 'hidden', 'very hidden'] as const;
/** SheetJS gives the built-in formats that differ by country in their American form. */
const LOCAL_FORMAT_IDS = new Map([
  ['m/d/yy', 14],
  ['m/d/yy h:mm', 22],
  ['mmss.0', 47],
]);
/** SheetJS's name for the author of a comment in a file that stores none. */
const NO_AUTHOR = 'SheetJ5';

export const open: Reader = async (source, { note }) => {
  const { properties, notes } = await survey(source);
  for (const sentence of notes) note(sentence);
  set_cptable(codePages);
  const book = read(wholeOf(source), OPTIONS);
  const states = new Map(book.Workbook?.Sheets?.map(({ name, Hidden }) => [name, Hidden]));
  const sheets = book.SheetNames.map((name): Sheet => ({ name, hidden: HIDDEN[states.get(name) ?? 0] }));
  const numbers = new NumberFormats(Boolean(book.Workbook?.WBProps?.date1904), note);

  return workbook(sheets, properties, function* (writer, first) {
    for (let index = first; index < sheets.length; index++) {
      const sheet = book.Sheets[sheets[index]?.name ?? ''];
      const type = sheet?.['!type'] as string | undefined;
      writer.begin(index);
      if (type === 'macro') note(LEFT_OUT.macros);
      if (type === 'chart') writer.end(CHART_SHEET);
      else if (sheet) yield* writeSheet(sheet, numbers, writer);
      else {
        note(LEFT_OUT.unreadableSheets, 'unreadable');
        writer.end(UNREADABLE_SHEET);
      }
    }
  });
};

async function survey(source: Source): Promise<{ properties: Properties; notes: string[] }> {
  if (source.read(0, 2).toString() === 'PK') {
    const parts = new Parts(source);
    return { notes: await leftOutOfPackage(parts), properties: await officeXmlProperties(parts) };
  }
  // Excel 2 to 4 write the records with no container.
  const streams = source.read(0, 1)[0] === FIRST_RECORD ? new Map([['Book', wholeOf(source)]]) : streamsOf(source);
  const { notes, addresses } = surveyRecords(streams);
  return { notes, properties: { ...(await compoundFileProperties(streams)), addresses } };
}

function* writeSheet(sheet: WorkSheet, numbers: NumberFormats, writer: SheetWriter): Generator<void> {
  for (const [column, { hidden }] of present(sheet['!cols'])) if (hidden) writer.table.hideColumns(column, column);
  for (const range of sheet['!merges'] ?? []) writer.merge(utils.encode_range(range));
  const links = new Set<unknown>();
  for (const [row, stored] of present(sheet['!data'])) {
    const cells = new Map<number, string>();
    for (const [column, cell] of present(stored)) {
      const text = textOf(cell, numbers);
      if (text) cells.set(column, text);
      for (const { a: author, t: comment } of cell.c ?? [])
        writer.comment(`${columnName(column)}${row + 1}`, author === NO_AUTHOR ? undefined : author, comment);
      // All cells of a linked range share one object.
      if (!cell.l?.Target || cell.l.Target.startsWith('#') || links.has(cell.l)) continue;
      links.add(cell.l);
      writer.link(`${columnName(column)}${row + 1}`, cell.l.Target);
    }
    writer.table.add({ number: row + 1, hidden: sheet['!rows']?.[row]?.hidden, cells });
    if (row % 1000 === 0) yield;
  }
  writer.end();
  yield;
}

/** The entries of an array that may be nearly all holes. */
function present<Item>(items: Item[] = []): [number, Item][] {
  return Object.entries(items).map(([index, item]) => [Number(index), item]);
}

function textOf({ t: type, v: value, w: shown, z: code }: CellObject, numbers: NumberFormats): string {
  if (type === 'e') return shown ?? '#ERROR!';
  if (type === 'b') return value ? 'TRUE' : 'FALSE';
  if (type !== 'n') return literal(String(value ?? ''));
  // SheetJS gives no code for the rarer built-in formats, but applies them.
  if (code === undefined && shown !== undefined && !Number.isFinite(Number(shown))) return literal(shown);
  return numbers.show(String(value), localFormat(LOCAL_FORMAT_IDS.get(String(code)) ?? 0) ?? code ?? 0);
}
