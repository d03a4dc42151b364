import { collapseSpace } from '../../support/text.js';
import { queryAll } from './tree.js';

export interface Table {
  caption?: string;
  headers: string[];
  rows: string[][];
}

/** Spans can make a small table enormous once they are written out. */
const MOST_CELLS = 5_000_000;

export function tables(root: Element | undefined): Table[] {
  const found = root instanceof HTMLTableElement ? [root] : queryAll('table', root);
  return found.filter((table) => table instanceof HTMLTableElement).map(readTable);
}

/** A table as a full grid: a cell that spans is repeated in every slot that it covers. */
export function readTable(table: HTMLTableElement): Table {
  const rows = [...table.rows].filter((row) => !row.hidden && row.style.display !== 'none');
  const grid = gridOf(rows);
  const width = grid.reduce((most, row) => Math.max(most, row.length), 0);
  const full = grid.map((row) => Array.from({ length: width }, (_, column) => row[column] ?? ''));
  const headerCount = countHeaderRows(rows);
  const headerOf = (_: string, column: number): string =>
    [...new Set(full.slice(0, headerCount).map((row) => row[column]))].filter(Boolean).join(' / ');
  return {
    caption: table.caption ? textOf(table.caption) : undefined,
    headers: headerCount > 0 ? (full[0] ?? []).map(headerOf) : [],
    rows: full.slice(headerCount),
  };
}

function gridOf(rows: HTMLTableRowElement[]): (string | undefined)[][] {
  const grid: (string | undefined)[][] = rows.map(() => []);
  const groups = rows.map((row) => row.parentElement);
  let cells = 0;
  rows.forEach((row, top) => {
    let column = 0;
    for (const cell of row.cells) {
      while (grid[top]?.[column] !== undefined) column++;
      const { colSpan, rowSpan } = cell;
      const text = textOf(cell);
      // A rowspan of 0 means the rest of the row group, and none reaches beyond it.
      for (let down = top; groups[down] === groups[top] && (rowSpan === 0 || down < top + rowSpan); down++) {
        if ((cells += colSpan) > MOST_CELLS) throw new Error(`a table has over ${MOST_CELLS} cells; give a selector`);
        for (let across = column; across < column + colSpan; across++) (grid[down] ?? [])[across] ??= text;
      }
      column += colSpan;
    }
  });
  return grid;
}

function countHeaderRows(rows: HTMLTableRowElement[]): number {
  const inHead = rows.filter((row) => row.parentElement?.localName === 'thead').length;
  // An empty corner cell is usual above a column of row headers.
  const isHeader = (row: HTMLTableRowElement): boolean =>
    [...row.cells].some((cell) => cell.localName === 'th') &&
    [...row.cells].every((cell) => cell.localName === 'th' || textOf(cell) === '');
  if (inHead > 0 || !rows[0] || !isHeader(rows[0])) return inHead;
  const spanned = Math.max(1, ...[...rows[0].cells].map((cell) => cell.rowSpan));
  return rows.slice(0, spanned).every(isHeader) ? Math.min(spanned, rows.length) : 1;
}

function textOf(cell: HTMLElement): string {
  return collapseSpace(cell.firstElementChild ? cell.innerText : cell.textContent);
}
