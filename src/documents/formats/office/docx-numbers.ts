// anydoc counts wrongly after "Restart at 1" and in many numbered headings. So each paragraph gets a list of its own,
// whose label is a fixed text.
import { attribute, child, element, elementsIn, type XmlElement } from '../../containers/xml.js';
import { parsePart, styleIn } from './docx-body.js';
import { Counter, depthOf, type List, listsIn } from './docx-lists.js';
import { settingOf, type Styles } from './docx-styles.js';

const NO_LIST = 0;
const BULLETS = 1;
/** A text box counts apart from the body, and Word stores each twice, for newer and for older programs. */
const OWN_STORY = /^(txbxContent|Fallback)$/;

export class DocxNumberer {
  readonly #lists: Map<string | undefined, List>;
  readonly #counters = new Map<string, Counter>();
  readonly #ids = new Map<string, number>();
  readonly #nums = [numOf(BULLETS)];

  constructor(
    numbering: XmlElement,
    private readonly styles: Styles,
  ) {
    this.#lists = listsIn(numbering, styles);
  }

  /** The part that replaces the file's own numbering, once all paragraphs have theirs. */
  get part(): XmlElement {
    return element('own:numbering', [element('own:abstractNum', [], { 'own:abstractNumId': '0' }), ...this.#nums]);
  }

  /** Changes the paragraphs below `parent` in place. */
  number(parent: XmlElement, story: string): XmlElement {
    if (this.#lists.size === 0) return parent;
    parent.children = parent.children.map((each) => {
      if (typeof each === 'string' || (each.source !== undefined && !this.#mayBeListed(each.source))) return each;
      const node = each.source === undefined ? each : parsePart(each.source);
      if (node.local === 'p') this.#label(child(node, 'pPr'), story);
      return this.number(node, OWN_STORY.test(node.local) ? `${story}/${node.local}` : story);
    });
    return parent;
  }

  #mayBeListed(source: string): boolean {
    return (
      source.includes('<w:numPr') ||
      this.styles.chain(styleIn(source)).some((style) => child(child(style, 'pPr'), 'numPr'))
    );
  }

  #label(properties: XmlElement | undefined, story: string): void {
    const chain = this.styles.chain(settingOf(properties, 'pStyle'));
    const inherited = (name: string): string | undefined =>
      chain.map((style) => settingOf(style, 'pPr', 'numPr', name)).find(Boolean);
    const listId = settingOf(properties, 'numPr', 'numId') ?? inherited('numId');
    if (!properties || listId === undefined) return;
    const list = listId === '0' ? undefined : this.#lists.get(listId);
    const bound = chain
      .map((style) => list?.levels.findIndex((level) => level?.style === attribute(style, 'styleId')) ?? -1)
      .find((depth) => depth >= 0);
    const depth = depthOf(settingOf(properties, 'numPr', 'ilvl') ?? bound?.toString() ?? inherited('ilvl'));
    const id = list ? this.#idOf(list, depth, this.#count(list, depth, properties, story)) : NO_LIST;
    properties.children = [
      ...elementsIn(properties).filter(({ local }) => local !== 'numPr'),
      element('own:numPr', [setting('ilvl', depth), setting('numId', id)]),
    ];
  }

  /** A deleted paragraph keeps the number that it had, and the others have theirs as after the tracked changes. */
  #count(list: List, depth: number, properties: XmlElement, story: string): string {
    const changes = elementsIn(child(properties, 'rPr')).map(({ local }) => local);
    const next = (version: string, ...absentAfter: string[]): string | undefined => {
      if (changes.some((change) => absentAfter.includes(change))) return undefined;
      const counter = this.#counters.get(`${story} ${version}`) ?? new Counter();
      this.#counters.set(`${story} ${version}`, counter);
      return counter.next(list, depth);
    };
    const [before, after] = [next('before', 'ins', 'moveTo'), next('after', 'del', 'moveFrom')];
    return after ?? before ?? '';
  }

  #idOf(list: List, depth: number, label: string): number {
    const format = list.levels[depth]?.format ?? 'bullet';
    if (format === 'bullet' || !/[\p{L}\p{N}]/u.test(label)) return format === 'none' ? NO_LIST : BULLETS;
    const key = `${depth} ${label}`;
    const id = this.#ids.get(key) ?? BULLETS + this.#nums.length;
    if (!this.#ids.has(key)) {
      const place = { 'own:ilvl': String(depth) };
      const level = element('own:lvl', [setting('numFmt', 'decimal'), setting('lvlText', label.trim())], place);
      this.#nums.push(numOf(id, element('own:lvlOverride', [level], place)));
      this.#ids.set(key, id);
    }
    return id;
  }
}

function numOf(id: number, ...overrides: XmlElement[]): XmlElement {
  return element('own:num', [setting('abstractNumId', 0), ...overrides], { 'own:numId': String(id) });
}

function setting(name: string, value: string | number): XmlElement {
  return element(`own:${name}`, [], { 'own:val': String(value) });
}
