// The shapes of a page in an OpenDocument presentation or drawing.
import type { Parts } from '../../containers/zip.js';
import { asHidden, type Block, linked, type Paragraph, plainText, raised, struck, type Unread } from './deck.js';
import { childOf, elementsIn, textOf, type XmlElement } from '../../containers/xml.js';
import { below, prefixed, rootOf } from './xml.js';

export interface Surroundings {
  parts: Parts;
  /** The automatic styles, by name. */
  styles: Map<string | undefined, XmlElement>;
}

/** A count in the file can claim any number of spaces or cells. */
const MOST_REPEATS = 256;
const NOT_SHAPES = new Set(['notes', 'annotation', 'forms', 'page-thumbnail', 'par', 'animations', 'title', 'desc']);

export async function shapesIn(
  parent: XmlElement | undefined,
  surroundings: Surroundings,
  isWanted: (placeholder: string) => boolean,
): Promise<Block[]> {
  const lists: Block[][] = [];
  for (const shape of elementsIn(parent)) {
    const placeholder = prefixed(shape, 'class');
    if (NOT_SHAPES.has(shape.local) || prefixed(shape, 'placeholder') === 'true') continue;
    if (placeholder && !isWanted(placeholder)) continue;
    const isGroup = shape.local === 'g' || shape.local === 'a';
    const blocks = await (isGroup ? shapesIn(shape, surroundings, isWanted) : blocksOf(shape, surroundings));
    const address = shape.local === 'a' ? outsideAddress(shape) : undefined;
    if (address) blocks.push({ kind: 'text', paragraphs: [{ text: linked('Link', address) }] });
    lists.push(/^(none|printer)$/.test(prefixed(shape, 'display') ?? '') ? asHidden(blocks) : blocks);
  }
  return lists.flat();
}

export function paragraphsIn(parent: XmlElement | undefined, surroundings: Surroundings, list?: List): Paragraph[] {
  return elementsIn(parent).flatMap((child, index) => {
    if (child.local === 'list') return itemsOf(child, surroundings, list);
    if (child.local !== 'p' && child.local !== 'h') return [];
    return {
      text: inlineText(child, surroundings),
      level: list?.level,
      bullet: index === 0 ? list?.bullet : undefined,
    };
  });
}

interface List {
  level: number;
  style?: XmlElement;
  bullet?: string;
}

function itemsOf(list: XmlElement, surroundings: Surroundings, outer: List | undefined): Paragraph[] {
  const level = outer ? outer.level + 1 : 0;
  const style = surroundings.styles.get(prefixed(list, 'style-name')) ?? outer?.style;
  const levelStyle = elementsIn(style).find((each) => prefixed(each, 'level') === String(level + 1));
  const isNumbered = Boolean(prefixed(levelStyle, 'num-format'));
  let next = Number(prefixed(levelStyle, 'start-value')) || 1;
  return elementsIn(list).flatMap((item) => {
    if (item.local !== 'list-item') return paragraphsIn(item, surroundings, { level, style });
    next = Number(prefixed(item, 'start-value')) || next;
    return paragraphsIn(item, surroundings, { level, style, bullet: isNumbered ? `${next++}.` : '-' });
  });
}

function repeats(element: XmlElement, attribute: string): number {
  return Math.min(Number(prefixed(element, attribute)) >>> 0 || 1, MOST_REPEATS);
}

function outsideAddress(link: XmlElement): string | undefined {
  const address = prefixed(link, 'href');
  return address?.startsWith('#') ? undefined : address;
}

function inlineText(element: XmlElement, surroundings: Surroundings): string {
  const name = element.local;
  if (name === 's') return ' '.repeat(repeats(element, 'c'));
  if (name === 'tab') return '\t';
  if (name === 'line-break') return '\n';
  // A page number field holds only a prompt, such as "<number>".
  if (name === 'page-number' || name === 'page-count') return '';
  let text = element.children
    .map((child) => (typeof child === 'string' ? child.replace(/[ \t\r\n]+/g, ' ') : inlineText(child, surroundings)))
    .join('');
  const style = childOf(surroundings.styles.get(prefixed(element, 'style-name')), 'text-properties');
  if (name === 'span' && /^(super|[1-9])/.test(prefixed(style, 'text-position') ?? '')) text = raised(text);
  if (name === 'span' && (prefixed(style, 'text-line-through-style') ?? 'none') !== 'none') text = struck(text);
  return name === 'a' ? linked(text, outsideAddress(element)) : text;
}

async function blocksOf(shape: XmlElement, surroundings: Surroundings): Promise<Block[]> {
  const [table, object, image] = ['table', 'object', 'image'].map((name) => childOf(shape, name));
  // A table or an object comes with a picture of itself, so it is looked for before the picture.
  if (table) return [tableOf(table, surroundings)];
  const partName = (element: XmlElement | undefined): string =>
    prefixed(element, 'href')?.replace(/^\.\/|\/$/g, '') ?? '';
  const unread = (label: Unread, element?: XmlElement): Block => ({
    kind: 'unread',
    label,
    member: surroundings.parts.has(partName(element)) ? partName(element) : undefined,
    description: textOf(childOf(shape, 'desc') ?? childOf(shape, 'title')),
  });
  if (object) {
    const chart = childOf(
      await rootOf(surroundings.parts, `${partName(object)}/content.xml`),
      'body',
      'chart',
      'chart',
    );
    return chart ? chartOf(chart, surroundings) : [unread('Embedded object')];
  }
  if (childOf(shape, 'object-ole')) return [unread('Embedded object', childOf(shape, 'object-ole'))];
  if (childOf(shape, 'plugin')) return [unread('Sound or video')];
  const paragraphs = paragraphsIn(childOf(shape, 'text-box') ?? image ?? shape, surroundings);
  const placeholder = prefixed(shape, 'class') ?? '';
  const kind = placeholder === 'title' ? 'title' : /^(header|footer|date-time)$/.test(placeholder) ? 'footer' : 'text';
  const text: Block[] = plainText(paragraphs) ? [{ kind, paragraphs }] : [];
  return image ? [unread('Picture', image), ...text] : text;
}

function chartOf(chart: XmlElement, surroundings: Surroundings): Block[] {
  const titles = [...below(chart, 'title'), ...below(chart, 'subtitle')];
  return [
    { kind: 'mark', label: 'Chart' },
    { kind: 'text', paragraphs: titles.flatMap((title) => paragraphsIn(title, surroundings)) },
    ...elementsIn(chart, 'table').map((table) => tableOf(table, surroundings)),
  ];
}

function tableOf(table: XmlElement, surroundings: Surroundings): Block {
  const cellsOf = (cell: XmlElement): string[] =>
    Array<string>(repeats(cell, 'number-columns-repeated')).fill(plainText(paragraphsIn(cell, surroundings)));
  const rows = below(table, 'table-row').flatMap((row) =>
    Array<string[]>(repeats(row, 'number-rows-repeated')).fill(elementsIn(row).flatMap(cellsOf)),
  );
  return { kind: 'table', rows };
}
