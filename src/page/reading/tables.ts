import { collapseSpace } from '../../common/text.js';
import { firstIn, styleOf } from '../dom/quick-dom.js';
import { queryAll } from '../dom/tree.js';
import { otherHostOf } from './meaning/behind.js';
import { ANY_TABLE, gridOf, type GridRow, numberIn, ownerOf, sortOrderOf } from './meaning/grids.js';
import { pictureName } from './meaning/hints.js';
import { isMonospace, isUnseen, lookOf, type Passed, passedTo, PLAIN } from './meaning/look.js';
import { TextWalk } from './text-walk.js';

export interface TableLink {
  row: number;
  column: number;
  text: string;
  href: string;
  /** The host that the link really leads to, if its text names another. */
  leads_elsewhere?: string;
}

export interface Table {
  caption?: string;
  headers: string[];
  rows: string[][];
  links?: TableLink[];
  sorted_by?: { column: number; order: string }[];
  /** Nobody can see the table, as on a tab that is not selected. */
  unseen?: true;
  hidden_rows?: number;
  note?: string;
}

type Slots = (Element | undefined)[][];

/** Spans can make a small table enormous once they are written out. */
const MOST_CELLS = 5_000_000;
const WIDEST_SPAN = 1000;

export function tables(root: Element | undefined): Table[] {
  const found = root?.matches(ANY_TABLE) ? [root] : queryAll(ANY_TABLE, root).filter((table) => !ownerOf(table));
  const walk = new TextWalk();
  return found.map((table) => readTable(table, walk));
}

function readTable(table: Element, walk: TextWalk): Table {
  const look = lookOf(table, table.localName, passedTo(table));
  const known = new Map<Element, Passed>([[table, { ...PLAIN, backdrop: look.backdrop }]]);
  const { head, body, extent, hiddenRows } = layOut(table);
  const textOf = once((cell) => trimmed(walk.readCell(cell, passedTo(cell, known)), cell));
  const caption = (table as Partial<HTMLTableElement>).caption;
  const links = body.flatMap((cells, row) =>
    cells.flatMap((cell, column) => linksIn(cell).map((link) => ({ row, column, ...link }))),
  );
  const sorted = (head.at(-1) ?? []).flatMap((cell, column) => {
    const order = cell && sortOrderOf(cell);
    return order ? { column, order } : [];
  });
  return {
    caption: caption ? collapseSpace(textOf(caption)) : (table.getAttribute('aria-label') ?? undefined),
    headers: headersOf(head, textOf),
    rows: body.map((cells) => cells.map(textOf)),
    links: links.length > 0 ? links : undefined,
    sorted_by: sorted.length > 0 ? sorted : undefined,
    unseen: isUnseen(look) || !look.visible || (look.display !== 'contents' && !table.checkVisibility()) || undefined,
    hidden_rows: hiddenRows || undefined,
    note: extent.length > 0 ? `The page holds ${extent.join(' and ')}. Scroll or page the grid for others.` : undefined,
  };
}

/** A cell's text without the space around it, but for the indentation of code. */
export function trimmed(text: string, cell: Element): string {
  const isIndented = /^\s/.test(text) && (firstIn(cell, 'code,pre') !== null || isMonospace(styleOf(cell)));
  return isIndented ? text.replace(/^\s*\n/, '').trimEnd() : text.trim();
}

/** Reads a cell once, however many slots it covers. */
export function once(read: (cell: Element) => string): (cell: Element | undefined) => string {
  const texts = new Map<Element, string>();
  return (cell) => {
    if (cell && !texts.has(cell)) texts.set(cell, read(cell));
    return (cell && texts.get(cell)) ?? '';
  };
}

export function headersOf(head: Slots, textOf: (cell: Element | undefined) => string): string[] {
  return (head[0] ?? []).map((_, column) =>
    [...new Set(head.map((row) => collapseSpace(textOf(row[column]))))].filter(Boolean).join(' / '),
  );
}

function linksIn(cell: Element | undefined): Omit<TableLink, 'row' | 'column'>[] {
  if (!cell || !firstIn(cell, 'a[href]')) return [];
  return [...cell.querySelectorAll('a[href]')]
    .filter((link) => link instanceof HTMLAnchorElement)
    .map((link) => ({
      text: collapseSpace(link.innerText) || pictureName(link.querySelector('img,svg') ?? link),
      href: link.href,
      leads_elsewhere: otherHostOf(link),
    }));
}

/** A table as a full grid: a cell that spans is repeated in every slot that it covers. */
export function layOut(table: Element): { head: Slots; body: Slots; extent: string[]; hiddenRows: number } {
  const { rows: all, ...facts } = gridOf(table);
  const rows = all.filter((row) => !row.isFilter);
  const slots = slotsOf(rows);
  const width = slots.reduce((most, row) => Math.max(most, row.length), 0);
  const full = slots.map((row) => Array.from({ length: width }, (_, column) => row[column]));
  const headerCount = countHeaderRows(rows);
  return { head: full.slice(0, headerCount), body: full.slice(headerCount), ...facts };
}

function spanOf(cell: Element, way: 'colSpan' | 'rowSpan'): number {
  if (cell instanceof HTMLTableCellElement) return cell[way];
  return Math.min(Math.max(numberIn(cell, `aria-${way.toLowerCase()}`), 1), WIDEST_SPAN);
}

function slotsOf(rows: GridRow[]): Slots {
  const slots: Slots = rows.map(() => []);
  const groups = rows.map(({ parts }) => parts[0]?.parentElement);
  // A grid may leave out the cells of a row that are empty, and the columns that are scrolled away.
  const indexOf = (cell: Element): number => numberIn(cell, 'aria-colindex');
  const indexed = rows.every(({ cells }) => cells.every(indexOf));
  const indexes = indexed ? [...new Set(rows.flatMap(({ cells }) => cells.map(indexOf)))].sort((a, b) => a - b) : [];
  let count = 0;
  rows.forEach(({ cells }, top) => {
    let column = 0;
    for (const cell of cells) {
      if (indexed) column = Math.max(column, indexes.indexOf(indexOf(cell)));
      while (slots[top]?.[column] !== undefined) column++;
      const [colSpan, rowSpan] = [spanOf(cell, 'colSpan'), spanOf(cell, 'rowSpan')];
      // A rowspan of 0 means the rest of the row group, and none reaches beyond it.
      for (let down = top; groups[down] === groups[top] && (rowSpan === 0 || down < top + rowSpan); down++) {
        if ((count += colSpan) > MOST_CELLS) throw new Error(`a table has over ${MOST_CELLS} cells; give a selector`);
        for (let across = column; across < column + colSpan; across++) (slots[down] ?? [])[across] ??= cell;
      }
      column += colSpan;
    }
  });
  return slots;
}

function countHeaderRows(rows: GridRow[]): number {
  const firstData = rows.findIndex((row) => !row.isHeader);
  const declared = firstData === -1 ? rows.length : firstData;
  // An empty corner cell is usual above a column of row headers.
  const isHeader = ({ cells }: GridRow): boolean =>
    cells.some((cell) => cell.localName === 'th') &&
    cells.every((cell) => cell.localName === 'th' || (cell.textContent.trim() === '' && !firstIn(cell, 'img,svg,i')));
  if (declared > 0 || !rows[0] || !isHeader(rows[0])) return declared;
  const spanned = Math.max(1, ...rows[0].cells.map((cell) => spanOf(cell, 'rowSpan')));
  return rows.slice(0, spanned).every(isHeader) ? Math.min(spanned, rows.length) : 1;
}
