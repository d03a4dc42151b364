// The outline's lines for the rows of tables and grids.
import { attributeOf, ELEMENT_NODE, firstIn, typeOf } from '../dom/quick-dom.js';
import { hearsPresses } from '../dom/listeners.js';
import { childrenOf, isShown, shadowOf } from '../dom/tree.js';
import { takesInput } from './clickables.js';
import { type Grid, gridOf, needsArranging, sortOrderOf } from './meaning/grids.js';
import { iconHint } from './meaning/hints.js';
import { type Look, type Passed, passedTo } from './meaning/look.js';
import { AS_ABOVE, type Slot, Spans } from './meaning/spans.js';
import type { Headers } from './outline-header.js';
import type { OutlineWriter } from './outline-writer.js';

/** What an element passes down to its children. */
export interface Inherited {
  look: Passed;
  /** The element or an ancestor already counts as clickable. */
  pointer: boolean;
  /** The element's text is left out, since it was already written as the name of a field or a group. */
  mute: boolean;
}

export interface Inside extends Inherited {
  look: Look;
}

export class Rows {
  readonly #spans = new Spans();
  /**
   * The rows of grids that need sorting into visual order. Each grid is written whole in the place of its first row.
   */
  readonly #arranged = new Map<Element, Grid | undefined>();

  constructor(
    private readonly writer: OutlineWriter,
    private readonly headers: Headers,
    /** Writes a cell's content, and is false if the cell is not displayed. */
    private readonly writeCell: (cell: Element, outer: Inherited) => boolean,
  ) {}

  /** Takes over the rows of a grid whose markup is not in visual order, and tells how much of it is there. */
  arrange(element: Element): string[] {
    if (this.writer.inCell || !needsArranging(element)) return [];
    const grid = gridOf(element);
    const parts = grid.rows.flatMap((row) => row.parts).filter((part) => !this.#arranged.has(part));
    for (const part of parts) this.#arranged.set(part, part === parts[0] ? grid : undefined);
    return grid.extent;
  }

  get hasOpenSpans(): boolean {
    return this.#spans.reachDown;
  }

  isArranged(element: Element): boolean {
    return this.#arranged.has(element);
  }

  writeArranged(element: Element, inherited: Inherited): void {
    const known = new Map<Element, Passed>();
    for (const { parts, cells, number } of this.#arranged.get(element)?.rows ?? []) {
      const [row] = parts;
      if (!row || this.writer.full) return;
      const pointer = getComputedStyle(row).cursor === 'pointer';
      const write = (cell: Element): boolean =>
        this.#cell(cell, { ...inherited, pointer, look: passedTo(cell, known) });
      if (firstIn(row, 'iframe,object,embed')) cells.forEach(write);
      else
        this.writer.row(
          this.#header(row, pointer || takesInput(row) || hearsPresses(row)) + (number ? ` #${number}` : ''),
          cells.map((cell) => () => write(cell)),
        );
    }
  }

  /** Writes a row as one line, unless it only serves as layout for other tables or frames. */
  write(inherited: Inside, clickable: boolean): boolean {
    const row = inherited.look.element;
    const cells = childrenOf(row).filter((child) => typeOf(child) === ELEMENT_NODE) as Element[];
    const slots = this.#spans.slotsOf(row, cells);
    if (this.writer.inCell || shadowOf(row) || firstIn(row, 'table,iframe,object,embed,[role=row]')) return false;
    this.writer.row(
      this.#header(row, clickable),
      slots.map((slot) => () => this.#cell(slot, inherited)),
    );
    return true;
  }

  #header(row: Element, clickable: boolean): string {
    const hasState = attributeOf(row, 'aria-selected') !== null || attributeOf(row, 'aria-expanded') !== null;
    return clickable || hasState ? this.headers.of(row, 'tr', 'row', '') : 'row';
  }

  #cell(cell: Slot, inherited: Inherited): boolean {
    if (cell === 'above') this.writer.item(`[${AS_ABOVE}]`);
    if (typeof cell === 'string') return true;
    if (!this.writeCell(cell, inherited)) return false;
    const hint = this.writer.cellIsEmpty && iconHint([...cell.querySelectorAll('img,svg,i,span')].filter(isShown));
    if (hint) this.writer.item(`[icon=${JSON.stringify(hint)}]`);
    const order = sortOrderOf(cell);
    if (order) this.writer.item(`[sorted=${order}]`);
    return true;
  }
}
