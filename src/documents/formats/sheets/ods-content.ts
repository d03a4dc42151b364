// Turns the XML of an ods file's sheets into rows, merged ranges, comments and links.
import { damaged } from '../../faults.js';
import { ROUNDED } from './digits.js';
import { LEFT_OUT } from './left-out.js';
import { cellText } from './ods-cell.js';
import { columnName, type Row } from './table.js';
import type { SheetWriter } from './workbook.js';
import type { Attributes, Handler } from './xml.js';

/** Longer runs of equal cells, and of equal rows with more cells than this in all, are given once and marked. */
const MOST_REPEATED_COLUMNS = 256;
const MOST_REPEATED_CELLS = 1000;
const MOST_SPACES = 100;
const CELL = new Set(['table:table-cell', 'table:covered-table-cell']);
const NOTES = new Map([
  ['draw:object', 'Charts and other embedded objects are left out.'],
  ['draw:object-ole', LEFT_OUT.objects],
  ['draw:image', LEFT_OUT.pictures],
  ['table:dde-links', LEFT_OUT.copies],
  ['table:cell-content-change', LEFT_OUT.changes],
  ['table:deletion', LEFT_OUT.changes],
]);

/** The paragraphs of a cell or a comment. */
interface Words {
  text?: string;
  author?: string;
}

export class ContentHandler implements Handler {
  #sheet = -1;
  /** How deep the parser is inside an element whose text belongs to no wanted cell. */
  #skipped = 0;
  #isInDrawing = false;
  #row: Row = { number: 0, cells: new Map() };
  #rows = 1;
  #column = 0;
  #declaredColumns = 0;
  #cell: Attributes = {};
  #words: Words = {};
  #comment: Words | undefined;
  #field: keyof Words | undefined;
  readonly #noted = new Set<string>();

  constructor(
    private readonly writer: SheetWriter,
    private readonly firstSheet: number,
    private readonly note: (sentence: string) => void,
  ) {}

  open(name: string, attributes: Attributes): void {
    this.#noteOnce(NOTES.get(name));
    if (this.#skipped > 0) this.#skipped++;
    else if (CELL.has(name)) [this.#cell, this.#words] = [attributes, {}];
    else if (name.startsWith('text:')) this.#openText(name, attributes);
    else if (name === 'table:table-row') this.#beginRow(attributes);
    else if (name === 'table:table-column') this.#declareColumns(attributes);
    else if (name === 'table:table' && ++this.#sheet >= this.firstSheet) this.#beginSheet();
    else if (name === 'office:annotation') this.#comment = {};
    else if (name === 'dc:creator' && this.#comment) this.#field = 'author';
    else if (/^(draw:|table:(table|dde-links|tracked-changes|content-validations)$)/.test(name)) {
      this.#skipped = 1;
      this.#isInDrawing = name.startsWith('draw:');
    }
  }

  text(text: string): void {
    const words = this.#comment ?? this.#words;
    if (this.#skipped > 0) this.#noteOnce(this.#isInDrawing && text.trim() ? LEFT_OUT.textBoxes : undefined);
    else if (this.#field) words[this.#field] = (words[this.#field] ?? '') + text;
  }

  close(name: string): void {
    if (this.#skipped > 0) this.#skipped--;
    else if (name === 'text:p' || name === 'text:h' || name === 'dc:creator') this.#field = undefined;
    else if (CELL.has(name)) this.#endCell();
    else if (name === 'table:table-row') this.#endRow();
    else if (name === 'table:table') this.writer.end();
    else if (name === 'office:annotation') {
      this.writer.comment(this.#place(), this.#comment?.author, this.#comment?.text ?? '');
      this.#comment = undefined;
    }
  }

  #openText(name: string, attributes: Attributes): void {
    const address = attributes['xlink:href'];
    if (name === 'text:p' || name === 'text:h') {
      const words = this.#comment ?? this.#words;
      words.text = words.text === undefined ? '' : `${words.text}\n`;
      this.#field = 'text';
    } else if (name === 'text:s') this.text(' '.repeat(Math.min(count(attributes['text:c']), MOST_SPACES)));
    else if (name === 'text:tab') this.text('\t');
    else if (name === 'text:line-break') this.text('\n');
    else if (name === 'text:a' && address && !address.startsWith('#')) this.writer.link(this.#place(), address);
  }

  #beginSheet(): void {
    this.writer.begin(this.#sheet);
    this.#row = { number: 0, cells: new Map() };
    this.#rows = 1;
    this.#declaredColumns = 0;
  }

  #declareColumns(attributes: Attributes): void {
    const first = this.#declaredColumns;
    this.#declaredColumns += count(attributes['table:number-columns-repeated']);
    if (isHidden(attributes)) this.writer.table.hideColumns(first, this.#declaredColumns - 1);
  }

  #beginRow(attributes: Attributes): void {
    this.#row = { number: this.#row.number + this.#rows, hidden: isHidden(attributes), cells: new Map() };
    this.#rows = count(attributes['table:number-rows-repeated']);
    this.#column = 0;
  }

  #endRow(): void {
    const row = this.#row;
    if (row.cells.size === 0) return;
    if (this.#rows > 1 && this.#rows * row.cells.size > MOST_REPEATED_CELLS)
      this.writer.table.add({ ...row, through: row.number + this.#rows - 1 });
    else for (let copy = 0; copy < this.#rows; copy++) this.writer.table.add({ ...row, number: row.number + copy });
  }

  #endCell(): void {
    const { text, isRounded } = cellText(this.#cell, this.#words.text);
    if (isRounded) this.#noteOnce(ROUNDED);
    const wide = count(this.#cell['table:number-columns-spanned']);
    const high = count(this.#cell['table:number-rows-spanned']);
    if (wide * high > 1) this.writer.merge(`${this.#place()}:${this.#place(wide - 1, high - 1)}`);
    const columns = count(this.#cell['table:number-columns-repeated']);
    const end = this.#column + columns;
    if (text && columns > MOST_REPEATED_COLUMNS)
      this.#row.cells.set(this.#column, `${text} [repeated to column ${columnName(end - 1)}]`);
    else if (text) for (let column = this.#column; column < end; column++) this.#row.cells.set(column, text);
    this.#column = end;
  }

  #place(right = 0, down = 0): string {
    return `${columnName(this.#column + right)}${this.#row.number + down}`;
  }

  #noteOnce(sentence: string | undefined): void {
    if (sentence === undefined || this.#noted.has(sentence)) return;
    this.#noted.add(sentence);
    this.note(sentence);
  }
}

function count(attribute: string | undefined): number {
  const number = Number(attribute ?? 1);
  if (!Number.isInteger(number) || number > 2 ** 32) throw damaged();
  return Math.max(number, 1);
}

function isHidden({ 'table:visibility': visibility = 'visible' }: Attributes): boolean {
  return visibility !== 'visible';
}
