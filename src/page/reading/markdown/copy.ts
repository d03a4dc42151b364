// Readability changes the document that it is given, and cannot see styles or shadow roots. It gets a copy of what is
// shown, in which all that style said is spelled out in marks.
import { mark, withoutMarks } from '../../../common/marks.js';
import { pageBody } from '../../dom/tree.js';
import { blockedKind, blockedRemark, standInFor } from '../meaning/stand-ins.js';
import { behind } from '../meaning/behind.js';
import { collapsedChildren, shownChildren } from '../meaning/content.js';
import { ANY_TABLE, sortOrderOf } from '../meaning/grids.js';
import { pictureName } from '../meaning/hints.js';
import {
  isBlank,
  isInline,
  isMonospace,
  isRendered,
  isUnseen,
  keepsSpace,
  type Look,
  lookOf,
  markOf,
  type Passed,
  passedTo,
} from '../meaning/look.js';
import { edgesOf } from '../meaning/edges.js';
import { Notation } from '../meaning/notation.js';
import { layOut, trimmed } from '../tables.js';
import { isTaskMark, TextWalk } from '../text-walk.js';

export const LIST_LABEL = 'data-list-label';
const LEFT_OUT = new Set(['input', 'select', 'textarea', 'iframe', 'frame', 'embed']);

export class ShownCopy {
  readonly document = document.cloneNode(false) as Document;
  /** The copies of toasts, banners and dialogs that float above the page. */
  readonly notices: Element[] = [];
  readonly #notation = new Notation();
  readonly #text = new TextWalk({ notation: this.#notation, sourceCase: true });
  readonly #known = new Map<Element, Passed>();

  constructor() {
    const head = [...document.querySelectorAll('head title,meta,script[type="application/ld+json"]')];
    const body = pageBody();
    this.document.append(
      this.#create('html', [
        this.#create(
          'head',
          head.map((element) => this.document.importNode(element, true)),
        ),
        this.#create('body', this.#content(lookOf(body, body.localName, passedTo(body)), body.localName)),
      ]),
    );
    this.document.normalize();
  }

  #create(tag: string, children: (Node | string)[]): HTMLElement {
    const element = this.document.createElementNS('http://www.w3.org/1999/xhtml', tag);
    for (const child of children) element.append(child);
    return element;
  }

  #element(element: Element, outer: Passed): (Node | string)[] {
    const tag = element.localName;
    const look = lookOf(element, tag, outer);
    if (!isRendered(look)) return [];
    if (tag === 'input' && isTaskMark(element))
      return [`${mark(element.matches(':checked') ? 'checked' : 'unchecked')} `];
    if (LEFT_OUT.has(tag)) return [];
    const standIn = look.visible && !isUnseen(look) && standInFor(element, tag);
    if (standIn) return [` ${mark(...standIn)} `];
    const blocked = blockedKind(element, tag);
    if (blocked) return [` ${mark(blockedRemark(blocked))} `];
    const formula = this.#notation.formulaOf(element, tag);
    if (formula !== undefined) {
      const text = look.visible ? mark(markOf(look) ?? 'formula', formula) : '';
      return [isInline(look) || look.display.startsWith('inline') ? text : this.#create('p', [text])];
    }
    if (tag === 'img' && (!look.visible || isUnseen(look))) return this.#words(pictureName(element), look);
    if (tag === 'svg' && !element.querySelector('text')) return this.#words(pictureName(element), look);
    if (isCodeBlock(look, tag)) return [this.#create('pre', [this.#text.read(element, outer)])];
    if (element.matches(ANY_TABLE) && holdsData(element)) return this.#table(element);

    const content = this.#content(look, tag);
    // Lists of links and the like are set apart by their boxes alone.
    if (!isInline(look) && /^(span|a|b|i|em|strong|label|time|small|code)$|-/.test(tag)) content.push(' ');
    const twin = /^(object|noscript|font)$/.test(tag) ? this.#create('span', []) : this.#twinOf(element, look);
    for (const child of content) twin.append(child);
    if (isNotice(look)) this.notices.push(twin);
    return isInline(look) ? [twin] : [' ', twin];
  }

  #twinOf(element: Element, look: Look): Element {
    const isQuotation = element.matches('[role=blockquote]');
    const twin = isQuotation ? this.#create('blockquote', []) : this.document.importNode(element, false);
    // What is shown is settled, and Readability would judge it again by these.
    for (const name of ['aria-hidden', 'hidden', 'style', LIST_LABEL]) twin.removeAttribute(name);
    for (const name of ['alt', 'title', 'href', 'src']) {
      const value = twin.getAttribute(name);
      const isAddress = name === 'href' || name === 'src';
      if (value)
        twin.setAttribute(
          name,
          withoutMarks((isAddress && !value.startsWith('#') && URL.parse(value, element.baseURI)?.href) || value),
        );
    }
    const label =
      element.localName === 'li' ? (this.#notation.labelOf(look) ?? (element.matches('ol > *') && '-')) : undefined;
    if (label) twin.setAttribute(LIST_LABEL, label);
    return twin;
  }

  #content(look: Look, tag: string): (Node | string)[] {
    const [open = '', close = ''] = edgesOf(look, tag) ?? [];
    const fact = look.visible && behind(look.element, tag);
    return [
      ...this.#words(open + this.#notation.drawn(look, '::before'), look),
      ...[...shownChildren(look, tag, this.#notation), ...collapsedChildren(look)].flatMap((child) => {
        if (child instanceof Element) return this.#element(child, look);
        return child instanceof Text ? this.#words(child.data, look) : [];
      }),
      ...this.#words(this.#notation.drawn(look, '::after') + close, look),
      ...(fact ? [` ${mark(...fact)}`] : []),
    ];
  }

  #words(text: string, look: Look): (Node | string)[] {
    if (text === '' || !look.visible) return [];
    const said = isBlank(text) ? undefined : markOf(look);
    const lines = keepsSpace(text, look) ? text.split('\n').map(withFirmIndent) : [text];
    return lines.flatMap((line, index) => [
      ...(index > 0 ? [this.#create('br', [])] : []),
      said ? line.replace(/\S(?:[^]*\S)?/, (words) => mark(said, words)) : withoutMarks(line),
    ]);
  }

  /** A plain table with no spans, whatever the page built it of. */
  #table(table: Element): Node[] {
    const { head, body, extent } = layOut(table);
    const rowOf = (cells: (Element | undefined)[], tag: string): Node =>
      this.#create(
        'tr',
        cells.map((cell) => this.#create(tag, cell ? this.#cell(cell) : [])),
      );
    const { caption } = table as Partial<HTMLTableElement>;
    const title = [...(caption ? this.#cell(caption) : []), ...extent.map((each) => ` ${mark(each)}`)];
    return [
      this.#create('table', [
        ...(title.length > 0 ? [this.#create('caption', title)] : []),
        ...(head.length > 0
          ? [
              this.#create(
                'thead',
                head.map((cells) => rowOf(cells, 'th')),
              ),
            ]
          : []),
        this.#create(
          'tbody',
          body.map((cells) => rowOf(cells, 'td')),
        ),
      ]),
    ];
  }

  #cell(cell: Element): (Node | string)[] {
    const outer = passedTo(cell, this.#known);
    const order = sortOrderOf(cell);
    const sorted = order ? [` ${mark('sorted', order)}`] : [];
    if (cell.querySelector('a[href],code') && cell.textContent.trim() + (cell.querySelector('img')?.alt ?? '') !== '')
      return [...this.#content(lookOf(cell, cell.localName, outer), cell.localName), ...sorted];
    const lines = trimmed(this.#text.readCell(cell, outer), cell).split(/\n+/).map(withFirmIndent);
    return [...lines.flatMap((line, index) => (index > 0 ? [this.#create('br', []), line] : [line])), ...sorted];
  }
}

/** Old pages lay out whole articles in tables. */
export function holdsData(table: Element): boolean {
  if (table.localName !== 'table') return true;
  if (table.matches('[role=presentation],[role=none]') || table.querySelector('table,pre')) return false;
  return table.querySelector('th,caption') !== null || !table.querySelector('h1,h2,h3,p + p');
}

/** Forums and wikis set code in other elements than `pre`. */
function isCodeBlock(look: Look, tag: string): boolean {
  const { element, style } = look;
  if (tag === 'pre') return true;
  if (tag === 'code') return !!element.querySelector('br') && !element.querySelector('a[href]');
  if (tag !== 'div' || !isMonospace(style) || element.querySelector('a[href],table,img')) return false;
  if (keepsSpace('\n', look)) return /\n./.test((element as HTMLElement).innerText.trim());
  return !element.querySelector('div,p') && /\n\u00a0\s+\S/.test((element as HTMLElement).innerText);
}

/** The conversion to Markdown collapses all spaces but no-break ones. */
function withFirmIndent(line: string): string {
  return line.replace(/^(?:\t| {2})[ \t]*/, (indent) => '\u00a0'.repeat(indent.replaceAll('\t', '    ').length));
}

function isNotice({ element, position }: Look): boolean {
  const announces = '[role=alert],[role=status],[role*=dialog],[aria-live],[class*=toast i],[class*=snackbar i]';
  const floats = position === 'fixed' || (position === 'absolute' && element.matches(announces));
  return floats && !element.matches('main,article') && !element.querySelector('main,article,h1,[role=main]');
}
