// Finds the number of each paragraph of a doc, for a token at its start.
import { withAncestors } from '../../inheritance.js';
import { countBefore, type DocFile, propertiesIn } from './doc-file.js';
import { listsOf } from './doc-lists.js';
import type { Insertion } from './doc-marks.js';
import { depthOf, StoryCounter } from './list-counter.js';
import { numberToken } from './marks.js';

const [DEPTH, LIST, ENDS_ROW, ENDS_INNER_ROW] = [0x260a, 0x460b, 0x2417, 0x244c];
const PARAGRAPH_STYLE = 1;
const PAGE_BREAK = '\f';
// eslint-disable-next-line no-control-regex
const PARAGRAPH_END = /[\r\x07\f]/g;
/** Each paragraph of a page has an entry of this size, which begins with the place of its properties. */
const ENTRY_BYTES = 13;

type Properties = Map<number, number>;

/** A stretch of the main stream, by byte. */
interface Paragraph {
  start: number;
  end: number;
  style: number;
  properties: Properties;
}

export function numbersOf(file: DocFile): Insertion[] {
  const lists = listsOf(file);
  if (lists.length === 0) return [];
  const [paragraphs, styles] = [paragraphsOf(file), stylesOf(file)];
  const insertions: Insertion[] = [];
  for (const name of ['body', 'footnotes', 'endnotes'] as const) {
    const [story, counter] = [file.story(name), new StoryCounter()];
    let next = story.start;
    for (const { 0: sign, index } of file.text.slice(story.start, story.end).matchAll(PARAGRAPH_END)) {
      const [position, last] = [next, story.start + index];
      next = last + 1;
      const byte = file.byteOf(last);
      const paragraph = stretchAt(paragraphs, byte);
      // The page break character also ends a section, and only in that case does it end its paragraph.
      if (!paragraph || (sign === PAGE_BREAK && (position === last || paragraph.end > byte + 2))) continue;
      const value = (code: number): number => paragraph.properties.get(code) ?? styles(paragraph.style, code) ?? 0;
      const list = lists[value(LIST) - 1];
      if (!list || value(ENDS_ROW) || value(ENDS_INNER_ROW)) continue;
      const { inserted, deleted } = stretchAt(file.markedRuns, byte)?.look ?? {};
      const change = { isInserted: inserted !== undefined, isDeleted: deleted !== undefined };
      const token = numberToken(counter.next(list, depthOf(value(DEPTH)), change));
      if (token) insertions.push({ position, token });
    }
  }
  return insertions;
}

function stretchAt<Stretch extends { start: number; end: number }>(all: Stretch[], byte: number): Stretch | undefined {
  const found = all[countBefore(all, ({ end }) => end <= byte)];
  return found && found.start <= byte ? found : undefined;
}

function paragraphsOf(file: DocFile): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  for (const { page, start, end, at } of file.formattedStretches('paragraphPages', ENTRY_BYTES)) {
    if (at === 0) continue;
    // The size is in 16-bit words. A zero is followed by a second count, which does not include itself.
    const words = page.readUInt8(at);
    const own =
      words > 0 ? page.subarray(at + 1, at + 2 * words) : page.subarray(at + 2, at + 2 + 2 * page.readUInt8(at + 1));
    if (own.length >= 2)
      paragraphs.push({ start, end, style: own.readUInt16LE(0), properties: propertiesIn(own.subarray(2)) });
  }
  return paragraphs.sort((one, other) => one.start - other.start);
}

/** Gives the value that a paragraph style has for a property, or takes from a style on which it is based. */
function stylesOf(file: DocFile): (style: number, code: number) => number | undefined {
  const table = file.table('styles');
  const [count, headBytes] = [table.readUInt16LE(2), table.readUInt16LE(4)];
  const styles = new Map<number, { base: number; properties: Properties }>();
  for (let index = 0, at = 2 + table.readUInt16LE(0); index < count && at + 2 <= table.length; index++) {
    const style = table.subarray(at + 2, at + 2 + table.readUInt16LE(at));
    at += 2 + style.length + (style.length % 2);
    if (style.length < headBytes + 2 || (style.readUInt16LE(2) & 0x0f) !== PARAGRAPH_STYLE) continue;
    const afterName = headBytes + 2 + 2 * style.readUInt16LE(headBytes) + 2;
    const own = style.subarray(afterName + 4, afterName + 2 + style.readUInt16LE(afterName));
    styles.set(index, { base: style.readUInt16LE(2) >> 4, properties: propertiesIn(own) });
  }
  return (first, code) =>
    withAncestors(styles.get(first), ({ base }) => styles.get(base))
      .find(({ properties }) => properties.has(code))
      ?.properties.get(code);
}
