import { clip } from '../../support/text.js';
import { attach } from './dispatch.js';
import { nameOf } from './names.js';
import { type OutlinePart, OutlineWriter } from './outline-writer.js';
import { refOf } from './refs.js';
import { CONTAINERS, CONTROL_SELECTOR, LABELLED_BY_CONTENT, LEAVES, roleOf } from './roles.js';
import { statesOf } from './states.js';
import { canHostShadow, childrenOf, isShown, probeForClosedRoot, renderedChildren, shadowOf } from './tree.js';
import {
  attributeOf,
  childCountOf,
  firstChildOf,
  firstIn,
  hasAttributes,
  matches,
  nextSiblingOf,
  styleOf,
  styleValue,
  tagOf,
  textOf,
  typeOf,
} from './quick-dom.js';

export interface OutlineOptions {
  /** Stop soon after this many characters. */
  maxChars?: number;
  indent?: number;
  /** Lines indented further than this are left out. */
  depth?: number;
  urls?: boolean;
  boxes?: boolean;
  /** False when the caller will not look for closed shadow roots among the attached elements. */
  probe?: boolean;
}

export interface DocumentOutline {
  parts: OutlinePart[];
  complete: boolean;
  url: string;
  title: string;
}

/** A link or button with more text than this is listed as a container of it, and not named by it. */
const LONGEST_NAME = 300;
const NEVER_SHOWN = new Set(['head', 'script', 'style', 'template', 'desc', 'defs', 'title']);
const TEXT_NODE = 3;
const ELEMENT_NODE = 1;

/** What an element passes down to its children. */
interface Inherited {
  visible: boolean;
  /** It or an ancestor already counts as clickable. */
  pointer: boolean;
  /** Its text is already there, as the name of a field or a group. */
  mute: boolean;
}

export function outline(root: Element | undefined, options: OutlineOptions): DocumentOutline {
  const writer = new OutlineWriter(options.indent ?? 0, options.maxChars ?? Infinity, options.depth ?? Infinity);
  const start = root ?? document.firstElementChild;
  if (start) new Walk(writer, options, root).element(start, { visible: true, pointer: false, mute: false });
  return { parts: writer.finish(), complete: !writer.full, url: document.URL, title: document.title };
}

class Walk {
  constructor(
    private readonly writer: OutlineWriter,
    private readonly options: OutlineOptions,
    private readonly root: Element | undefined,
  ) {}

  element(element: Element, outer: Inherited): void {
    const tag = tagOf(element);
    if (NEVER_SHOWN.has(tag)) return;
    const style = styleOf(element);
    const display = styleValue(style, 'display');
    if (display === 'none') return this.#hiddenField(element, tag);
    const attributed = hasAttributes(element);
    // An element has no style when its parent has a shadow root that does not show it.
    if (display === '' || (attributed && attributeOf(element, 'slot'))) this.#probe(element.parentElement ?? element);
    if (display === '' || (tag === 'noscript' && !isShown(element))) return;

    const visible = styleValue(style, 'visibility') === 'visible';
    const role = visible ? roleOf(element, tag, attributed) : undefined;
    const inner = { visible, pointer: outer.pointer, mute: outer.mute || (visible && namesAnother(element, tag)) };
    const isBlock = tag === 'br' || !(display === 'inline' || display === 'contents' || display.startsWith('ruby'));
    if (isBlock) this.#separate(display);
    if (role && role !== 'listitem' && role !== 'row') this.#withRole(element, tag, role, inner);
    else {
      const pointer = styleValue(style, 'cursor') === 'pointer';
      const clickable = visible && !inner.mute && ((pointer && !outer.pointer) || (attributed && takesInput(element)));
      inner.pointer = pointer || clickable;
      if (role === 'row' && this.#row(element, inner, clickable)) return;
      const content = (): void =>
        clickable && tag !== 'body' && tag !== 'html'
          ? this.#clickable(element, tag, inner)
          : this.#children(element, tag, inner);
      if (role === 'listitem') this.writer.listItem(content);
      else content();
    }
    if (isBlock) this.#separate(display);
  }

  #probe(element: Element): void {
    if (this.options.probe !== false) probeForClosedRoot(element);
  }

  #separate(display: string): void {
    if (display.startsWith('inline-')) this.writer.text(' ');
    else this.writer.endBlock();
  }

  #children(element: Element, tag: string, inherited: Inherited): void {
    const canHost = canHostShadow(tag);
    const composed = tag === 'slot' || (canHost && shadowOf(element) !== undefined);
    const readable = inherited.visible && !inherited.mute;
    if (canHost && tag.includes('-')) this.#probe(element);
    if (tag === 'pre' && readable && !firstIn(element, CONTROL_SELECTOR)) {
      return this.writer.preformatted((element as HTMLElement).innerText);
    }
    if (!composed && tag !== 'details' && childCountOf(element) === 0) {
      const text = textOf(element);
      if (readable && attributeOf(element, 'hidden') === null) this.writer.text(text);
      if (canHost && text.trim() === '') this.#probe(element);
      return;
    }
    const folded =
      (tag === 'details' && !element.hasAttribute('open')) || attributeOf(element, 'hidden') === 'until-found';
    const visit = (child: Node): void => {
      const type = typeOf(child);
      if (type === ELEMENT_NODE && (!folded || (child as Element).localName === 'summary'))
        this.element(child as Element, inherited);
      else if (type === TEXT_NODE && readable && !folded) this.writer.text(textOf(child));
    };
    if (composed) renderedChildren(element).forEach(visit);
    else for (let child = firstChildOf(element); child && !this.writer.full; child = nextSiblingOf(child)) visit(child);
  }

  #withRole(element: Element, tag: string, role: string, inherited: Inherited): void {
    const inside = { ...inherited, mute: false, pointer: inherited.pointer || !CONTAINERS.has(role) };
    const header = (name: string): string => this.#header(element, tag, role, name);
    if (role === 'iframe') {
      this.writer.item(header(attributeOf(element, 'title') ?? attributeOf(element, 'name') ?? ''));
      const { contentWindow } = element as HTMLIFrameElement;
      if (contentWindow) this.writer.frame(attach(contentWindow));
    } else if (tag === 'input' || tag === 'select' || tag === 'textarea' || LEAVES.has(role)) {
      const name = nameOf(element, tag, false);
      if (name || role !== 'img' || isNotable(element, tag)) this.writer.item(header(name));
    } else if (LABELLED_BY_CONTENT.has(role) && isOnlyText(element)) {
      this.writer.item(header(nameOf(element, tag, true)));
    } else {
      const name = CONTAINERS.has(role) ? nameOf(element, tag, false) : (attributeOf(element, 'aria-label') ?? '');
      const media = tag === 'video' || tag === 'audio';
      const always = media || role === 'combobox' || !CONTAINERS.has(role);
      this.writer.container(header(name), always, () => (media ? undefined : this.#children(element, tag, inside)));
    }
  }

  /** Writes a row as one line, unless it only serves as layout for other tables or frames. */
  #row(row: Element, inherited: Inherited, clickable: boolean): boolean {
    if (this.writer.inCell || shadowOf(row) || firstIn(row, 'table,iframe,[role=row]')) return false;
    const cells = childrenOf(row).filter((child) => typeOf(child) === ELEMENT_NODE) as Element[];
    const header = clickable || attributeOf(row, 'aria-selected') !== null ? this.#header(row, 'tr', 'row', '') : 'row';
    this.writer.row(
      header,
      cells.map((cell) => () => this.element(cell, inherited)),
    );
    return true;
  }

  #clickable(element: Element, tag: string, inherited: Inherited): void {
    const name = isOnlyText(element) ? nameOf(element, tag, true) : undefined;
    const header = this.#header(element, tag, 'clickable', name ?? '');
    if (name === undefined) this.writer.container(header, true, () => this.#children(element, tag, inherited));
    else this.writer.item(header);
  }

  /** Pages hide a native field and style its label. The field is still what holds the state. */
  #hiddenField(element: Element, tag: string): void {
    if (tag !== 'input') return;
    const { type, labels } = element as HTMLInputElement;
    if (!['checkbox', 'radio', 'file'].includes(type) || ![...(labels ?? [])].some(isShown)) return;
    const name = [...(labels ?? [])].map((label) => label.innerText.trim()).join(' ');
    this.writer.item(this.#header(element, tag, roleOf(element, tag) ?? '', name));
  }

  #header(element: Element, tag: string, role: string, name: string): string {
    let header = `${role}${name && ` ${JSON.stringify(name)}`} [ref=${refOf(element)}]${statesOf(element, tag, role, element === this.root)}`;
    if (role === 'link' && (this.options.urls ?? !name))
      header += ` [url=${JSON.stringify(attributeOf(element, 'href') ?? '')}]`;
    if (!this.options.boxes) return header;
    const { x, y, width, height } = element.getBoundingClientRect();
    return `${header} [box=${[x, y, width, height].map(Math.round).join(',')}]`;
  }
}

function isOnlyText(element: Element): boolean {
  if (shadowOf(element)?.querySelector(CONTROL_SELECTOR)) return false;
  if (textOf(element).length > LONGEST_NAME) return isShortOnceRendered(element);
  return childCountOf(element) === 0 || !firstIn(element, CONTROL_SELECTOR);
}

// Source indentation and inline styles or icons can make a short name's textContent long.
function isShortOnceRendered(element: Element): boolean {
  const text = (element as Partial<HTMLElement>).innerText ?? textOf(element);
  return text.length <= LONGEST_NAME && !firstIn(element, CONTROL_SELECTOR);
}

function takesInput(element: Element): boolean {
  return matches(element, '[onclick],[ondblclick],[draggable=true],[tabindex]:not([tabindex^="-"])');
}

/** An image with no name is listed only if it is too large to be decoration. */
function isNotable(image: Element, tag: string): boolean {
  return tag === 'img' && image.getAttribute('alt') === null && image.clientWidth >= 50 && image.clientHeight >= 30;
}

function namesAnother(element: Element, tag: string): boolean {
  if (tag === 'legend' || tag === 'caption')
    return !element.parentElement?.matches('[aria-label],[aria-labelledby],[role]');
  if (tag !== 'label') return false;
  const { control } = element as HTMLLabelElement;
  return (
    control !== null &&
    !control.matches('[aria-label],[aria-labelledby]') &&
    (isShown(control) || control.matches('[type=checkbox],[type=radio],[type=file]'))
  );
}

/** One element as the outline shows it, for messages. */
export function describe(element: Element): string {
  const tag = tagOf(element);
  const role = roleOf(element, tag);
  const name = clip(nameOf(element, tag, role === undefined || LABELLED_BY_CONTENT.has(role)), 80);
  return `${role ?? tag}${element.id && !role ? `#${CSS.escape(element.id)}` : ''}${name && ` ${JSON.stringify(name)}`} [ref=${refOf(element)}]`;
}
