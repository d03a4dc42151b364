import { mark, marksAround, withoutMarks } from '../../common/marks.js';
import { safeValue } from '../dom/passwords.js';
import {
  attributeOf,
  childCountOf,
  ELEMENT_NODE,
  hasAttributes,
  styleValue,
  tagOf,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../dom/quick-dom.js';
import { blockedKind, blockedRemark, standInFor } from './meaning/stand-ins.js';
import { behind } from './meaning/behind.js';
import { collapsedChildren, shownChildren } from './meaning/content.js';
import { type Grid, gridOf, needsArranging, sortOrderOf } from './meaning/grids.js';
import { iconHint, pictureName } from './meaning/hints.js';
import * as looks from './meaning/look.js';
import type { Look, Passed, TextMark } from './meaning/look.js';
import { edgesOf } from './meaning/edges.js';
import { Notation } from './meaning/notation.js';
import { AS_ABOVE, type Slot, Spans } from './meaning/spans.js';
import { Run } from './meaning/run.js';

export interface TextOptions {
  maxChars?: number;
  /** Is called with each piece of the page's text, before any change of case. The walk's result then has no marks. */
  listen?: (text: string, said: TextMark, look: Look) => void;
  /** Leaves out what nobody can see. */
  seenOnly?: boolean;
  /** Ignores `text-transform`, as the outline does. */
  sourceCase?: boolean;
  notation?: Notation;
  /** This works only together with `listen`. The names of pictures then stand in the text, with no marks. */
  trace?: Trace;
}

/** Is told the offsets at which elements and additions lie in the text. */
export interface Trace {
  element(element: Element, start: number, end: number): void;
  /** Words that are in no text node: what CSS draws, our notation, a picture's name or a field's caption. */
  addition(start: number, end: number): void;
}

/** Text laid out much as `innerText` has it, with what that loses: see the `meaning` folder. */
export class TextWalk {
  /** Whether a formula, or raised or lowered text, was met. */
  notated = false;
  readonly #run = new Run();
  readonly #spans = new Spans();
  readonly #notation: Notation;
  readonly #ancestors = new Map<Element, Passed>();
  #open: TextMark;
  #pieces = 0;
  /** The starts of quotations and the like, which are left out if no words follow. */
  readonly #unopened: string[] = [];
  /** The pictures in the table cell being read. */
  #pictures: Element[] | undefined;
  readonly #arranged = new Map<Element, Grid | undefined>();

  constructor(private readonly options: TextOptions = {}) {
    this.#notation = options.notation ?? new Notation();
  }

  /** An element's text, even if the element itself is not displayed. */
  read(element: Element, outer = looks.passedTo(element, this.#ancestors)): string {
    const tag = tagOf(element);
    this.#notation.startAt(element);
    this.#content(looks.lookOf(element, tag, outer), tag);
    return this.#take();
  }

  readCell(cell: Element, outer: Passed): string {
    this.#notation.startAt(cell);
    this.#cell(looks.lookOf(cell, tagOf(cell), outer), tagOf(cell));
    return this.#take();
  }

  #take(): string {
    this.#closeMark();
    return this.#run.take();
  }

  #element(element: Element, outer: Passed): void {
    const tag = tagOf(element);
    const look = looks.lookOf(element, tag, outer);
    if (!looks.isRendered(look)) return;
    if (this.#arranged.has(element)) return this.#rows(this.#arranged.get(element));
    const blocked = blockedKind(element, tag);
    if (blocked) return this.#remark(blockedRemark(blocked));
    if (tag === 'br') return this.#run.add('\n', true);
    const role = hasAttributes(element) ? attributeOf(element, 'role') : null;
    if ((look.display === 'table-row' || role === 'row') && (tag === 'tr' || childCountOf(element) > 0))
      return this.#row(
        element,
        this.#spans.slotsOf(
          element,
          shownChildren(look, tag, this.#notation).filter((child) => child instanceof Element),
        ),
        () => look,
      );
    const gap = looks.isInline(look)
      ? undefined
      : look.display.startsWith('inline')
        ? ' '
        : tag === 'p'
          ? '\n\n'
          : '\n';
    if (gap) this.#run.gap(gap);
    const start = this.#run.length;
    if (tag === 'li' && look.visible) this.#addition(`${this.#notation.labelOf(look) ?? ''} `, look);
    this.#content(look, tag);
    // A list item is traced a second time, now including its number.
    if (tag === 'li') this.options.trace?.element(element, start, this.#run.length);
    if (gap) this.#run.gap(gap);
  }

  #content(look: Look, tag: string): void {
    const { element } = look;
    const attributed = hasAttributes(element);
    const role = attributed ? attributeOf(element, 'role') : null;
    if (this.options.listen) {
      const start = this.#run.length;
      this.#ownContent(look, tag, role);
      return this.options.trace?.element(element, start, this.#run.length);
    }
    if (looks.isQuotation(tag, role)) this.#between(marksAround('quote'), () => this.#ownContent(look, tag, role));
    else this.#ownContent(look, tag, role);
    if (look.closed && !this.options.seenOnly)
      this.#between(marksAround('collapsed'), () => this.#nodes(collapsedChildren(look), look));
    const fact = attributed && look.visible && behind(element, tag);
    if (fact) this.#remark(...fact, '');
  }

  #between([start, end]: [string, string], read: () => void): void {
    this.#closeMark();
    this.#unopened.push(start);
    read();
    if (this.#unopened.pop()) return;
    this.#closeMark();
    this.#run.endWith(end);
  }

  #countPiece(): void {
    this.#pieces++;
    if (this.#unopened.length > 0) for (const start of this.#unopened.splice(0)) this.#run.startWith(start);
  }

  #ownContent(look: Look, tag: string, role: string | null): void {
    const { element } = look;
    const formula = this.#notation.formulaOf(element, tag);
    this.notated ||= formula !== undefined;
    if (formula !== undefined) return this.#text(formula, look);
    if (tag === 'input' || tag === 'select' || tag === 'textarea') return this.#field(look);
    const standIn = look.visible && !looks.isUnseen(look) && !this.options.listen && standInFor(element, tag);
    if (standIn) return this.#remark(...standIn);
    if (tag === 'progress' || tag === 'meter') return this.#gauge(look);
    if ((tag === 'table' || /^(grid|treegrid|table)$/.test(role ?? '')) && needsArranging(element))
      this.#arrange(element);
    const edges = edgesOf(look, tag);
    this.notated ||= edges !== undefined;
    const before = this.#pieces;
    const children = shownChildren(look, tag, this.#notation);
    if (edges) this.#addition(edges[0], look, true);
    this.#addition(this.#notation.drawn(look, '::before'), look);
    this.#nodes(children, look);
    this.#addition(this.#notation.drawn(look, '::after'), look);
    if (edges) this.#addition(edges[1], look, true);
    if (this.#pieces === before && look.visible && !looks.isUnseen(look)) this.#picture(look, tag, role);
  }

  #nodes(children: Node[], look: Look): void {
    for (const child of children) {
      if (this.#run.length > (this.options.maxChars ?? Infinity)) return;
      const type = typeOf(child);
      if (type === ELEMENT_NODE) this.#element(child as Element, look);
      else if (type === TEXT_NODE || child instanceof CDATASection) this.#text(textOf(child), look);
    }
  }

  #text(text: string, look: Look, ours = false): void {
    if (text === '' || !look.visible) return;
    const { listen, seenOnly } = this.options;
    const exact = looks.keepsSpace(text, look);
    if (looks.isBlank(text)) return this.#run.add(text, exact);
    const said = looks.markOf(look);
    if (said === 'unseen' && seenOnly) return this.#run.gap(' ');
    this.#countPiece();
    if (!ours) listen?.(text, said, look);
    let words = listen ? text : withoutMarks(text);
    if (!this.options.sourceCase) words = inShownCase(words, look);
    if (said !== this.#open) {
      this.#closeMark();
      if (!exact) this.#run.gap(' ');
      if (said && !listen) words = words.replace(/^\s*/, `$&⟦${said}: `);
      this.#open = said;
    }
    this.#run.add(words, exact);
  }

  #addition(text: string, look: Look, ours = false): void {
    const start = this.#run.length;
    this.#text(text, look, ours);
    if (this.#run.length > start) this.options.trace?.addition(start, this.#run.length);
  }

  #closeMark(): void {
    if (this.#open && !this.options.listen) this.#run.attach('⟧', true);
    this.#open = undefined;
  }

  #remark(remark: string, text?: string, after = ' '): void {
    if (this.options.listen) return;
    this.#closeMark();
    this.#countPiece();
    this.#run.add(` ${mark(remark, text)}${after}`);
  }

  #picture(look: Look, tag: string, role: string | null): void {
    const { element } = look;
    const name = this.options.trace && (tag === 'svg' || hasAttributes(element)) && pictureName(element);
    if (name) return this.#addition(` ${name} `, look);
    const isImage = tag === 'img' || tag === 'svg' || role === 'img';
    if (this.#pictures && (isImage || tag === 'i' || tag === 'span' || tag === 'a' || tag === 'button'))
      this.#pictures.push(element);
    else if (isImage && pictureName(element)) this.#remark('image', pictureName(element));
  }

  /** What is typed into a field is not the page's text, except in a table, where it is the cell's value. */
  #field(look: Look): void {
    const field = look.element as HTMLInputElement;
    if (field instanceof HTMLSelectElement)
      this.#addition([...field.selectedOptions].map((option) => option.label).join(', '), look);
    else if (/^(submit|button|reset)$/.test(field.type)) this.#addition(field.value, look);
    else if (!(this.#pictures ?? isTaskMark(field)) || this.options.listen) return;
    else if (/^(checkbox|radio)$/.test(field.type)) this.#remark(field.checked ? 'checked' : 'unchecked');
    else this.#text(safeValue(field), look);
  }

  #gauge({ element, visible }: Look): void {
    const { value, max, localName } = element as HTMLMeterElement;
    if (visible && element.hasAttribute('value')) this.#remark(localName, `${value} of ${max}`);
  }

  #arrange(table: Element): void {
    const grid = gridOf(table);
    const parts = grid.rows.flatMap((row) => row.parts);
    if (parts.some((part) => this.#arranged.has(part))) return;
    for (const part of parts) this.#arranged.set(part, part === parts[0] ? grid : undefined);
    for (const extent of grid.extent) this.#remark(extent);
  }

  #rows(grid: Grid | undefined): void {
    for (const { cells, parts } of grid?.rows ?? [])
      this.#row(parts[0], cells, (cell) => looks.passedTo(cell, this.#ancestors));
  }

  #row(row: Element | undefined, cells: Slot[], outerOf: (cell: Element) => Passed): void {
    this.#closeMark();
    if (this.#run.length > 0) this.#run.attach('\n', false);
    const start = this.#run.length;
    let first = true;
    for (const cell of cells) {
      if (typeof cell === 'string') {
        if (!first) this.#run.attach('\t', false);
        first = false;
        if (cell === 'above') this.#remark(AS_ABOVE);
        continue;
      }
      const tag = tagOf(cell);
      const look = looks.lookOf(cell, tag, outerOf(cell));
      if (!looks.isRendered(look)) continue;
      if (!first) this.#run.attach('\t', false);
      first = false;
      this.#cell(look, tag);
      const order = sortOrderOf(cell);
      if (order) this.#remark('sorted', order);
      this.#closeMark();
    }
    if (row) this.options.trace?.element(row, start, this.#run.length);
    this.#run.gap('\n');
  }

  #cell(look: Look, tag: string): void {
    const [outer, before] = [this.#pictures, this.#pieces];
    const pictures: Element[] = (this.#pictures = []);
    this.#content(look, tag);
    this.#pictures = outer;
    if (this.options.listen) return;
    const hasWords = this.#pieces > before;
    const telling = hasWords
      ? pictures.filter((each) => each.localName === 'img' || !each.closest('[aria-hidden=true]'))
      : pictures;
    const names = [...new Set(telling.map(pictureName))].filter(Boolean);
    if (hasWords) return names.forEach((name) => this.#remark('image', name));
    const name = names.join(' ') || pictureName(look.element);
    const hint = name ? '' : iconHint(pictures);
    if (hint) this.#remark('icon', hint);
    else this.#run.add(withoutMarks(name));
  }
}

/** A checkbox that only shows whether an item of a list is done. */
export function isTaskMark(element: Element): boolean {
  return element.matches('li input[type=checkbox][disabled]');
}

function inShownCase(text: string, { style }: Look): string {
  const transform = styleValue(style, 'text-transform');
  if (transform === 'uppercase') return text.toUpperCase();
  if (transform === 'lowercase') return text.toLowerCase();
  return transform === 'capitalize' ? text.replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase()) : text;
}
