// Tables and ARIA grids as a person sees them. A virtual grid keeps only some rows, in any order, split over panes.
import { attributeOf, firstIn, styleOf, styleValue, textOf } from '../../dom/quick-dom.js';
import { isShown } from '../../dom/tree.js';
import { estimatedRows } from './virtual-rows.js';

export const ARIA_TABLE = '[role=grid],[role=treegrid],[role=table]';
export const ANY_TABLE = `table,${ARIA_TABLE}`;
const ROW = 'tr,[role=row]';
const CELL = 'td,th,[role=cell],[role=gridcell],[role=columnheader],[role=rowheader]';

export interface GridRow {
  /** One element for each pane that the row runs through. */
  parts: Element[];
  cells: Element[];
  isHeader: boolean;
  /** A row of the header that holds fields for filtering, and no titles. */
  isFilter?: true;
  /** The row's number among all the data rows, when the page holds only some. */
  number?: number;
}

export interface Grid {
  rows: GridRow[];
  hiddenRows: number;
  /** How much of the grid the page holds, such as `18 of 500 rows`. */
  extent: string[];
}

/** Whether reading a table's rows in document order could mislead. */
export function needsArranging(table: Element): boolean {
  if (table.matches('[aria-rowcount],[aria-colcount]') || firstIn(table, '[aria-rowindex]')) return true;
  const last = firstIn(table, '[role=row]:last-child:not(:has([role=columnheader]))');
  return (last !== null && isPlaced(last)) || estimatedRows(table, ROW) !== undefined;
}

export function gridOf(table: Element): Grid {
  const all = table instanceof HTMLTableElement ? [...table.rows] : rowElements(table);
  const shown = all.filter((row) => isDisplayed(row) && isInDisplayedGroup(row, table));
  const rows = joined(shown).map((parts): GridRow => {
    const cells = inColumnOrder(parts.flatMap(cellsOf));
    return { parts, cells, isHeader: isHeaderRow(parts, cells) };
  });
  markFilterRows(rows);
  const headers = rows.filter((row) => row.isHeader).length;
  const [held, total] = [rows.length - headers, numberIn(table, 'aria-rowcount')];
  const extent: string[] = [];
  if (total === -1 || total - headers > held) {
    extent.push(`${held} of ${total === -1 ? 'an unknown number of' : total - headers} rows`);
    for (const row of rows) {
      const index = numberIn(row.parts[0], 'aria-rowindex');
      if (!row.isHeader && index > headers) row.number = index - headers;
    }
  }
  const estimate = total === 0 ? estimatedRows(table, ROW) : undefined;
  const filled =
    estimate && rows.filter(({ isHeader, parts }) => !isHeader && parts.some((part) => textOf(part).trim()));
  if (filled) extent.push(`${filled.length} of about ${estimate} rows`);
  const spanOf = (cell: Element): number => numberIn(cell, 'aria-colspan') || numberIn(cell, 'colspan') || 1;
  const columns = numberIn(table, 'aria-colcount');
  const widthOf = ({ cells }: GridRow): number => cells.reduce((sum, cell) => sum + spanOf(cell), 0);
  const width = columns > 0 ? rows.reduce((most, row) => Math.max(most, widthOf(row)), 0) : 0;
  if (width > 0 && columns > width) extent.push(`${width} of ${columns} columns`);
  return { rows, hiddenRows: all.length - shown.length, extent };
}

/** How much of a list the page holds, such as `18 of 500 options`. It is empty if the page holds all. */
export function extentOfList(list: Element): string[] {
  const total = numberIn(firstIn(list, '[role=option]') ?? undefined, 'aria-setsize');
  const held = total > 0 ? list.querySelectorAll('[role=option]').length : 0;
  return total > held ? [`${held} of ${total} options`] : [];
}

function markFilterRows(rows: GridRow[]): void {
  const groupOf = (row: GridRow | undefined): Element | null | undefined => row?.parts[0]?.parentElement;
  const head = rows[0]?.isHeader ? groupOf(rows[0]) : undefined;
  if (!head || head === groupOf(rows.at(-1))) return;
  for (const row of rows) {
    if (groupOf(row) === head && !row.isHeader && row.parts.some((part) => firstIn(part, 'input,select')))
      row.isHeader = row.isFilter = true;
  }
}

/** How the column under a header cell is sorted. */
export function sortOrderOf(cell: Element): string | undefined {
  const order = attributeOf(cell, 'aria-sort');
  return order === 'ascending' || order === 'descending' || order === 'other' ? order : undefined;
}

/** The number in an element's attribute, or 0 if there is none. */
export function numberIn(element: Element | undefined, attribute: string): number {
  return (element && parseInt(attributeOf(element, attribute) ?? '')) || 0;
}

/**
 * The ARIA grid that an element is part of, as some grids have a plain table per pane. A table inside a cell has none.
 */
export function ownerOf(element: Element): Element | undefined {
  const outer = element.parentElement?.closest(`${ARIA_TABLE},${CELL}`);
  return outer?.matches(ARIA_TABLE) ? outer : undefined;
}

function rowElements(table: Element): Element[] {
  return [...table.querySelectorAll(ROW)].filter((row) => ownerOf(row) === table);
}

function isDisplayed(element: Element): boolean {
  const style = styleOf(element);
  return styleValue(style, 'display') !== 'none' && styleValue(style, 'visibility') !== 'collapse';
}

function isInDisplayedGroup(row: Element, table: Element): boolean {
  const group = row.parentElement;
  return !group || group === table || isShown(group) || (isDisplayed(group) && isInDisplayedGroup(group, table));
}

function isPlaced(row: Element): boolean {
  return styleValue(styleOf(row), 'position') === 'absolute';
}

function joined(rows: Element[]): Element[][] {
  const numbered = rows.every((row) => numberIn(row, 'aria-rowindex') > 0);
  const last = rows.at(-1);
  if (!numbered && !(last && isPlaced(last) && isShown(last))) return rows.map((row) => [row]);
  const placeOf = (row: Element): number => {
    if (numbered) return numberIn(row, 'aria-rowindex');
    // Rows that are scrolled out of their pane lie above the header.
    return Math.round(row.getBoundingClientRect().top) - (firstIn(row, '[role=columnheader]') ? 1e9 : 0);
  };
  const byPlace = new Map<number, Element[][]>();
  for (const row of rows) {
    const place = placeOf(row);
    const lines = byPlace.get(place) ?? [];
    byPlace.set(place, lines);
    // Some pages number their header and their data apart, or give several rows one number.
    const line = lines.find(([other]) => other && other.parentElement !== row.parentElement && areLevel(other, row));
    if (line) line.push(row);
    else lines.push([row]);
  }
  return [...byPlace].sort(([a], [b]) => a - b).flatMap(([, lines]) => lines);
}

function areLevel(one: Element, other: Element): boolean {
  const [a, b] = [one.getBoundingClientRect(), other.getBoundingClientRect()];
  return Math.abs(a.top - b.top) <= Math.max(a.height, b.height) / 2;
}

function cellsOf(row: Element): Element[] {
  if (row instanceof HTMLTableRowElement) return [...row.cells].filter(isDisplayed);
  const cells = [...row.querySelectorAll(CELL)].filter((cell) => cell.parentElement?.closest(ROW) === row);
  return (cells.length > 0 ? cells : [...row.children]).filter(isDisplayed);
}

function inColumnOrder(cells: Element[]): Element[] {
  const columnOf = (cell: Element): number => numberIn(cell, 'aria-colindex');
  return cells.every(columnOf) ? cells.sort((a, b) => columnOf(a) - columnOf(b)) : cells;
}

function isHeaderRow([row]: Element[], cells: Element[]): boolean {
  return (
    row?.parentElement?.localName === 'thead' || cells.some((cell) => attributeOf(cell, 'role') === 'columnheader')
  );
}
