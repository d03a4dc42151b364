// What the readers of workbooks share: each sheet is a page, with a heading, a table and the remarks on its cells.
import { collapseSpace } from '../../../common/text.js';
import type { Document } from '../../document.js';
import { damaged } from '../../faults.js';
import type { Properties } from '../office/properties.js';
import { literal, Table } from './table.js';

export interface Sheet {
  name: string;
  /** Excel's menus do not offer to show a sheet that is "very hidden". */
  hidden?: 'hidden' | 'very hidden';
}

/** Writes the sheets from index `first` on, and yields whenever what it has written may be passed on. */
type Fill = (writer: SheetWriter, first: number) => AsyncIterator<void> | Iterator<void>;

export function workbook(sheets: Sheet[], { metadata, addresses }: Properties, fill: Fill): Document {
  if (sheets.length === 0) throw damaged('has no sheets');
  return {
    metadata: { ...metadata, Sheets: sheets.map((sheet) => bracketless(sheet.name) + markOf(sheet)).join(', ') },
    addresses,
    pages: sheets.length,
    sheets: sheets.map(({ name }) => collapseSpace(name)),
    async *text(firstPage, reached) {
      const writer = new SheetWriter(sheets);
      try {
        const steps = fill(writer, firstPage - 1);
        while (!(await steps.next()).done) yield* writer.take(reached);
      } catch (error) {
        writer.table.flush();
        yield* writer.take(reached);
        throw error;
      }
      yield* writer.take(reached);
    },
  };
}

export class SheetWriter {
  table: Table = this.#newTable();
  /** Text, and the numbers of the pages that it reaches. */
  #pieces: (string | number)[] = [];
  #merges: string[] = [];
  #remarks: string[] = [];
  #index: number | undefined;

  constructor(private readonly sheets: Sheet[]) {}

  begin(index: number): void {
    const sheet = this.sheets[index];
    if (!sheet) throw damaged();
    const heading = `[Sheet ${index + 1} of ${this.sheets.length}: ${bracketless(sheet.name)}]${markOf(sheet)}\n`;
    this.#pieces.push(this.#index === undefined ? heading : `\n${heading}`);
    this.#index = index;
    this.table = this.#newTable();
  }

  merge(range: string): void {
    this.#merges.push(bracketless(range));
  }

  comment(cell: string, author: string | undefined, text: string): void {
    const by = author?.trim() ? ` by ${bracketless(author)}` : '';
    this.#remarks.push(`[Comment on ${bracketless(cell)}${by}] ${literal(collapseSpace(text))}\n`);
  }

  link(cell: string, address: string): void {
    this.#remarks.push(`[Link in ${bracketless(cell)}] ${literal(collapseSpace(address))}\n`);
  }

  /** `ifEmpty` is the marker that stands for a table with no cells. */
  end(ifEmpty = 'No cells'): void {
    this.table.flush();
    if (this.table.isEmpty) this.#pieces.push(`[${ifEmpty}]\n`);
    const merges = this.#merges.length > 0 ? `[Merged cells: ${this.#merges.join(', ')}]\n` : '';
    const remarks = merges + this.#remarks.join('');
    if (remarks) this.#pieces.push(`\n${remarks}`);
    this.#pieces.push((this.#index ?? 0) + 2);
    [this.#merges, this.#remarks] = [[], []];
  }

  *take(reached: (page: number) => void): Generator<string> {
    for (const piece of this.#pieces.splice(0)) {
      if (typeof piece === 'string') yield piece;
      else reached(piece);
    }
  }

  #newTable(): Table {
    return new Table((text) => this.#pieces.push(text));
  }
}

export function withoutResult(formula: string): string {
  return `[formula with no stored result]${formula.trim() && ` =${literal(formula)}`}`;
}

function markOf({ hidden }: Sheet): string {
  return hidden ? ` [${hidden}]` : '';
}

/** Escapes a name that stands inside a marker, so that it can neither end that marker nor begin another. */
function bracketless(name: string): string {
  return collapseSpace(name).replace(/[\\[\]]/g, '\\$&');
}
