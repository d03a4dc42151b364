/** Joins pieces of text as a browser lays them out: spaces collapse, and none is left at the edge of a line. */
export class Run {
  #text = '';
  /** What will stand between the text so far and the next word. */
  #gap = '';
  #atLineStart = true;

  get length(): number {
    return this.#text.length;
  }

  get endsInIndent(): boolean {
    return /[ \t]/.test(this.#text.slice(-1)) && /^\n[ \t]+$/.test(this.#text.slice(this.#text.lastIndexOf('\n')));
  }

  /** With `exact`, spaces and line breaks are kept. */
  add(text: string, exact = false): void {
    if (exact) return this.#append(text);
    const spaced = text.replace(/[ \t\r\n\f]+/g, ' ');
    if (spaced.startsWith(' ')) this.gap(' ');
    const ends = spaced.endsWith(' ');
    this.#append(spaced.slice(spaced.startsWith(' ') ? 1 : 0, ends ? -1 : undefined));
    if (ends) this.gap(' ');
  }

  /** A space, a line break or a blank line. Of several in a row, the widest counts. */
  gap(gap: ' ' | '\n' | '\n\n'): void {
    if (gap === ' ' ? this.#gap === '' : gap.length >= this.#gap.length) this.#gap = gap;
  }

  /** Adds a line that the next word follows directly. */
  startWith(line: string): void {
    this.gap('\n');
    this.#append(`${line}\n`);
  }

  /** Adds a line directly after the last word. */
  endWith(line: string): void {
    this.#text += this.#text.endsWith('\n') ? line : `\n${line}`;
    this.#atLineStart = false;
    this.gap('\n');
  }

  /** Adds text that takes the place of a pending gap, such as the end of a mark or the tab between cells. */
  attach(text: string, keepGap: boolean): void {
    this.#text += text;
    if (!keepGap) [this.#gap, this.#atLineStart] = ['', true];
  }

  take(): string {
    const text = this.#text;
    this.#text = this.#gap = '';
    this.#atLineStart = true;
    return text;
  }

  #append(text: string): void {
    if (text === '') return;
    this.#text += this.#atLineStart ? text : this.#gap + text;
    this.#gap = '';
    this.#atLineStart = text.endsWith('\n');
  }
}
