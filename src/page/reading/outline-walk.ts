import { clip } from '../../common/text.js';
import { attach } from '../calls/dispatch.js';
import { refOf } from '../calls/element-refs.js';
import { frameIn } from '../dom/frames.js';
import {
  attributeOf,
  childCountOf,
  ELEMENT_NODE,
  firstIn,
  hasAttributes,
  tagOf,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../dom/quick-dom.js';
import { canHostShadow, isShown, probeForClosedRoot } from '../dom/tree.js';
import { ClickableJudge } from './clickable-judge.js';
import { hasPointerCursor, partsOf } from './clickables.js';
import * as controls from './controls.js';
import { hasClickableShapes } from './delegated-items.js';
import { blockedKind, blockedRemark, standInFor } from './meaning/stand-ins.js';
import { dateOf } from './meaning/behind.js';
import { shownChildren } from './meaning/content.js';
import { extentOfList } from './meaning/grids.js';
import { pictureName } from './meaning/hints.js';
import { isInline, isUnseen, keepsSpace, type Look, lookOf, markOf, passedTo, PLAIN } from './meaning/look.js';
import { edgesOf } from './meaning/edges.js';
import { Notation } from './meaning/notation.js';
import { nameOf } from './names.js';
import { Headers } from './outline-header.js';
import { forgetPlaces, Places } from './outline-places.js';
import { type Inherited, type Inside, Rows } from './outline-rows.js';
import { type OutlinePart, OutlineWriter } from './outline-writer.js';
import { type DeclaredRefreshes, declaredRefreshes } from './refreshes.js';
import { CONTAINERS, LABELLED_BY_CONTENT, LEAVES, roleOf } from './roles.js';
import { levelOf } from './states.js';
import { frameName, isUnseenFrame } from './text.js';
import { isXmlData, writeXml } from './xml.js';

export interface OutlineOptions {
  /** Stop soon after this many characters. */
  maxChars?: number;
  /** The caller pages through the outline, and will not show the text before this. */
  offset?: number;
  indent?: number;
  /** Lines indented further than this are left out. */
  depth?: number;
  urls?: boolean;
  boxes?: boolean;
  /** False when the caller will not look for closed shadow roots among the attached elements. */
  probe?: boolean;
  /** On lines that hold this text, a control that shares its name with others also names its row. */
  rowsFor?: string;
  /** The document is in a frame that nobody can see. */
  unseen?: boolean;
}

export interface DocumentOutline {
  parts: OutlinePart[];
  complete: boolean;
  /** How much of the text's start was not read again. */
  reusedChars: number;
  url: string;
  title: string;
  refreshes: DeclaredRefreshes;
}

const LONGEST_URL = 500;
const SEPARATORS = /^[\s·•|/\\›»>,:;.()[\]–—]*$/;

export function outline(root: Element | undefined, options: OutlineOptions): DocumentOutline {
  const writer = new OutlineWriter(options.indent ?? 0, options.maxChars ?? Infinity, options.depth ?? Infinity);
  const start = root ?? document.firstElementChild;
  const { offset, urls, boxes, depth } = options;
  const places = start && offset !== undefined ? new Places(start, [urls, boxes, depth].join(), offset) : undefined;
  // This outline's offsets may not match the places that were saved from the last one.
  forgetPlaces();
  if (start && isXmlData()) writeXml(writer, start);
  else if (start) {
    const look = options.unseen ? { ...PLAIN, fadedBy: start } : passedTo(start);
    new Walk(writer, options, root, places).element(start, { look, pointer: false, mute: false });
  }
  if (places?.isOnTheWay) return outline(root, options);
  const parts = writer.finish();
  places?.keep(parts[0]?.text ?? '');
  return {
    parts,
    reusedChars: places?.before.length ?? 0,
    complete: !writer.full,
    url: document.URL,
    title: document.title,
    refreshes: declaredRefreshes(),
  };
}

class Walk {
  readonly #notation = new Notation();
  readonly #headers: Headers;
  readonly #rows: Rows;
  readonly #clickables: ClickableJudge;

  constructor(
    private readonly writer: OutlineWriter,
    private readonly options: OutlineOptions,
    root: Element | undefined,
    private readonly places: Places | undefined,
  ) {
    this.#headers = new Headers(options, root, this.#notation);
    this.#rows = new Rows(writer, this.#headers, (cell, outer) => this.element(cell, outer));
    this.#clickables = new ClickableJudge(this.#headers.active);
    if (root) this.#notation.startAt(root);
  }

  /** Writes an element and its content. Gives false if the element is not displayed. */
  element(element: Element, outer: Inherited): boolean {
    if (this.places?.skips(element)) return true;
    const tag = tagOf(element);
    const look = lookOf(element, tag, outer.look);
    if (look.display === 'none') return this.#hiddenField(element, tag);
    const attributed = hasAttributes(element);
    if (look.display === '' || (attributed && attributeOf(element, 'slot')))
      this.#probe(element.parentElement ?? element);
    if (look.display === '') return false;

    const blocked = blockedKind(element, tag);
    if (blocked) return this.#blocked(element, blocked);
    const role = look.visible ? roleOf(element, tag, attributed) : undefined;
    const mute = outer.mute || (look.visible && controls.namesAnother(element, tag));
    const inner = { look, pointer: outer.pointer, mute };
    if (controls.isOutOfReach(look) && role !== 'iframe' && !controls.isDrawnByPage(look, tag)) {
      this.#outOfReach(tag, role, inner);
      return true;
    }
    const isBlock = tag === 'br' || !isInline(look);
    if (isBlock) this.#separate(look, tag);
    if (isBlock && this.places) this.#pass(element, this.places);
    if (this.#rows.isArranged(element)) this.#rows.writeArranged(element, inner);
    else if (role && role !== 'listitem' && role !== 'row' && role !== 'blockquote') this.#withRole(tag, role, inner);
    else this.#plain(tag, role, inner, attributed);
    if (isBlock && tag !== 'br') this.#separate(look, tag);
    return true;
  }

  #pass(block: Element, places: Places): void {
    const { writer } = this;
    if (places.arrivesAt(block)) writer.restartAfter(places.before);
    else if (places.isDue(writer.chars) && writer.isBetweenLines && !this.#rows.hasOpenSpans)
      places.add(block, writer.chars);
  }

  #plain(tag: string, role: string | undefined, inner: Inside, attributed: boolean): void {
    const verdict = this.#clickables.judge(inner, tag, attributed);
    inner.pointer = verdict.pointer;
    if (role === 'row' && this.#rows.write(inner, verdict.clickable)) return;
    const content = (): void =>
      verdict.clickable ? this.#withRole(tag, 'clickable', inner) : this.#children(tag, inner);
    if (role === 'listitem') this.writer.listItem(this.#notation.labelOf(inner.look), content);
    else if (role === 'blockquote') this.writer.quotation(content);
    else content();
    const { element, closed, visible } = inner.look;
    if (closed && visible && !firstIn(element, ':scope > summary'))
      this.writer.item(this.#headers.of(element, tag, 'button', '', ' [collapsed]'));
    const date = attributed && visible && !inner.mute && !verdict.clickable && dateOf(element, tag);
    if (date) this.writer.remark(`[date=${JSON.stringify(date)}]`);
  }

  #blocked(placeholder: Element, kind: string): true {
    const url = JSON.stringify(clip(attributeOf(placeholder, 'href') ?? '', LONGEST_URL));
    this.writer.item(`[${blockedRemark(kind)}] [url=${url}]`);
    return true;
  }

  #standIn(standIn: [kind: string, words: string] | undefined): void {
    if (standIn) this.writer.item(`[${standIn[0]}=${JSON.stringify(standIn[1])}]`);
  }

  /** Writes a hidden panel as one run of words, without its controls. */
  #outOfReach(tag: string, role: string | undefined, inner: Inside): void {
    const isControl = role !== undefined && (LEAVES.has(role) || LABELLED_BY_CONTENT.has(role) || tag === 'select');
    if (isControl && role !== 'link' && role !== 'heading') return;
    const space = tag === 'br' || !isInline(inner.look) ? ' ' : '';
    this.writer.filler(space);
    this.#children(tag, inner);
    this.writer.filler(space);
  }

  #probe(element: Element): void {
    if (this.options.probe !== false) probeForClosedRoot(element);
  }

  #separate(look: Look, tag: string): void {
    if (look.display.startsWith('inline-')) this.writer.filler(' ');
    else if (tag === 'br' && keepsSpace('\n', look)) this.writer.filler('\n', true);
    else this.writer.endBlock();
  }

  #text(text: string, { look, mute }: Inside): void {
    // Text that is already part of a name is skipped, unless it is struck through, which a name cannot show.
    if (text === '' || (mute && !look.struck) || !look.visible) return;
    if (text.trim() === '') this.writer.filler(text, keepsSpace(text, look));
    else this.writer.text(text, markOf(look), keepsSpace(text, look));
  }

  #drawn(pseudo: '::before' | '::after', inside: Inside): void {
    const text = this.#notation.drawn(inside.look, pseudo);
    if (!SEPARATORS.test(text)) this.#text(text, inside);
    else if (text) this.writer.filler(text);
  }

  #children(tag: string, inside: Inside): void {
    const { look } = inside;
    const { element } = look;
    const formula = this.#notation.formulaOf(element, tag);
    if (formula !== undefined) return this.#text(formula, inside);
    const standIn = look.visible && !isUnseen(look) && !inside.mute && standInFor(element, tag);
    if (standIn) return this.#standIn(standIn);
    const isBlank = (): boolean => childCountOf(element) === 0 && textOf(element).trim() === '';
    if (canHostShadow(tag) && (tag.includes('-') || isBlank())) this.#probe(element);
    const children = shownChildren(look, tag, this.#notation);
    const edges = edgesOf(look, tag);
    if (edges) this.#text(edges[0], inside);
    this.#drawn('::before', inside);
    for (const child of children) {
      if (this.writer.full) return;
      const type = typeOf(child);
      if (type === ELEMENT_NODE) this.element(child as Element, inside);
      else if (type === TEXT_NODE) this.#text(textOf(child), inside);
    }
    this.#drawn('::after', inside);
    if (edges) this.#text(edges[1], inside);
  }

  #withRole(tag: string, role: string, inherited: Inside): void {
    const { look } = inherited;
    const { element } = look;
    const unseen = role === 'iframe' ? isUnseenFrame(look) : isUnseen(look) && !controls.isDrawnByPage(look, tag);
    const remarks = unseen ? ' [unseen]' : '';
    if (role === 'iframe') {
      this.writer.item(this.#headers.of(element, tag, role, frameName(element), remarks));
      const frame = frameIn(element);
      if (frame) this.writer.frame(attach(frame), unseen);
    } else if (tag === 'svg' && role === 'img' && hasClickableShapes(element)) {
      this.#container(tag, 'group', inherited, remarks);
    } else if (tag === 'input' || tag === 'select' || tag === 'textarea' || LEAVES.has(role)) {
      this.#leaf(inherited, tag, role, remarks);
    } else if (role === 'clickable' && this.#notation.formulaOf(element, tag) !== undefined) {
      this.#children(tag, inherited);
    } else if (this.#isOneLine(element, role)) {
      this.#withParts(this.#headers.ofContent(look, tag, role, remarks), element, remarks, role === 'heading');
    } else if (role !== 'heading' || !this.#heading(look, tag, remarks)) this.#container(tag, role, inherited, remarks);
  }

  #isOneLine(element: Element, role: string): boolean {
    const isNamedByContent =
      role === 'clickable' ? !this.#clickables.hasStructure(element) : LABELLED_BY_CONTENT.has(role);
    return isNamedByContent && controls.isOnlyText(element);
  }

  #withParts(header: string, control: Element, remarks: string, isHeading = false): void {
    this.writer.container(header, true, () => {
      for (const part of partsOf(control, isHeading)) {
        const name = pictureName(part) || nameOf(part, tagOf(part), true);
        this.#withParts(this.#headers.ofLeaf(part, tagOf(part), 'clickable', name, remarks), part, remarks);
      }
    });
  }

  /** A heading is one line if it is a link to another page, or if its only links are permalinks that are not shown. */
  #heading(look: Look, tag: string, remarks: string): boolean {
    const link = controls.titleLinkOf(look.element);
    const inner = link && lookOf(link, 'a', passedTo(link, new Map([[look.element, look]])));
    if (inner?.visible && !isUnseen(inner))
      this.writer.item(this.#headers.ofContent(inner, 'a', 'link', ` [h${levelOf(look.element, tag)}]`));
    else if (controls.hasOnlyHiddenLinks(look.element))
      this.writer.item(this.#headers.ofContent(look, tag, 'heading', remarks));
    else return false;
    return true;
  }

  #leaf(inside: Inside, tag: string, role: string, remarks: string): void {
    const { element } = inside.look;
    const name = nameOf(element, tag, false) || (tag === 'img' ? pictureName(element) : '');
    if (!name && tag === 'canvas' && attributeOf(element, 'aria-hidden') === 'true') return;
    if (name || role !== 'img' || controls.isNotable(element, tag))
      this.writer.item(this.#headers.ofLeaf(element, tag, role, name, remarks));
    else if (this.#clickables.judge(inside, tag, true).clickable)
      this.writer.item(this.#headers.ofLeaf(element, tag, 'clickable', '', remarks));
    else if (!remarks) this.#standIn(standInFor(element, tag));
    for (const area of tag === 'img' ? controls.areasOf(element) : [])
      this.writer.item(this.#headers.of(area, 'area', 'link', pictureName(area), remarks));
  }

  #container(tag: string, role: string, inherited: Inside, remarks: string): void {
    const { element } = inherited.look;
    const inside = {
      ...inherited,
      mute: false,
      pointer: inherited.pointer || !(CONTAINERS.has(role) || role === 'clickable'),
    };
    if (CONTAINERS.has(role) && this.#clickables.adoptItems(inherited)) inside.pointer = hasPointerCursor(element);
    const name = CONTAINERS.has(role) ? nameOf(element, tag, false) : (attributeOf(element, 'aria-label') ?? '');
    const isGrid = /^(table|grid|treegrid)$/.test(role);
    const extents = isGrid ? this.#rows.arrange(element) : role === 'listbox' ? extentOfList(element) : [];
    remarks += extents.map((extent) => ` [${extent}]`).join('');
    const always = tag === 'video' || tag === 'audio' || role === 'combobox' || !CONTAINERS.has(role);
    this.writer.container(this.#headers.of(element, tag, role, name, remarks), always, () =>
      this.#children(tag, inside),
    );
  }

  /** Pages hide a native field and style its label. The field is still what holds the state. */
  #hiddenField(element: Element, tag: string): boolean {
    if (tag !== 'input') return false;
    const { type, labels } = element as HTMLInputElement;
    if (!['checkbox', 'radio', 'file'].includes(type) || ![...(labels ?? [])].some(isShown)) return false;
    const name = [...(labels ?? [])].map((label) => label.innerText.trim()).join(' ');
    this.writer.item(this.#headers.of(element, tag, roleOf(element, tag) ?? '', name));
    return true;
  }
}

/** One element as the outline shows it, for messages. */
export function describe(element: Element): string {
  const tag = tagOf(element);
  const role = roleOf(element, tag);
  const name = clip(nameOf(element, tag, role === undefined || LABELLED_BY_CONTENT.has(role)), 80);
  return `${role ?? tag}${element.id && !role ? `#${CSS.escape(element.id)}` : ''}${name && ` ${JSON.stringify(name)}`} [ref=${refOf(element)}]`;
}
