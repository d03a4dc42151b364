import type { TextMark } from './meaning/look.js';
import { Run } from './meaning/run.js';

export interface OutlinePart {
  text: string;
  /** A frame whose outline goes after `text`: its index among the attached values, and its indentation. */
  frame?: { attached: number; indent: number; unseen: boolean };
}

/** Matches text that is only spaces, zero-width spaces and bidi marks. */
const INVISIBLE = /^[\s\u200b\u200e\u200f\u2066-\u2069]*$/;
/** Punctuation between a link and the end of its block is not worth a line of its own. */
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
  /** The no-break spaces that indent the current line, as in code outside `pre`. Undefined once the line has words. */
  #lead: string | undefined = '';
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

  get chars(): number {
    return this.#chars;
  }

  /** Nothing waits to be written, and no frame's outline will come before this point. */
  get isBetweenLines(): boolean {
    const waits = this.#cell !== undefined || this.#lead !== '' || this.#bullet !== '' || this.#unopened.length > 0;
    return !waits && !this.full && this.#parts.length === 0;
  }

  /** Puts this text in the place of all that was written, or waits to be, but stays inside the same containers. */
  restartAfter(text: string): void {
    this.endBlock();
    [this.#lines, this.#chars, this.#bullet, this.#unopened] = [[text], text.length, '', []];
  }

  get inCell(): boolean {
    return this.#cell !== undefined;
  }

  get cellIsEmpty(): boolean {
    return this.#cell?.length === 0 && !this.#worded;
  }

  /** Writes page text. With `exact`, spaces and line breaks are kept. */
  text(text: string, mark: TextMark, exact = false): void {
    if (mark !== this.#mark && this.#worded) this.#flush();
    this.#mark = mark;
    this.#worded = true;
    if (this.#lead !== undefined && !exact) {
      const lead = (this.#lead + (/^\s*/.exec(text)?.[0] ?? '')).replace(/[ \t\r\n]+/g, ' ').replace(/^ /, '');
      if (lead.length > 1) this.#run.add(' '.repeat(lead.length), true);
      text = text.trimStart();
    }
    this.#lead = undefined;
    this.filler(text, exact);
  }

  /** Text that is worth showing only beside other text. */
  filler(text: string, exact = false): void {
    if (this.#lead !== undefined) this.#lead = exact || text.trim() ? undefined : this.#lead + text;
    this.#run.add(exact ? text : text.replace(/[^\S ]/g, ' '), exact);
  }

  /** Ends the current run of text. In a cell, runs are only set apart by a line break. */
  endBlock(): void {
    this.#lead = '';
    if (this.#cell) return this.#run.gap('\n');
    this.#flush(this.#afterLink);
    this.#afterLink = false;
  }

  item(item: string): void {
    if (!this.#cell && this.#run.endsInIndent) this.#flushWithIndent();
    this.#flush();
    this.#write(item);
    this.#afterLink = item.startsWith('link');
    this.#lead = undefined;
  }

  /** Says something of the text just before it. */
  remark(remark: string): void {
    if (this.#worded) this.#flush(false, ` ${remark}`);
    else this.item(remark);
  }

  /** A table row is one line, so a quotation in a cell gets start and end marks instead of indentation. */
  quotation(writeContent: () => void): void {
    const cell = this.#cell;
    if (!cell) return this.container('blockquote', false, writeContent);
    this.item('[quote]');
    const { length } = cell;
    writeContent();
    this.#flush();
    if (cell.length === length) cell.pop();
    else this.item('[end of quote]');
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
      this.#lead = '';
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

  #flush(dropStop = false, remark = ''): void {
    const text = this.#run.take();
    if (!this.#worded) return;
    this.#worded = false;
    if (INVISIBLE.test(text) || (dropStop && STOP.test(text))) return;
    this.#afterLink = false;
    this.#write(JSON.stringify(text.replace(/^\n+/, '').trimEnd()) + (this.#mark ? ` [${this.#mark}]` : '') + remark);
  }

  /** A line of code that begins with a link has its indentation at the end of the text before. */
  #flushWithIndent(): void {
    const text = JSON.stringify(this.#run.take().replace(/^\n+/, ''));
    this.#write(text + (this.#worded && this.#mark ? ` [${this.#mark}]` : ''));
    this.#worded = false;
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
