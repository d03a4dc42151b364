import { elementsIn, everyElement, type MarkupElement, type MarkupNode, textIn } from '../../../common/markup.js';
import type { Look, Styles } from './html-styles.js';

const WIDEST_SPAN = 1000;
/** Spans and ragged rows can make a small table enormous once it is written out. */
const MOST_SLOTS_PER_CELL = 50;

export interface Part {
  node: MarkupNode;
  /** The look of the element around this part. */
  outer: Look;
}

export interface Cell extends Part {
  node: MarkupElement;
}

/** The rows of a table, in the groups that no span can leave, and what else the table holds, such as its caption. */
export function partsOf(table: MarkupElement, look: Look, styles: Styles): { groups: Cell[][][]; others: Part[] } {
  const groups: Cell[][][] = [[]];
  const others: Part[] = [];
  const visit = ({ children }: MarkupElement, outer: Look): void => {
    for (const node of children) {
      if (typeof node === 'string' || /^(caption|table)$/.test(node.name)) others.push({ node, outer });
      else if (/^t[dh]$/.test(node.name)) {
        if (groups.at(-1)?.length === 0) groups.at(-1)?.push([]);
        groups.at(-1)?.at(-1)?.push({ node, outer });
      } else if (node.name === 'tr' || holds(node, /^t[rdh]$/)) {
        if (node.name === 'tr') groups.at(-1)?.push([]);
        else if (/^t(head|body|foot)$/.test(node.name)) groups.push([]);
        visit(node, styles.lookOf(node, outer));
      } else others.push({ node, outer });
    }
  };
  visit(table, look);
  return { groups, others };
}

/** Whether a table holds data. Mail and old pages also use tables for layout. */
export function holdsData(table: MarkupElement, rows: Cell[][]): boolean {
  if (/^(presentation|none)$/.test(table.attributes.get('role') ?? '')) return false;
  const cells = rows.flat().map(({ node }) => node);
  const isTitled = cells.some(({ name }) => name === 'th') || elementsIn(table).some(({ name }) => name === 'caption');
  if (rows.length < 2 || cells.some((cell) => holds(cell, isTitled ? /^th$/ : /^(table|h[1-3]|pre)$/, cell)))
    return false;
  return isTitled || rows.some((row) => row.filter(({ node }) => /\S/.test(textIn(node))).length > 1);
}

function holds(element: MarkupElement, name: RegExp, except?: MarkupElement): boolean {
  for (const each of everyElement(element)) if (each !== except && name.test(each.name)) return true;
  return false;
}

/** A cell that spans is in every slot that it covers. Undefined if that makes too many. */
export function gridOf(groups: Cell[][][]): (Cell | undefined)[][] | undefined {
  const mostSlots = MOST_SLOTS_PER_CELL * (groups.flat(2).length + WIDEST_SPAN);
  const firstColumns = new Set<number>();
  let count = 0;
  const grid: (Cell | undefined)[][] = [];
  for (const rows of groups) {
    const slots = rows.map((): (Cell | undefined)[] => []);
    for (const [top, row] of rows.entries()) {
      let column = 0;
      for (const cell of row) {
        while (slots[top]?.[column]) column++;
        firstColumns.add(column);
        const across = Math.min(spanOf(cell, 'colspan') || 1, WIDEST_SPAN);
        for (const covered of slots.slice(top, top + (spanOf(cell, 'rowspan') || rows.length))) {
          if ((count += across) > mostSlots) return undefined;
          for (let step = 0; step < across; step++) covered[column + step] ??= cell;
        }
        column += across;
      }
    }
    for (const row of slots) if (row.length > 0) grid.push(row);
  }
  // Pages write a span far wider than the table to mean the whole row.
  const columns = [...firstColumns].sort((a, b) => a - b);
  return grid.length * columns.length > mostSlots ? undefined : grid.map((row) => columns.map((column) => row[column]));
}

function spanOf({ node }: Cell, way: string): number {
  const span = parseInt(node.attributes.get(way) ?? '', 10);
  return span >= 0 ? span : 1;
}
