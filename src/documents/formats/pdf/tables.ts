// Prints lines. Those whose cells stand in columns become a table, so that an empty cell keeps its place.
import { tableRow, tableRule } from '../../markdown.js';
import type { Cell, Line } from './lines.js';

/** Two columns make no table, since the order of the words says enough. */
const FEWEST_COLUMNS = 3;
const MOST_COLUMNS = 64;
/** How far a row may lie from the rows before it, in font sizes. */
const ROW_REACH = 4;
/** How many lines of one cell may follow each other in a table, as those of a wrapped cell do. */
const MOST_LONE_LINES = 12;
/** A line of one cell that is wider than this, in font sizes, is prose. */
const WIDEST_LONE_LINE = 32;
/** The widest gap between the words of justified prose, in font sizes. */
const WIDEST_WORD_GAP = 4;

type Column = Pick<Cell, 'start' | 'end'>;

export function printLines(drawn: Line[]): string {
  const lines = drawn.map((line, index) => (isJustified(line, drawn, index) ? asOneCell(line) : line));
  const parts: string[] = [];
  for (let first = 0; first < lines.length;) {
    const block = lines.slice(first, endOfBlock(lines, first));
    const table = tableOf(block);
    parts.push(table ? `\n${table}\n` : block.map(plainLine).join(''));
    first += block.length;
  }
  return parts.join('').replaceAll('\n\n\n', '\n\n');
}

/** Justified prose has wide gaps too, but they are all alike, and the words do not line up with those above or below. */
function isJustified({ cells, size }: Line, lines: Line[], index: number): boolean {
  if (cells.length < FEWEST_COLUMNS || cells.length > MOST_COLUMNS) return false;
  const later = cells.slice(1);
  const gaps = later.map((cell, before) => -overlap(cell, cells[before] ?? cell));
  if (Math.max(...gaps) > size * WIDEST_WORD_GAP || Math.max(...gaps) - Math.min(...gaps) > size / 4) return false;
  const around = [-2, -1, 1, 2].flatMap((step) => lines[index + step]?.cells.slice(1, MOST_COLUMNS) ?? []);
  const linesUp = (cell: Cell): boolean =>
    around.some((other) => {
      const [left, right] = [other.start - cell.start, other.end - cell.end];
      return [left, right, (left + right) / 2].some((shift) => Math.abs(shift) < size / 20);
    });
  return later.filter(linesUp).length <= later.length / 2;
}

function asOneCell(line: Line): Line {
  const { cells } = line;
  const [start, end] = [Math.min(...cells.map((cell) => cell.start)), Math.max(...cells.map((cell) => cell.end))];
  return { ...line, cells: [{ text: cells.map(({ text }) => text).join(' '), start, end }] };
}

/** A line of the file that begins with | is indented, so that it cannot pass for a table's row. */
function plainLine({ cells }: Line): string {
  return `${cells.map(({ text }) => text).join(' ')}\n`.replace(/^\|/, ' |');
}

function overlap(one: Column, other: Column): number {
  return Math.min(one.end, other.end) - Math.max(one.start, other.start);
}

/** The index after the last line that could be in one table with the line at `first`. */
function endOfBlock(lines: Line[], first: number): number {
  let end = first + 1;
  let row = lines[first];
  if (!row || row.cells.length < 2) return end;
  let [top, bottom] = [row.baseline, row.baseline];
  for (let index = end, line; (line = lines[index]) && index - end < MOST_LONE_LINES; index++) {
    const reach = Math.max(line.size, row.size) * ROW_REACH;
    if (line.angle !== row.angle || line.baseline > top + reach || line.baseline < bottom - reach) break;
    [top, bottom] = [Math.max(top, line.baseline), Math.min(bottom, line.baseline)];
    const [lone, second] = line.cells;
    if (second) [row, end] = [line, index + 1];
    else if (!lone || lone.end - lone.start > line.size * WIDEST_LONE_LINE) break;
    else if (row.cells.filter((cell) => overlap(cell, lone) > 0).length > 1) break;
    else if (index === end && row.cells.some((cell) => cell.end < lone.start)) end++;
  }
  return end;
}

function tableOf(block: Line[]): string | undefined {
  const split = block.filter(({ cells }) => cells.length > 1);
  if (split.length < 2 || split.every(({ cells }) => cells.length < FEWEST_COLUMNS)) return undefined;
  const columns = columnsOf(block.flatMap(({ cells }) => cells));
  if (columns.length < FEWEST_COLUMNS || columns.length > MOST_COLUMNS) return undefined;
  const rows = block.map(({ cells }) => {
    const row = columns.map(() => '');
    for (const cell of cells) {
      const index = columnOf(cell, columns);
      row[index] = `${row[index]} ${cell.text}`.trim();
    }
    return row;
  });
  // The gaps in a formula line up only by chance.
  const heights = columns.map((_, index) => rows.filter((row) => row[index]).length);
  const aligned = heights.filter((height) => height > 1);
  const cellCount = block.reduce((sum, { cells }) => sum + cells.length, 0);
  if (aligned.length < 2 || aligned.reduce((sum, height) => sum + height) < cellCount / 2) return undefined;
  return rows.map((row, index) => tableRow(row) + (index === 0 ? tableRule(columns.length) : '')).join('');
}

/** The narrow cells come first, so that a heading over several columns does not merge them into one. */
function columnsOf(cells: Cell[]): Column[] {
  const columns: Column[] = [];
  for (const cell of cells.toSorted((one, other) => one.end - one.start - (other.end - other.start))) {
    const [column, another] = columns.filter((each) => overlap(each, cell) >= 0);
    if (!column) columns.push({ start: cell.start, end: cell.end });
    else if (!another)
      [column.start, column.end] = [Math.min(column.start, cell.start), Math.max(column.end, cell.end)];
    if (columns.length > MOST_COLUMNS) break;
  }
  return columns.sort((one, other) => one.start - other.start);
}

/** The first column that the cell covers for the most part, or else the one that it covers most. */
function columnOf(cell: Cell, columns: Column[]): number {
  const covered = columns.findIndex((column) => overlap(column, cell) > (column.end - column.start) / 2);
  const overlaps = columns.map((column) => overlap(column, cell));
  return covered >= 0 ? covered : overlaps.indexOf(Math.max(...overlaps));
}
