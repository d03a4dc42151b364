// Writes the number of each paragraph of a docx into its text, and leaves anydoc only the depth.
import { attribute, child, childOf, element, elementsIn, type XmlElement } from '../../containers/xml.js';
import { parsePart, styleIn } from './docx-body.js';
import { type DocxList, listsIn } from './docx-lists.js';
import { runOf } from './docx-marks.js';
import { settingOf, type Styles } from './docx-styles.js';
import { depthOf, StoryCounter } from './list-counter.js';
import { numberToken } from './marks.js';

const [NO_LIST, BULLETS, NUMBERS] = ['0', '1', '2'];
/** A text box counts apart from the body, and Word stores each twice, for newer and for older programs. */
const OWN_STORY = /^(txbxContent|Fallback)$/;

/** The part that replaces a file's own numbering. anydoc gives bullets to a list that defines no levels. */
export function plainNumbering(): XmlElement {
  return element('own:numbering', [
    element('own:abstractNum', [], { 'own:abstractNumId': '0' }),
    ...[BULLETS, NUMBERS].map((id) => element('own:num', [setting('abstractNumId', '0')], { 'own:numId': id })),
  ]);
}

export class DocxNumberer {
  readonly #lists: Map<string | undefined, DocxList>;
  readonly #counters = new Map<string, StoryCounter>();

  constructor(
    numbering: XmlElement,
    private readonly styles: Styles,
  ) {
    this.#lists = listsIn(numbering, styles);
  }

  /** Changes the paragraphs below `parent` in place. */
  number(parent: XmlElement, story: string): XmlElement {
    parent.children = parent.children.map((each) => {
      if (typeof each === 'string' || (each.source !== undefined && !this.#mayBeListed(each.source))) return each;
      const node = each.source === undefined ? each : parsePart(each.source);
      if (node.local === 'p') this.#label(node, story);
      return this.number(node, OWN_STORY.test(node.local) ? `${story}/${node.local}` : story);
    });
    return parent;
  }

  #mayBeListed(source: string): boolean {
    return (
      source.includes('<w:numPr') || this.styles.chain(styleIn(source)).some((style) => childOf(style, 'pPr', 'numPr'))
    );
  }

  #label(paragraph: XmlElement, story: string): void {
    const properties = child(paragraph, 'pPr');
    const chain = this.styles.chain(settingOf(properties, 'pStyle'));
    const inherited = (name: string): string | undefined =>
      chain.map((style) => settingOf(style, 'pPr', 'numPr', name)).find(Boolean);
    const listId = settingOf(properties, 'numPr', 'numId') ?? inherited('numId');
    if (!properties || listId === undefined) return;
    const list = listId === NO_LIST ? undefined : this.#lists.get(listId);
    const bound = chain
      .map((style) => list?.levels.findIndex((level) => level?.style === attribute(style, 'styleId')) ?? -1)
      .find((depth) => depth >= 0);
    const depth = depthOf(settingOf(properties, 'numPr', 'ilvl') ?? bound ?? inherited('ilvl'));
    const token = list && numberToken(this.#count(list, depth, properties, story));
    const id = token ? NUMBERS : list && list.levels[depth]?.format !== 'none' ? BULLETS : NO_LIST;
    properties.children = [
      ...elementsIn(properties).filter(({ local }) => local !== 'numPr'),
      element('own:numPr', [setting('ilvl', String(depth)), setting('numId', id)]),
    ];
    if (token) paragraph.children.unshift(runOf(token));
  }

  #count(list: DocxList, depth: number, properties: XmlElement, story: string): string {
    const has = (change: RegExp): boolean =>
      elementsIn(child(properties, 'rPr')).some(({ local }) => change.test(local));
    const counter = this.#counters.get(story) ?? new StoryCounter();
    this.#counters.set(story, counter);
    return counter.next(list, depth, { isInserted: has(/^(ins|moveTo)$/), isDeleted: has(/^(del|moveFrom)$/) });
  }
}

function setting(name: string, value: string): XmlElement {
  return element(`own:${name}`, [], { 'own:val': value });
}
