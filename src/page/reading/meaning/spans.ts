import { firstIn, parentOf, styleOf, styleValue, tagOf } from '../../dom/quick-dom.js';

/** A cell, or a slot that is covered by the cell above or to the left. */
export type Slot = Element | 'above' | 'left';

export const AS_ABOVE = 'as above';
const MOST_SLOTS = 100;

/** Keeps the cells of a table in their columns when it is read row by row, from the top. */
export class Spans {
  /** For each group of rows that has spans, the index of the row at which each column is free again. */
  readonly #groups = new Map<Element | null, { row: number; freeAt: number[] } | undefined>();

  /** Whether a cell that was read covers a row that was not. */
  get reachDown(): boolean {
    return [...this.#groups.values()].some((group) => group?.freeAt.some((row) => row > group.row));
  }

  slotsOf(row: Element, cells: Element[]): Slot[] {
    // Grids put empty handles for resizing between their cells.
    if (tagOf(row) !== 'tr' && firstIn(row, ':scope > :is([role$=cell],[role$=header])'))
      return cells.filter((cell) => cell.hasChildNodes() || cell.hasAttribute('role'));
    const parent = parentOf(row);
    if (!this.#groups.has(parent))
      this.#groups.set(parent, parent && firstIn(parent, '[rowspan],[colspan]') ? { row: 0, freeAt: [] } : undefined);
    const group = this.#groups.get(parent);
    if (!group) return cells;
    const index = group.row++;
    const slots: Slot[] = [];
    const skipCovered = (): void => {
      while ((group.freeAt[slots.length] ?? 0) > index) slots.push('above');
    };
    for (const cell of cells.filter((each) => styleValue(styleOf(each), 'display') !== 'none')) {
      skipCovered();
      const { colSpan = 1, rowSpan = 1 } = cell as Partial<HTMLTableCellElement>;
      for (let across = 0; across === 0 || (across < colSpan && slots.length < MOST_SLOTS); across++) {
        group.freeAt[slots.length] = index + (rowSpan || Infinity);
        slots.push(across === 0 ? cell : 'left');
      }
    }
    skipCovered();
    while (slots.at(-1) === 'left') slots.pop();
    return slots;
  }
}
