// The parts of an xlsx file to which its sheets refer.
import { basename, dirname, join } from 'node:path/posix';
import { localName } from '../../containers/xml.js';
import type { Parts } from '../../containers/zip.js';
import { damaged } from '../../faults.js';
import { decoded, type Handler, parseAll } from './xml.js';

const STRINGS_PER_PAGE = 1024;

export interface Relation {
  /** The last word of the relationship's type, which Strict and Transitional xlsx have in common. */
  kind: string;
  /** The name of a part, or an outside address. */
  target: string;
}

export type Relations = Map<string, Relation>;

export async function relationsOf(parts: Parts, part: string): Promise<Relations> {
  const relations: Relations = new Map();
  await parseAll(decoded(parts, join(dirname(part), '_rels', `${basename(part)}.rels`)), {
    open(_, { Id: id, Type: type = '', Target: target = '', TargetMode: mode }) {
      const path = target.replaceAll('\\', '/');
      const inside = path.startsWith('/') ? path : join(dirname(part), path);
      if (id) relations.set(id, { kind: basename(type), target: mode === 'External' ? target : inside });
    },
  });
  return relations;
}

export function targetOf(relations: Relations, kind: string): string | undefined {
  return [...relations.values()].find((relation) => relation.kind === kind)?.target;
}

/** Gathers the text of the elements of given names, without the phonetic guides of Japanese. */
export class RichText {
  #text = '';
  #isInText = false;
  #isInGuide = false;

  constructor(private readonly element = 't') {}

  open(name: string): void {
    if (name === 'rPh') this.#isInGuide = true;
    else if (name === this.element) this.#isInText = !this.#isInGuide;
  }

  text(text: string): void {
    if (this.#isInText) this.#text += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.#isInGuide = false;
    else if (name === this.element) this.#isInText = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return unescaped(text);
  }
}

/** Excel writes a character that XML forbids, or would change, like `_x000D_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/**
 * A workbook's shared strings, kept joined, since millions of short strings would each cost several times their length.
 */
export class SharedStrings {
  readonly #pages: { text: string; ends: Uint32Array }[] = [];

  static async of(parts: Parts, part: string): Promise<SharedStrings> {
    const strings = new SharedStrings();
    const page: string[] = [];
    const rich = new RichText();
    await parseAll(decoded(parts, part), {
      open: (name) => rich.open(localName(name)),
      text: (text) => rich.text(text),
      close(name) {
        rich.close(localName(name));
        if (localName(name) === 'si' && page.push(rich.take()) === STRINGS_PER_PAGE) strings.#addPage(page.splice(0));
      },
    });
    strings.#addPage(page);
    return strings;
  }

  at(index: number): string {
    const page = this.#pages[Math.floor(index / STRINGS_PER_PAGE)];
    const end = page?.ends[index % STRINGS_PER_PAGE];
    if (!page || end === undefined) throw damaged();
    return page.text.slice(page.ends[(index % STRINGS_PER_PAGE) - 1] ?? 0, end);
  }

  #addPage(strings: string[]): void {
    let end = 0;
    this.#pages.push({ text: strings.join(''), ends: Uint32Array.from(strings, ({ length }) => (end += length)) });
  }
}

/** The number format of each cell style: its code, or the id of a built-in one. */
export async function formatsOfStyles(parts: Parts, part: string): Promise<(string | number)[]> {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  let list = '';
  await parseAll(decoded(parts, part), {
    open(tag, { numFmtId = '0', formatCode }) {
      const name = localName(tag);
      if (name === 'numFmts' || name === 'cellXfs') list = name;
      else if (name === 'numFmt' && list === 'numFmts') codes.set(Number(numFmtId), formatCode);
      else if (name === 'xf' && list === 'cellXfs') ids.push(Number(numFmtId) || 0);
    },
    close(tag) {
      if (localName(tag) === list) list = '';
    },
  });
  return ids.map((id) => codes.get(id) ?? id);
}

/** Calls `found` with the attributes and the text of each `element`. */
export function eachWithText(
  element: string,
  textElement: string,
  found: (attributes: Record<string, string | undefined>, text: string) => void,
): Handler {
  const rich = new RichText(textElement);
  let current = {};
  return {
    open(tag, attributes) {
      if (localName(tag) === element) current = attributes;
      rich.open(localName(tag));
    },
    text: (text) => rich.text(text),
    close(tag) {
      rich.close(localName(tag));
      if (localName(tag) === element) found(current, rich.take());
    },
  };
}
