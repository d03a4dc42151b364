// The shapes of a page in an OpenDocument presentation or drawing.
import { type Element, isTag, isText } from 'domhandler';
import type { Parts } from '../../containers/zip.js';
import { asHidden, type Block, linked, type Paragraph, plainText, raised, struck, type Unread } from './deck.js';
import { below, childOf, childrenOf, nameOf, prefixed, rootOf, textOf } from './xml.js';

export interface Surroundings {
  parts: Parts;
  /** The automatic styles, by name. */
  styles: Map<string | undefined, Element>;
}

/** A count in the file can claim any number of spaces or cells. */
const MOST_REPEATS = 256;
const NOT_SHAPES = new Set(['notes', 'annotation', 'forms', 'page-thumbnail', 'par', 'animations', 'title', 'desc']);

export async function shapesIn(
  parent: Element | undefined,
  surroundings: Surroundings,
  isWanted: (placeholder: string) => boolean,
): Promise<Block[]> {
  const lists: Block[][] = [];
  for (const shape of childrenOf(parent)) {
    const placeholder = prefixed(shape, 'class');
    if (NOT_SHAPES.has(nameOf(shape)) || prefixed(shape, 'placeholder') === 'true') continue;
    if (placeholder && !isWanted(placeholder)) continue;
    const isGroup = nameOf(shape) === 'g' || nameOf(shape) === 'a';
    const blocks = await (isGroup ? shapesIn(shape, surroundings, isWanted) : blocksOf(shape, surroundings));
    const address = nameOf(shape) === 'a' ? outsideAddress(shape) : undefined;
    if (address) blocks.push({ kind: 'text', paragraphs: [{ text: linked('Link', address) }] });
    lists.push(/^(none|printer)$/.test(prefixed(shape, 'display') ?? '') ? asHidden(blocks) : blocks);
  }
  return lists.flat();
}

export function paragraphsIn(parent: Element | undefined, surroundings: Surroundings, list?: List): Paragraph[] {
  return childrenOf(parent).flatMap((child, index) => {
    if (nameOf(child) === 'list') return itemsOf(child, surroundings, list);
    if (nameOf(child) !== 'p' && nameOf(child) !== 'h') return [];
    return {
      text: inlineText(child, surroundings),
      level: list?.level,
      bullet: index === 0 ? list?.bullet : undefined,
    };
  });
}

interface List {
  level: number;
  style?: Element;
  bullet?: string;
}

function itemsOf(list: Element, surroundings: Surroundings, outer: List | undefined): Paragraph[] {
  const level = outer ? outer.level + 1 : 0;
  const style = surroundings.styles.get(prefixed(list, 'style-name')) ?? outer?.style;
  const levelStyle = childrenOf(style).find((each) => prefixed(each, 'level') === String(level + 1));
  const isNumbered = Boolean(prefixed(levelStyle, 'num-format'));
  let next = Number(prefixed(levelStyle, 'start-value')) || 1;
  return childrenOf(list).flatMap((item) => {
    if (nameOf(item) !== 'list-item') return paragraphsIn(item, surroundings, { level, style });
    next = Number(prefixed(item, 'start-value')) || next;
    return paragraphsIn(item, surroundings, { level, style, bullet: isNumbered ? `${next++}.` : '-' });
  });
}

function repeats(element: Element, attribute: string): number {
  return Math.min(Number(prefixed(element, attribute)) >>> 0 || 1, MOST_REPEATS);
}

function outsideAddress(link: Element): string | undefined {
  const address = prefixed(link, 'href');
  return address?.startsWith('#') ? undefined : address;
}

function inlineText(element: Element, surroundings: Surroundings): string {
  const name = nameOf(element);
  if (name === 's') return ' '.repeat(repeats(element, 'c'));
  if (name === 'tab') return '\t';
  if (name === 'line-break') return '\n';
  // Such a field holds only a prompt, such as "<number>".
  if (name === 'page-number' || name === 'page-count') return '';
  let text = element.children
    .map((child) =>
      isText(child) ? child.data.replace(/[ \t\r\n]+/g, ' ') : isTag(child) ? inlineText(child, surroundings) : '',
    )
    .join('');
  const style = childOf(surroundings.styles.get(prefixed(element, 'style-name')), 'text-properties');
  if (name === 'span' && /^(super|[1-9])/.test(prefixed(style, 'text-position') ?? '')) text = raised(text);
  if (name === 'span' && (prefixed(style, 'text-line-through-style') ?? 'none') !== 'none') text = struck(text);
  return name === 'a' ? linked(text, outsideAddress(element)) : text;
}

async function blocksOf(shape: Element, surroundings: Surroundings): Promise<Block[]> {
  const [table, object, image] = ['table', 'object', 'image'].map((name) => childOf(shape, name));
  // A table or an object comes with a picture of itself.
  if (table) return [tableOf(table, surroundings)];
  const partName = (element: Element | undefined): string => prefixed(element, 'href')?.replace(/^\.\/|\/$/g, '') ?? '';
  const unread = (label: Unread, element?: Element): Block => ({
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

function chartOf(chart: Element, surroundings: Surroundings): Block[] {
  const titles = [...below(chart, 'title'), ...below(chart, 'subtitle')];
  return [
    { kind: 'mark', label: 'Chart' },
    { kind: 'text', paragraphs: titles.flatMap((title) => paragraphsIn(title, surroundings)) },
    ...childrenOf(chart, 'table').map((table) => tableOf(table, surroundings)),
  ];
}

function tableOf(table: Element, surroundings: Surroundings): Block {
  const cellsOf = (cell: Element): string[] =>
    Array<string>(repeats(cell, 'number-columns-repeated')).fill(plainText(paragraphsIn(cell, surroundings)));
  const rows = below(table, 'table-row').flatMap((row) =>
    Array<string[]>(repeats(row, 'number-rows-repeated')).fill(childrenOf(row).flatMap(cellsOf)),
  );
  return { kind: 'table', rows };
}
