// Rows of cells as Markdown tables, with the row numbers and column letters by which a cell is cited.
import { tableRow, tableRule } from '../../markdown.js';

/** The columns of a table are chosen from a block of rows, so that no sheet has to be held whole or read twice. */
const BLOCK_ROWS = 1000;
const BLOCK_CELLS = 50_000;
/** A longer run of empty columns is skipped. The column letters show the gap. */
const WIDEST_GAP = 4;
/** A table that would have more empty places than these allow is split, so that text stays linear in the cells. */
const PLACES_PER_CELL = 32;
const FREE_PLACES = 2000;
const MARKER_START = /\[(?=Sheet \d|Comment on |Link in |Merged cells|hidden|stored: |formula with |repeated to )/gi;

export interface Row {
  /** The row's number, counted from 1. */
  number: number;
  /** The last of a run of equal rows for which this one stands. */
  through?: number;
  hidden?: boolean;
  /** The cells that are not empty, by column from 0. The file's own words in them have been through `literal`. */
  cells: Map<number, string>;
}

/** A file's text, in which nothing can pass for one of our markers. */
export function literal(text: string): string {
  return text.includes('[') ? text.replace(MARKER_START, '\\[').trim() : text.trim();
}

export function columnName(column: number): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return column < 26 ? letter : columnName(Math.floor(column / 26) - 1) + letter;
}

/** The rows of one sheet. They make one table, unless later rows need other columns. */
export class Table {
  #columns: number[] = [];
  #rows: Row[] = [];
  #cells = 0;
  readonly #hiddenColumns = new Uint8Array(26 ** 3);

  constructor(private readonly write: (text: string) => void) {}

  get isEmpty(): boolean {
    return this.#columns.length === 0 && this.#rows.length === 0;
  }

  hideColumns(first: number, last: number): void {
    this.#hiddenColumns.fill(1, Math.max(first, 0), last + 1);
  }

  add(row: Row): void {
    if (row.cells.size === 0) return;
    this.#rows.push(row);
    this.#cells += row.cells.size;
    if (this.#rows.length >= BLOCK_ROWS || this.#cells >= BLOCK_CELLS) this.flush();
  }

  flush(): void {
    if (this.#rows.length > 0) this.#writeBlock(this.#rows);
    this.#rows = [];
    this.#cells = 0;
  }

  #writeBlock(rows: Row[]): void {
    const used = new Set<number>();
    let allowed = FREE_PLACES;
    for (const { cells } of rows) {
      for (const column of cells.keys()) used.add(column);
      allowed += cells.size * PLACES_PER_CELL;
    }
    const choices = [withGaps(new Set([...this.#columns, ...used])), withGaps(used)];
    const columns = choices.find(({ length }) => length * rows.length <= allowed);
    if (!columns) {
      const half = Math.ceil(rows.length / 2);
      this.#writeBlock(rows.slice(0, half));
      this.#writeBlock(rows.slice(half));
      return;
    }
    if (columns.join() !== this.#columns.join()) this.#writeHeader(columns);
    this.write(
      rows.map((row) => tableRow([labelOf(row), ...columns.map((column) => row.cells.get(column) ?? '')])).join(''),
    );
  }

  #writeHeader(columns: number[]): void {
    const letters = columns.map((column) => columnName(column) + (this.#hiddenColumns[column] ? ' [hidden]' : ''));
    this.write((this.#columns.length > 0 ? '\n' : '') + tableRow(['Row', ...letters]) + tableRule(columns.length + 1));
    this.#columns = columns;
  }
}

function labelOf({ number, through, hidden }: Row): string {
  return `${number}${through ? ` [repeated to row ${through}]` : ''}${hidden ? ' [hidden]' : ''}`;
}

function withGaps(used: Set<number>): number[] {
  const columns: number[] = [];
  for (const column of [...used].sort((one, other) => one - other)) {
    const next = (columns.at(-1) ?? -1) + 1;
    if (column - next <= WIDEST_GAP) for (let empty = next; empty < column; empty++) columns.push(empty);
    columns.push(column);
  }
  return columns;
}
