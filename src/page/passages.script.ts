// All the text that a document holds, shown or not, sorted by where it stands.
import { type Passage, passageOfAttribute, type Where } from '../common/passage.js';
import { isPassword } from './dom/passwords.js';
import { childrenOf, shadowOf } from './dom/tree.js';
import { shownChildren } from './reading/meaning/content.js';
import { isInline, isRendered, type Look, lookOf, markOf, type Passed, PLAIN } from './reading/meaning/look.js';
import { Notation } from './reading/meaning/notation.js';
import { isXmlData } from './reading/xml.js';

export interface DocumentPassages {
  url: string;
  passages: Passage[];
  /** How many pictures are large enough to hold a QR code or a line of text. */
  pictures: number;
  isCut: boolean;
  isLoading: boolean;
}

type Sight = 'text' | 'collapsed' | 'hidden';

/** For elements that are not displayed, whose style no longer says how they would be laid out. */
const INLINE_TAG = /^(b|bdi|bdo|code|em|font|i|mark|s|small|span|strong|sub|sup|tt|u|wbr)$/;
const SHORTEST_IDENTIFIER = 6;
const LABEL_CHARS = 2000;
const SMALLEST_PICTURE = { width: 60, height: 12 };

export interface Wanted {
  maxChars: number;
  /** These are not sent, which saves a caller that has them already the time to transfer them. */
  without: Where[];
}

export function passages({ maxChars, without }: Wanted, inUnseenFrame: boolean): DocumentPassages {
  const walk = new PassageWalk(maxChars);
  for (const node of childrenOf(document)) walk.visit(node, undefined, inUnseenFrame ? 'hidden' : 'text');
  const { passages: all, ...facts } = walk.result();
  const passages = all.filter(({ where, text }) => !without.includes(where) && text.trim() !== '');
  return { url: document.URL, passages, ...facts, isLoading: document.readyState === 'loading' };
}

class PassageWalk {
  /** Each kind of text is joined on its own, so that a hidden decoy inside an address does not break it. */
  readonly #texts: Record<Sight, string[]> = { text: [], collapsed: [], hidden: [] };
  readonly #others: Passage[] = [];
  readonly #visited = new Set<Node>();
  readonly #notation = new Notation();
  readonly #isXml = isXmlData();
  #pictures = 0;

  constructor(private room: number) {}

  result(): Pick<DocumentPassages, 'passages' | 'pictures' | 'isCut'> {
    const texts = Object.entries(this.#texts).map(([where, pieces]) => ({
      where: where as Sight,
      text: pieces.join(''),
    }));
    return { passages: [...texts, ...this.#others], pictures: this.#pictures, isCut: this.room < 0 };
  }

  visit(node: Node, parent: Look | undefined, sight: Sight): void {
    if (this.room < 0 || this.#visited.has(node)) return;
    this.#visited.add(node);
    if (node instanceof Element) this.#element(node, parent ?? PLAIN, sight);
    else if (node instanceof Comment) this.#add({ where: 'comment', text: node.data });
    else if (node instanceof Text && parent) this.#write(node.data, parent, sight);
  }

  #element(element: Element, outer: Passed, outerSight: Sight): void {
    const tag = element.localName;
    if (tag === 'style' || isPassword(element)) return;
    const look = lookOf(element, tag, outer);
    const sight = isRendered(look) ? outerSight : 'hidden';
    const { textContent } = tag === 'script' || tag === 'title' ? element : { textContent: undefined };
    const isField = element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;
    this.#attributes(element);
    if (textContent !== undefined) {
      const isTabTitle = element instanceof HTMLTitleElement && window.parent === window;
      return this.#add({ where: tag === 'script' ? 'script' : isTabTitle ? 'title' : 'hidden', text: textContent });
    }
    if (isField) return this.#field(element, sightOf(look, sight));
    if (sight !== 'hidden' && /^(img|canvas|svg|video)$/.test(tag) && isLarge(element)) this.#pictures++;

    const gap = this.#gapAround(look, tag);
    const marks = Object.values(this.#texts).map(({ length }) => length);
    this.#separate(gap, sight);
    this.#content(look, tag, sight);
    this.#separate(gap, sight);
    const href = /^(a|area)$/.test(tag) && element.getAttribute('href');
    if (!href) return;
    const label = Object.values(this.#texts)
      .map((pieces, index) => pieces.slice(marks[index]).join('').trim())
      .find(Boolean);
    const impliedHost = href.includes(location.hostname) ? undefined : location.hostname;
    const target = URL.canParse(href) ? href : (URL.parse(href, element.baseURI)?.href ?? href);
    this.#add({ where: 'link', text: target, label: label?.slice(0, LABEL_CHARS), impliedHost });
  }

  #content(look: Look, tag: string, sight: Sight): void {
    const { element } = look;
    const isDrawn = sight !== 'hidden' && !this.#isXml;
    if (isDrawn) {
      this.#write(this.#notation.drawn(look, '::before'), look, sight);
      for (const child of shownChildren(look, tag, this.#notation)) this.visit(child, look, sight);
      this.#write(this.#notation.drawn(look, '::after'), look, sight);
    }
    const inner = element instanceof HTMLTemplateElement ? element.content : shadowOf(element);
    const rest = [...(inner ? childrenOf(inner) : []), ...childrenOf(element)];
    for (const child of rest) this.visit(child, look, !isDrawn ? sight : look.closed ? 'collapsed' : 'hidden');
  }

  /** Words that are laid out apart must not run together, though no space stands between their elements. */
  #gapAround(look: Look, tag: string): string {
    if (tag === 'br' || this.#isXml) return '\n';
    if (!isRendered(look)) return INLINE_TAG.test(tag) ? ' ' : '\n';
    if (!isInline(look)) return /^(inline|table-cell)/.test(look.display) ? ' ' : '\n';
    const { marginLeft, marginRight } = look.style;
    return /^(a|img|svg|text)$/.test(tag) || parseFloat(marginLeft) > 0 || parseFloat(marginRight) > 0 ? ' ' : '';
  }

  #separate(gap: string, sight: Sight): void {
    if (gap) for (const each of new Set<Sight>([sight, 'hidden'])) this.#texts[each].push(gap);
  }

  #write(text: string, look: Look, outer: Sight): void {
    if (text === '') return;
    const { unicodeBidi, direction, whiteSpaceCollapse } = look.style;
    const spaced = whiteSpaceCollapse === 'collapse' ? text.replace(/\s+/g, ' ') : text;
    // Writing an address backwards and letting CSS turn it round is a way to keep it from harvesters.
    const shown =
      direction === 'rtl' && unicodeBidi.includes('override') ? Array.from(spaced).reverse().join('') : spaced;
    const sight = sightOf(look, outer);
    this.#texts[sight].push(this.#fitted(shown));
    if (sight !== 'hidden') this.#texts.hidden.push(' ');
  }

  #field(field: HTMLInputElement | HTMLTextAreaElement, sight: Sight): void {
    const label = this.#texts[sight].slice(-12).join('').slice(-LABEL_CHARS);
    const isShown = sight === 'text' && !/^(checkbox|radio)$/.test(field.type);
    const where = isShown ? 'field' : sight === 'collapsed' ? sight : 'hidden_field';
    const isTextArea = field instanceof HTMLTextAreaElement;
    this.#add({ where, text: field.value, label: sight === 'hidden' ? `${field.name}:` : label, isTextArea });
    this.#separate(' ', sight);
  }

  #attributes(element: Element): void {
    for (const { name, value } of element.attributes) {
      const passage = passageOfAttribute(element.localName, name, value);
      if (passage) this.#add(passage);
    }
  }

  #add(passage: Passage): void {
    if (passage.text.length >= SHORTEST_IDENTIFIER) this.#others.push({ ...passage, text: this.#fitted(passage.text) });
  }

  /** A cut falls between words, since half an address would pass for a near miss. */
  #fitted(text: string): string {
    const room = Math.max(this.room, 0);
    this.room -= text.length;
    return text.length <= room
      ? text
      : text.slice(0, Math.max(text.lastIndexOf(' ', room), text.lastIndexOf('\n', room), 0));
  }
}

function sightOf(look: Look, outer: Sight): Sight {
  return outer === 'hidden' || !look.visible || markOf(look) === 'unseen' ? 'hidden' : outer;
}

function isLarge(picture: Element): boolean {
  const { width, height } = picture.getBoundingClientRect();
  return width >= SMALLEST_PICTURE.width && height >= SMALLEST_PICTURE.height;
}
