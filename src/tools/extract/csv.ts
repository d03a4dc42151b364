import { isUtf8 } from 'node:buffer';
import { ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';

const PLAIN_NUMBER = /^[-+]?(\d[\d,]*\.?\d*|\.\d+)(e[-+]?\d+)?%?$/i;
const FIELD = /(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r\n?|\n|$)/gy;
const MOST_HEADER_BYTES = 1 << 20;

/** RFC 4180, with the byte-order mark that spreadsheets need to read UTF-8. */
export function toCsv(rows: string[][]): string {
  return `\ufeff${linesOf(rows, '\r\n')}`;
}

export function isBlank(file: Buffer): boolean {
  return file.length < 100 && file.toString().trim() === '';
}

/** The text that adds a table to a CSV file with the same columns, and the number of rows in it. */
export function continuationOf(file: Buffer, headers: string[], rows: string[][]): { text: string; count: number } {
  if (!isUtf8(file) || file.includes(0))
    throw notAdded('is not in UTF-8, as happens when a spreadsheet saves it. Save it as "CSV UTF-8"');
  const { cells, lineEnd } = firstRecord(file.toString('utf8', 0, MOST_HEADER_BYTES));
  const isFirstRecord = (row: string[] = []): boolean =>
    row.length === cells.length && row.every((cell, at) => plain(asText(cell)) === plain(cells[at]));
  const columns = headers.length > 0 ? headers : (rows[0] ?? cells);
  if (headers.length > 0 ? !isFirstRecord(headers) : columns.length !== cells.length) {
    if (columns.length > 1 && cells.length < columns.length && /[;\t]/.test(cells.join('')))
      throw notAdded('has semicolons or tabs between its columns. Save it with commas');
    const [theirs, ours] = [cells, columns].map((row) => clip(JSON.stringify(row), 500));
    throw notAdded(`begins with the columns ${theirs ?? ''}, and this table with ${ours ?? ''}`);
  }
  // Many tables mark up their header as an ordinary row.
  const added = headers.length === 0 && isFirstRecord(rows[0]) ? rows.slice(1) : rows;
  const endsLine = /[\r\n]/.test(file.toString('latin1', file.length - 1));
  return { text: (endsLine ? '' : lineEnd) + linesOf(added, lineEnd), count: added.length };
}

/** Editors and spreadsheets change the line ends within a cell. */
function plain(cell = ''): string {
  return cell.replace(/\s+/g, ' ').trim();
}

function notAdded(fault: string): ToolError {
  return new ToolError('columns_differ', `No rows were added, since the file ${fault}. Or choose another filename.`);
}

function firstRecord(text: string): { cells: string[]; lineEnd: string } {
  const cells: string[] = [];
  for (const [, quoted, bare = '', end = ''] of text.replace(/^\ufeff?[\r\n]*/, '').matchAll(FIELD)) {
    cells.push(quoted?.replaceAll('""', '"') ?? bare);
    if (end !== ',') return { cells, lineEnd: end || '\r\n' };
  }
  return { cells, lineEnd: '\r\n' };
}

export function linesOf(rows: string[][], lineEnd: string): string {
  return rows.map((row) => row.map(toField).join(',') + lineEnd).join('');
}

// A spreadsheet would run a cell that starts like a formula, and the page chose its text.
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]/.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
}

function toField(cell: string): string {
  const text = asText(cell);
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
