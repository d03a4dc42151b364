// The few tables of a Word 97 file that anydoc does not report on, as [MS-DOC] lays them out.
import type { Look } from './marks.js';

/** The offsets in the file's header (the FIB) at which each table's place and size are stored. */
export const TABLES = {
  styles: 0xa2,
  footnoteReferences: 0xaa,
  footnoteTexts: 0xb2,
  characterPages: 0xfa,
  paragraphPages: 0x102,
  associatedTexts: 0x19a,
  pieces: 0x1a2,
  commentAuthors: 0x1ba,
  floatingShapes: 0x1da,
  endnoteReferences: 0x20a,
  endnoteTexts: 0x212,
  changeAuthors: 0x232,
  lists: 0x2e2,
  listInstances: 0x2ea,
};
/** The offsets in the header of each story's length, in the order in which the stories follow one another. */
export const STORIES = {
  body: 0x4c,
  footnotes: 0x50,
  headers: 0x54,
  macros: 0x58,
  comments: 0x5c,
  endnotes: 0x60,
  boxes: 0x64,
  headerBoxes: 0x68,
};
export const ONE_BYTE_PIECE = 0x40000000;

const PAGE_BYTES = 512;
const [DELETED, INSERTED, HIDDEN, RAISED, INSERTED_BY, DELETED_BY] = [0x0800, 0x0801, 0x083c, 0x2a48, 0x4804, 0x4863];
/** The size of a property's value, by the top three bits of its code. 0 means that the value's first byte gives it. */
const VALUE_BYTES = [1, 1, 2, 4, 2, 2, 0, 3];
/** The one property whose size takes two bytes. */
const TABLE_DEFINITION = 0xd608;

/** A stretch of the text that is stored in one place. */
export interface Piece {
  length: number;
  offset: number;
  width: 1 | 2;
  modifier: number;
}

export interface Run {
  start: number;
  end: number;
  look: Look;
}

export class DocFile {
  readonly pieces: Piece[] = [];
  /** What precedes the pieces in their table. */
  readonly modifiers: Buffer;
  /** All stories, with one character for each position. */
  readonly text: string;
  /** The stretches of the main stream, by byte and in order, that are changed, hidden or raised. */
  readonly markedRuns: Run[];
  readonly #pieceStarts: number[] = [];

  constructor(
    readonly main: Buffer,
    readonly tables: Buffer,
  ) {
    const all = this.table('pieces');
    let at = 0;
    while (all[at] === 1) at += 3 + all.readUInt16LE(at + 1);
    this.modifiers = all.subarray(0, at);
    const [list, count] = [all.subarray(at + 5), (all.readUInt32LE(at + 1) - 4) / 12];
    for (let index = 0; index < count; index++) {
      const entry = 4 * (count + 1) + 8 * index;
      const place = list.readUInt32LE(entry + 2);
      const width = place & ONE_BYTE_PIECE ? 1 : 2;
      const offset = width === 1 ? (place - ONE_BYTE_PIECE) >>> 1 : place;
      const length = list.readUInt32LE(4 * index + 4) - list.readUInt32LE(4 * index);
      if (length < 0 || offset + length * width > main.length) throw new RangeError('A piece lies outside the file.');
      this.#pieceStarts.push(list.readUInt32LE(4 * index));
      this.pieces.push({ length, offset, width, modifier: list.readUInt16LE(entry + 6) });
    }
    this.text = this.pieces
      .map(({ length, offset, width }) =>
        main.toString(width === 1 ? 'latin1' : 'utf16le', offset, offset + length * width),
      )
      .join('');
    this.markedRuns = this.#findMarkedRuns();
  }

  table(name: keyof typeof TABLES): Buffer {
    const start = this.main.readUInt32LE(TABLES[name]);
    return this.tables.subarray(start, start + this.main.readUInt32LE(TABLES[name] + 4));
  }

  story(name: keyof typeof STORIES): { start: number; end: number } {
    let start = 0;
    for (let at = STORIES.body; at < STORIES[name]; at += 4) start += this.main.readUInt32LE(at);
    return { start, end: start + this.main.readUInt32LE(STORIES[name]) };
  }

  texts(name: 'associatedTexts' | 'changeAuthors' | 'commentAuthors'): string[] {
    const table = this.table(name);
    const texts: string[] = [];
    for (let at = name === 'commentAuthors' ? 0 : 6; at + 2 <= table.length;) {
      const end = at + 2 + 2 * table.readUInt16LE(at);
      texts.push(table.toString('utf16le', at + 2, end));
      at = end;
    }
    return texts;
  }

  /** Text may also be hidden by its style, or be changed as a whole piece in a fast save. `markedRuns` sees neither. */
  get mayHaveOtherMarks(): boolean {
    const hides = [0x01, 0x81].some((on) => this.table('styles').includes(Buffer.of(HIDDEN & 0xff, HIDDEN >> 8, on)));
    return hides || (this.texts('changeAuthors').length > 1 && this.pieces.some(({ modifier }) => modifier !== 0));
  }

  #findMarkedRuns(): Run[] {
    const authors = this.texts('changeAuthors').map((name) => (name === 'Unknown' ? '' : name));
    const runs: Run[] = [];
    for (const { page, start, end, at } of this.formattedStretches('characterPages', 1)) {
      const look = at > 0 && lookOf(propertiesIn(page.subarray(at + 1, at + 1 + (page[at] ?? 0))), authors);
      if (look) runs.push({ start, end, look });
    }
    return runs.sort((one, other) => one.start - other.start);
  }

  /** Stretches of the main stream, by byte. `at` is where in `page` their properties are, or 0 if they have none. */
  *formattedStretches(
    name: 'characterPages' | 'paragraphPages',
    entryBytes: number,
  ): Generator<{ page: Buffer; start: number; end: number; at: number }> {
    const list = this.table(name);
    const numbers = new Set<number>();
    for (let at = list.length / 2 + 2; at + 4 <= list.length; at += 4) numbers.add(list.readUInt32LE(at) & 0x3fffff);
    for (const number of numbers) {
      const page = this.main.subarray(number * PAGE_BYTES, (number + 1) * PAGE_BYTES);
      const count = page[PAGE_BYTES - 1] ?? 0;
      for (let index = 0; index < count; index++) {
        const at = 2 * (page[4 * (count + 1) + entryBytes * index] ?? 0);
        yield { page, start: page.readUInt32LE(4 * index), end: page.readUInt32LE(4 * index + 4), at };
      }
    }
  }

  /** Where in the main stream the character at a position is stored. */
  byteOf(position: number): number {
    const index = countBefore(this.#pieceStarts, (start) => start <= position) - 1;
    const { offset = 0, width = 1 } = this.pieces[index] ?? {};
    return offset + (position - (this.#pieceStarts[index] ?? 0)) * width;
  }
}

/** The values of one or two bytes in a list of properties, by their codes. */
export function propertiesIn(list: Buffer): Map<number, number> {
  const values = new Map<number, number>();
  for (let at = 0; at + 3 <= list.length;) {
    const code = list.readUInt16LE(at);
    const [byte, word] = [list.readUInt8(at + 2), list.readUInt8(at + 2) + 256 * (list[at + 3] ?? 0)];
    const size = VALUE_BYTES[code >> 13] || 1 + (code === TABLE_DEFINITION ? word : byte);
    values.set(code, size === 2 ? word : byte);
    at += 2 + size;
  }
  return values;
}

function lookOf(values: Map<number, number>, authors: string[]): Look | undefined {
  const isOn = (code: number): boolean => ((values.get(code) ?? 0) & 1) === 1;
  if (![DELETED, INSERTED, HIDDEN, RAISED].some(isOn)) return undefined;
  const author = (code: number): string => authors[values.get(code) ?? -1] ?? '';
  return {
    deleted: isOn(DELETED) ? author(values.has(DELETED_BY) ? DELETED_BY : INSERTED_BY) : undefined,
    inserted: isOn(INSERTED) ? author(INSERTED_BY) : undefined,
    hidden: isOn(HIDDEN),
    raised: isOn(RAISED),
  };
}

/** How many items of a sorted list come before a point. */
export function countBefore<Item>(items: Item[], isBefore: (item: Item) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isBefore(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}
