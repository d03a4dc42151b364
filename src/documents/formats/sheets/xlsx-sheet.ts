// Turns the XML of one xlsx sheet into rows, merged ranges and links.
import type { Note } from '../../document.js';
import { isTrue, localName } from '../../containers/xml.js';
import { damaged } from '../../faults.js';
import { hasOwnWords, LEFT_OUT } from './left-out.js';
import type { NumberFormats } from './numbers.js';
import { literal, type Row } from './table.js';
import { type SheetWriter, withoutResult } from './workbook.js';
import { type Relations, RichText, type SharedStrings, unescaped } from './xlsx-parts.js';
import type { Attributes, Handler } from './xml.js';

const PAGE_HEADER = /^(odd|even|first)(Header|Footer)$/;

export interface Book {
  strings: SharedStrings;
  styles: (string | number)[];
  numbers: NumberFormats;
  /** Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening. */
  isUncalculated: boolean;
  note: Note;
}

export function relationId(attributes: Attributes): string {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1] ?? '';
}

export class SheetHandler implements Handler {
  #row: Row = { number: 0, cells: new Map() };
  #column = -1;
  #cell: Attributes | undefined;
  #value = '';
  #formula: string | undefined;
  #element = '';
  #header = '';
  #hasFormulas = false;
  readonly #inline = new RichText();

  constructor(
    private readonly book: Book,
    private readonly relations: Relations,
    private readonly writer: SheetWriter,
  ) {}

  open(tag: string, attributes: Attributes): void {
    const name = (this.#element = localName(tag));
    if (name === 'c') this.#beginCell(attributes);
    else if (name === 'f') this.#formula = '';
    else if (this.#cell) this.#inline.open(name);
    else if (name === 'row') this.#beginRow(attributes);
    else if (PAGE_HEADER.test(name)) this.#header = '';
    else if (name === 'mergeCell') this.writer.merge(attributes.ref ?? '');
    else if (name === 'hyperlink') this.#addLink(attributes);
    else if (name === 'col' && (isTrue(attributes.hidden) || Number(attributes.width) === 0))
      this.writer.table.hideColumns(Number(attributes.min) - 1, Number(attributes.max) - 1);
  }

  text(text: string): void {
    if (!this.#cell) {
      if (PAGE_HEADER.test(this.#element)) this.#header += text;
    } else if (this.#element === 'v') this.#value += text;
    else if (this.#element === 'f') this.#formula = (this.#formula ?? '') + text;
    else this.#inline.text(text);
  }

  close(tag: string): void {
    const name = localName(tag);
    this.#element = '';
    if (name === 'row') this.writer.table.add(this.#row);
    else if (name === 'c' && this.#cell) this.#endCell(this.#cell);
    else if (this.#cell) this.#inline.close(name);
    else if (PAGE_HEADER.test(name) && hasOwnWords(this.#header)) this.book.note(LEFT_OUT.pageHeaders);
    else if (name === 'sheetData' && this.#hasFormulas && this.book.isUncalculated)
      this.book.note(
        'The file asks to be calculated when it is opened, so its formulas may show 0 or an old result.',
        'remark',
      );
  }

  #beginRow({ r: number, hidden, ht: height }: Attributes): void {
    const isHidden = isTrue(hidden) || Number(height) === 0;
    this.#row = { number: Number(number) || this.#row.number + 1, hidden: isHidden, cells: new Map() };
    this.#column = -1;
  }

  #beginCell(attributes: Attributes): void {
    this.#column = columnOf(attributes.r ?? '') ?? this.#column + 1;
    this.#cell = attributes;
    this.#value = '';
    this.#formula = undefined;
  }

  #endCell({ t: type, s: style }: Attributes): void {
    let text = this.#textOf(type, this.book.styles[Number(style ?? 0)] ?? 0);
    if (this.#formula !== undefined) {
      this.#hasFormulas = true;
      // A formula whose result is text may rightly give an empty one.
      if (!text && !this.#value.trim() && type !== 'str') text = withoutResult(this.#formula);
    }
    if (text) this.#row.cells.set(this.#column, text);
    this.#cell = undefined;
  }

  #textOf(type: string | undefined, format: string | number): string {
    const inline = this.#inline.take();
    const value = this.#value.trim();
    if (inline || !value) return literal(inline);
    switch (type) {
      case 's':
        return literal(this.book.strings.at(Number(value)));
      case 'b':
        return isTrue(value) ? 'TRUE' : 'FALSE';
      case 'n':
      case undefined:
        return this.book.numbers.show(value, format);
      default:
        return literal(unescaped(value));
    }
  }

  #addLink(attributes: Attributes): void {
    const { ref = '', location } = attributes;
    const address = this.relations.get(relationId(attributes))?.target;
    if (address) this.writer.link(ref, location ? `${address}#${location}` : address);
  }
}

function columnOf(reference: string): number | undefined {
  const letters = /^[A-Z]*/.exec(reference.toUpperCase())?.[0] ?? '';
  if (letters.length > 3) throw damaged();
  let column = 0;
  for (let index = 0; index < letters.length; index++) column = column * 26 + letters.charCodeAt(index) - 64;
  return column > 0 ? column - 1 : undefined;
}
