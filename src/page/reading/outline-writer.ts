import type { TextMark } from './meaning/look.js';
import { Run } from './meaning/run.js';

export interface OutlinePart {
  text: string;
  /** A frame whose outline goes after `text`: its index among the attached values, and its indentation. */
  frame?: { attached: number; indent: number; unseen: boolean };
}

/** Marks of writing direction, with nothing to apply to. */
const INVISIBLE = /^[\s\u200b\u200e\u200f\u2066-\u2069]*$/;
/** Not worth a line of its own between a link and the end of its block. */
const STOP = /^\s*[.,|·•»›]\s*$/;

/** Turns elements and runs of text into lines. Page text is always quoted, so it cannot pass for an element. */
export class OutlineWriter {
  readonly #parts: OutlinePart[] = [];
  #lines: string[] = [];
  #chars = 0;
  readonly #run = new Run();
  #mark: TextMark;
  /** False while the run has only spaces and the separators that CSS draws between links. */
  #worded = false;
  #afterLink = false;
  #bullet = '';
  /** Headers of containers that have had no content yet, and are left out if none comes. */
  #unopened: string[] = [];
  /** The items of the table cell being written. */
  #cell: string[] | undefined;

  constructor(
    private indent: number,
    private readonly maxChars: number,
    private readonly maxIndent: number,
  ) {}

  get full(): boolean {
    return this.#chars > this.maxChars;
  }

  get inCell(): boolean {
    return this.#cell !== undefined;
  }

  get cellIsEmpty(): boolean {
    return this.#cell?.length === 0 && !this.#worded;
  }

  /** With `exact`, spaces and line breaks are kept. */
  text(text: string, mark: TextMark, exact = false): void {
    if (mark !== this.#mark && this.#worded) this.#flush();
    this.#mark = mark;
    this.#worded = true;
    this.filler(text, exact);
  }

  /** Text that is worth showing only beside other text. */
  filler(text: string, exact = false): void {
    this.#run.add(exact ? text : text.replace(/[^\S ]/g, ' '), exact);
  }

  /** Ends the current run of text. In a cell, runs are only set apart by a line break. */
  endBlock(): void {
    if (this.#cell) return this.#run.gap('\n');
    this.#flush(this.#afterLink);
    this.#afterLink = false;
  }

  item(item: string): void {
    this.#flush();
    this.#write(item);
    this.#afterLink = item.startsWith('link');
  }

  listItem(number: string | undefined, writeContent: () => void): void {
    this.endBlock();
    if (!this.#cell) this.#bullet = number ? `- ${number} ` : '- ';
    else if (number) this.item(number);
    writeContent();
    this.endBlock();
    this.#bullet = '';
  }

  /** Writes content under a header. Unless `always`, an empty container leaves no line. */
  container(header: string, always: boolean, writeContent: () => void): void {
    if (always) this.item(header);
    else this.endBlock();
    if (this.#cell) return writeContent();
    if (!always) this.#unopened.push(this.#prefix() + header);
    this.indent++;
    writeContent();
    this.#flush();
    this.indent--;
    if (!always) this.#unopened.pop();
  }

  /** A cell's writer returns false if the cell is not displayed. */
  row(header: string, writeCells: (() => boolean)[]): void {
    this.#flush();
    const cells = writeCells.flatMap((writeCell) => {
      const items: string[] = (this.#cell = []);
      const displayed = writeCell();
      this.#flush();
      return displayed ? items.join(' ') : [];
    });
    this.#cell = undefined;
    if (cells.some(Boolean)) this.#write(`${header} ${cells.join(' | ')}`);
  }

  frame(attached: number, unseen: boolean): void {
    this.#parts.push({ text: this.#takeLines(), frame: { attached, indent: this.indent + 1, unseen } });
  }

  finish(): OutlinePart[] {
    this.#flush();
    return [...this.#parts, { text: this.#takeLines() }];
  }

  #flush(dropStop = false): void {
    const text = this.#run.take();
    if (!this.#worded) return;
    this.#worded = false;
    if (INVISIBLE.test(text) || (dropStop && STOP.test(text))) return;
    this.#afterLink = false;
    this.#write(JSON.stringify(text.replace(/^\n+/, '').trimEnd()) + (this.#mark ? ` [${this.#mark}]` : ''));
  }

  #write(item: string): void {
    if (this.#cell) return void this.#cell.push(item);
    for (const line of [...this.#unopened, this.#prefix() + item]) {
      if (this.indent > this.maxIndent && line.startsWith('  '.repeat(this.maxIndent + 1))) continue;
      // One huge line is cut as well, with room to spare so that the cut lies beyond what the caller shows.
      this.#lines.push(this.full ? '' : `${line.slice(0, this.maxChars - this.#chars + 10_000)}\n`);
      this.#chars += line.length + 1;
    }
    this.#unopened = [];
  }

  #prefix(): string {
    const prefix = '  '.repeat(this.indent) + this.#bullet;
    this.#bullet = '';
    return prefix;
  }

  #takeLines(): string {
    const text = this.#lines.join('');
    this.#lines = [];
    return text;
  }
}
