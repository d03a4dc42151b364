export interface OutlinePart {
  text: string;
  /** A frame whose outline goes after `text`: its window's index among the attached values, and its indentation. */
  frame?: { window: number; indent: number };
}

/** Turns elements and runs of text into lines. Page text is always quoted, so it cannot pass for an element. */
export class OutlineWriter {
  readonly #parts: OutlinePart[] = [];
  #lines: string[] = [];
  #chars = 0;
  #text = '';
  #bullet = false;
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

  text(text: string): void {
    this.#text += text;
  }

  /** Ends the current run of text. In a cell, runs are only set apart by a space. */
  endBlock(): void {
    if (this.#cell) this.#text += ' ';
    else this.#flush();
  }

  preformatted(text: string): void {
    this.item(JSON.stringify(text));
  }

  item(item: string): void {
    this.#flush();
    this.#write(item);
  }

  listItem(writeContent: () => void): void {
    this.endBlock();
    this.#bullet = !this.#cell;
    writeContent();
    this.endBlock();
    this.#bullet = false;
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

  row(header: string, writeCells: (() => void)[]): void {
    this.#flush();
    const cells = writeCells.map((writeCell) => {
      const items: string[] = (this.#cell = []);
      writeCell();
      this.#flush();
      return items.join(' ');
    });
    this.#cell = undefined;
    if (cells.some(Boolean)) this.#write(`${header} ${cells.join(' | ')}`);
  }

  frame(window: number): void {
    this.#parts.push({ text: this.#takeLines(), frame: { window, indent: this.indent + 1 } });
  }

  finish(): OutlinePart[] {
    this.#flush();
    return [...this.#parts, { text: this.#takeLines() }];
  }

  #flush(): void {
    if (this.#text === '') return;
    const text = this.#text.replace(/\s+/g, ' ').trim();
    this.#text = '';
    if (text) this.#write(JSON.stringify(text));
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
    const prefix = '  '.repeat(this.indent) + (this.#bullet ? '- ' : '');
    this.#bullet = false;
    return prefix;
  }

  #takeLines(): string {
    const text = this.#lines.join('');
    this.#lines = [];
    return text;
  }
}
