/** What stands around some words. It is closed at the end of each line and opened again, so it may span blocks. */
export interface Wrapping {
  open: string;
  close: string;
  /** A link's address is written once, however many lines the link has. */
  once?: boolean;
}

/** Deeper lists and quotations are indented no further. */
const MOST_INDENTS = 24;
/** What page text must not imitate: the start of one of our markers or a footnote, the middle of a link, and ~~. */
const OURS =
  /\[(?=\^|(Page|Slide|Sheet|Message) \d|(Hidden|Image|Frame|Field|Table)[:\]]|(Attachments|Metadata)\]|Addresses that)|\](?=\()|~(?=~)|(?<=~)~/g;

/** Writes Markdown line by line, so that no text is handled again for each element around it. */
export class MarkdownWriter {
  readonly #lines: string[] = [];
  readonly #indents: { next: string; rest: string }[] = [];
  readonly #spent = new Set<Wrapping>();
  #open: Wrapping[] = [];
  #line = '';
  /** The words are escaped only once they are whole, since a page can spread a fake marker over several elements. */
  #words = '';
  #owesSpace = false;
  #owesBlankLine = false;

  /** Writes text of the file, which is escaped. */
  words(text: string, wrappings: Wrapping[]): void {
    const spaced = text.replace(/\s+/g, ' ');
    const words = spaced.trim();
    this.#owesSpace ||= spaced.startsWith(' ');
    if (!words) return;
    this.#wrap(wrappings);
    this.#words += words;
    this.#owesSpace = spaced.endsWith(' ');
  }

  /** Writes Markdown or a marker of ours within a line, unescaped. */
  markup(markdown: string, wrappings: Wrapping[]): void {
    this.#wrap(wrappings);
    this.#flushWords();
    this.#line += markdown;
  }

  space(): void {
    this.#owesSpace = true;
  }

  /** Writes lines that are Markdown already. */
  block(markdown: string): void {
    this.endParagraph();
    for (const line of markdown.split('\n')) this.#push(line);
    this.endParagraph();
  }

  lineBreak(): void {
    if (this.#line || this.#words) this.endLine();
    else this.endParagraph();
  }

  endLine(): void {
    this.#owesSpace = false;
    this.#wrap([]);
    this.#flushWords();
    if (this.#line) this.#push(this.#line);
    this.#line = '';
  }

  endParagraph(): void {
    this.endLine();
    this.#owesBlankLine = true;
  }

  /** Puts `first` before the first line that `write` makes, and `rest` before the others. */
  indented(first: string, rest: string, write: () => void): void {
    this.endLine();
    this.#indents.push({ next: first, rest });
    write();
    this.endLine();
    this.#indents.pop();
  }

  finish(): string {
    this.endLine();
    return this.#lines.join('\n');
  }

  #push(line: string): void {
    const indents = this.#indents.slice(-MOST_INDENTS);
    if (this.#owesBlankLine && this.#lines.length > 0) this.#lines.push('');
    this.#owesBlankLine = false;
    this.#lines.push(indents.map(({ next }) => next).join('') + line);
    for (const indent of indents) indent.next = indent.rest;
  }

  #wrap(wrappings: Wrapping[]): void {
    const wanted = wrappings.filter((each) => !this.#spent.has(each));
    let kept = 0;
    while (kept < wanted.length && wanted[kept] === this.#open[kept]) kept++;
    if (kept < this.#open.length) this.#flushWords();
    for (const closed of this.#open.splice(kept).reverse()) {
      this.#line += closed.close;
      if (closed.once && !wanted.includes(closed)) this.#spent.add(closed);
    }
    if (this.#owesSpace && (this.#line || this.#words)) this.#words += ' ';
    this.#owesSpace = false;
    if (kept < wanted.length) this.#flushWords();
    for (const { open } of wanted.slice(kept)) this.#line += open;
    this.#open = wanted;
  }

  #flushWords(): void {
    const isInBrackets = this.#open.some(({ open }) => open.startsWith('['));
    const words = isInBrackets ? escapeInBrackets(this.#words) : this.#words.replace(OURS, '\\$&');
    this.#line += this.#line ? words : words.replace(/^(?=\||#+ |```)/, '\\');
    this.#words = '';
  }
}

export function escapeInBrackets(text: string): string {
  return text.replace(/[[\]]|~(?=~)|(?<=~)~|\\(?=[[\]]|$)/g, '\\$&');
}
