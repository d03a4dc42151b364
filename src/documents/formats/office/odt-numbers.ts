// Writes the number of each list item and heading of an odt into its text, and leaves anydoc only the depth.
import { attribute, child, descendants, elementsIn, type XmlElement } from '../../containers/xml.js';
import { withAncestors } from '../../inheritance.js';
import { Counter, DEEPEST_LEVEL, depthOf, type Level, type List } from './list-counter.js';
import { numberToken } from './marks.js';

/** The number formats, by the first of the sample numbers with which OpenDocument names each. */
const FORMATS = new Map([
  ['', 'none'],
  ['01', 'decimalZero'],
  ['a', 'lower-alpha'],
  ['A', 'upper-alpha'],
  ['i', 'lowerRoman'],
  ['I', 'upperRoman'],
  ['а', 'russianLower'],
  ['А', 'russianUpper'],
]);

export class OdtNumberer {
  readonly #counter = new Counter();
  readonly #levels = new Map<string | undefined, List['levels']>();
  readonly #paragraphStyles = new Map<string | undefined, XmlElement>();
  /** What a later list can continue, by the id of a list and by the name of its style. */
  readonly #byId = new Map<string | undefined, object>();
  readonly #byStyle = new Map<string | undefined, object>();
  readonly #outline: List = { sequence: {}, levels: [] };

  constructor(...parts: XmlElement[]) {
    for (const style of parts.flatMap((part) => descendants(part, /^(style|(list|outline)-style)$/))) {
      const name = attribute(style, 'name');
      if (style.local !== 'style') this.#levels.set(name, levelsOf(style));
      else if (attribute(style, 'family') === 'paragraph') this.#paragraphStyles.set(name, style);
      if (style.local === 'outline-style') this.#outline.levels = levelsOf(style);
    }
  }

  /** Changes the content of `parent` in place. */
  number(parent: XmlElement): void {
    for (const node of elementsIn(parent)) {
      if (node.local === 'tracked-changes') descendants(node, /^(list|h)$/).forEach(unnumber);
      else if (node.local === 'list') this.#list(node, this.#begin(node), 0);
      else {
        if (node.local === 'h' && this.#isInOutline(node))
          this.#label(node, node, this.#outline, depthOf(Number(attribute(node, 'outline-level') ?? 1) - 1));
        if (node.local === 'h') unnumber(node);
        this.number(node);
      }
    }
  }

  #begin(list: XmlElement): List {
    const [style, target] = [attribute(list, 'style-name'), attribute(list, 'continue-list')];
    if (style === 'Outline') return this.#outline;
    const goesOn = attribute(list, 'continue-numbering') === 'true';
    const sequence = (target ? this.#byId.get(target) : goesOn ? this.#byStyle.get(style) : undefined) ?? list;
    this.#byId.set(attribute(list, 'id'), sequence);
    this.#byStyle.set(style, sequence);
    return { sequence, levels: [] };
  }

  #list(node: XmlElement, outer: List, depth: number): void {
    const style = attribute(node, 'style-name');
    const list = { ...outer, levels: (style ? this.#levels.get(style) : undefined) ?? outer.levels };
    unnumber(node);
    for (const item of elementsIn(node)) {
      const content = elementsIn(item);
      // An item that begins with a deeper list only leads to that depth, and is not counted.
      const first = content.find(({ local }) => /^(p|h|list)$/.test(local));
      if (item.local === 'list-item' && first && first.local !== 'list') this.#label(first, item, list, depth);
      for (const each of content) {
        if (each.local === 'list') this.#list(each, list, depthOf(depth + 1));
        else this.number(each);
        if (each.local === 'h') unnumber(each);
      }
    }
  }

  #label(paragraph: XmlElement, item: XmlElement, list: List, depth: number): void {
    const restarts = attribute(item, 'restart-numbering') === 'true' ? list.levels[depth]?.start : undefined;
    const start = Number(attribute(item, 'start-value') ?? restarts);
    const own = {
      sequence: list.sequence,
      levels: this.#levels.get(attribute(item, 'style-override') ?? '') ?? list.levels,
      restarts: Number.isNaN(start) ? undefined : new Map([[depth, start]]),
    };
    // Some programs store the number that they last showed.
    const stored = child(paragraph, 'number');
    paragraph.children = [
      numberToken(this.#counter.next(own, depth)),
      ...paragraph.children.filter((each) => each !== stored),
    ];
  }

  /** A style takes its headings out of the outline's numbering by naming no list, or another. */
  #isInOutline(heading: XmlElement): boolean {
    if (attribute(heading, 'is-list-header') === 'true') return false;
    const chain = withAncestors(this.#paragraphStyles.get(attribute(heading, 'style-name')), (style) =>
      this.#paragraphStyles.get(attribute(style, 'parent-style-name')),
    );
    const list = chain.map((style) => attribute(style, 'list-style-name')).find((name) => name !== undefined);
    return list === undefined || list === 'Outline';
  }
}

/** anydoc gives bullets to a list that has no style, and no number to a heading that heads a list. */
function unnumber(node: XmlElement): void {
  const unwanted = node.local === 'list' ? ':style-name' : ':is-list-header';
  const kept = Object.entries(node.attributes).filter(([name]) => !name.endsWith(unwanted));
  node.attributes = { ...Object.fromEntries(kept), ...(node.local === 'h' && { 'own:is-list-header': 'true' }) };
}

function levelsOf(style: XmlElement): List['levels'] {
  const levels: List['levels'] = [];
  for (const level of elementsIn(style)) {
    const place = Number(attribute(level, 'level'));
    if (place >= 1 && place <= DEEPEST_LEVEL + 1) levels[place - 1] = levelOf(level, place);
  }
  return levels;
}

function levelOf(level: XmlElement, place: number): Level {
  const [example = ''] = attribute(level, 'num-format')?.split(',') ?? [];
  const count = Math.min(Number(attribute(level, 'display-levels')) || 1, place);
  const numbers = Array.from({ length: count }, (_, index) => `%${place - count + index + 1}`).join('.');
  const [prefix = '', suffix = ''] = [attribute(level, 'num-prefix'), attribute(level, 'num-suffix')];
  return {
    format: /-(bullet|image)$/.test(level.local) ? 'bullet' : (FORMATS.get(example) ?? 'decimal'),
    // LibreOffice adds the whole pattern, in which a number reads %1%.
    pattern: attribute(level, 'num-list-format')?.replace(/(%\d)%/g, '$1') ?? `${prefix}${numbers}${suffix}`,
    start: Number(attribute(level, 'start-value') ?? 1) || 0,
  };
}
