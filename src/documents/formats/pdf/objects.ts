// The objects that pdf.js has parsed. Its public interface hides some actions, and says nothing of a page's pictures short
// of decoding them. Only this file knows how to get at them, and the build bundles the version that the tests have seen.
import { type Glyph, turnLigature } from './ligatures.js';

export interface Dictionary {
  /** The object's number in the file, unless it is written inside another object. */
  objId: string | null;
  /** Follows references, and throws if the object is damaged. */
  get(key: string): unknown;
  getArray(key: string): unknown;
  getKeys(): Iterable<string>;
}

type PageEntry = [Dictionary | Error, unknown];

interface Font {
  charsToGlyphs?: (this: Font, chars: string) => Glyph[];
}

interface Evaluator {
  loadFont: (this: Evaluator, ...args: unknown[]) => Promise<{ font: Font }>;
}

interface Page {
  getContentStream(): Promise<{ reset(): void; getBytes(): Uint8Array }>;
  _createPartialEvaluator(): Evaluator;
}

interface Manager {
  pdfDocument: {
    xref: { trailer: Dictionary };
    catalog: {
      getAllPageDicts(recovering: boolean): Promise<Map<number, PageEntry>>;
      getPageDict(index: number): Promise<PageEntry>;
    };
  };
  getPage(index: number): Promise<Page>;
}

export interface Objects {
  catalog: Dictionary | undefined;
  /** The dictionary of each page, or undefined for a page that is damaged. */
  pages: (Dictionary | undefined)[];
  /** The operators that draw a page. */
  contentOf(page: number): Promise<string>;
}

/** The dictionary that `value` is, or that of the stream that it is. */
export function dictionaryOf(value: unknown): Dictionary | undefined {
  const found = ((value as { dict?: unknown } | null | undefined)?.dict ?? value) as Dictionary | null | undefined;
  return typeof found?.getKeys === 'function' ? found : undefined;
}

/** The value at the end of `keys`, or undefined if something on the way is missing or damaged. */
export function lookUp(start: unknown, ...keys: string[]): unknown {
  try {
    return keys.reduce((value, key) => dictionaryOf(value)?.get(key), start);
  } catch {
    return undefined;
  }
}

export function nameAt(start: unknown, key: string): string | undefined {
  return (lookUp(start, key) as { name?: string } | null | undefined)?.name;
}

/** The items of an array, or the one value that stands in its place. */
export function itemsAt(start: unknown, key: string): unknown[] {
  try {
    return [dictionaryOf(start)?.getArray(key) ?? []].flat();
  } catch {
    return [];
  }
}

export function valuesAt(start: unknown, ...keys: string[]): unknown[] {
  const dictionary = dictionaryOf(lookUp(start, ...keys));
  return [...(dictionary?.getKeys() ?? [])].map((key) => lookUp(dictionary, key));
}

/** Runs `load`, which opens one PDF, and gives that file's objects too. */
export async function withObjects<Pdf extends { numPages: number }>(load: () => Promise<Pdf>): Promise<[Pdf, Objects]> {
  // pdf.js uses each new file's manager as a key in a private Map, so Map.prototype.set is patched to catch it.
  const set = Reflect.get(Map.prototype, 'set') as (this: unknown, key: unknown, value: unknown) => never;
  let manager: Manager | undefined;
  Map.prototype.set = function (key: unknown, value: unknown): never {
    if (typeof key === 'object' && key !== null && 'ensureCatalog' in key) {
      manager = key as unknown as Manager;
      Map.prototype.set = set;
    }
    return set.call(this, key, value);
  };
  const pdf = await load().finally(() => (Map.prototype.set = set));
  if (!manager) throw new Error('This version of pdf.js keeps its objects elsewhere.');
  // A damaged page is reported later, when its text is read.
  await manager.getPage(0).then(watchGlyphs, () => undefined);
  return [pdf, await objectsOf(manager, pdf.numPages)];
}

const watched = new WeakSet<Evaluator | Font>();

/** pdf.js's text no longer shows which letters were one glyph, so each font's glyphs are intercepted as it loads. */
function watchGlyphs(page: Page): void {
  const evaluators = Object.getPrototypeOf(page._createPartialEvaluator()) as Evaluator;
  if (watched.has(evaluators)) return;
  watched.add(evaluators);
  const { loadFont } = evaluators;
  evaluators.loadFont = async function (...args) {
    const loaded = await loadFont.apply(this, args);
    const { font } = loaded;
    const { charsToGlyphs } = font;
    if (charsToGlyphs && !watched.has(font))
      font.charsToGlyphs = (chars) => {
        const glyphs = charsToGlyphs.call(font, chars);
        glyphs.forEach(turnLigature);
        return glyphs;
      };
    watched.add(font);
    return loaded;
  };
}

async function objectsOf(manager: Manager, count: number): Promise<Objects> {
  const { catalog, xref } = manager.pdfDocument;
  const entries = [...(await catalog.getAllPageDicts(true)).values()];
  // pdf.js walks the page tree anew for each page, so a flat tree would take quadratic time.
  if (entries.length === count && entries.every(([page]) => !(page instanceof Error))) {
    const walk = catalog.getPageDict.bind(catalog);
    catalog.getPageDict = async (index) => entries[index] ?? walk(index);
  }
  return {
    catalog: dictionaryOf(lookUp(xref.trailer, 'Root')),
    pages: entries.slice(0, count).map(([page]) => dictionaryOf(page)),
    async contentOf(page) {
      const stream = await (await manager.getPage(page - 1)).getContentStream();
      stream.reset();
      const { buffer, byteOffset, length } = stream.getBytes();
      return Buffer.from(buffer, byteOffset, length).toString('latin1');
    },
  };
}
