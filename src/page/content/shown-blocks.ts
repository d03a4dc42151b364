import { mark, withoutMarks } from '../../common/marks.js';
import { attributeOf, ELEMENT_NODE, matches, tagOf, TEXT_NODE, textOf, typeOf } from '../dom/quick-dom.js';
import { pageBody } from '../dom/tree.js';
import { blockedKind, blockedRemark, standInFor } from '../reading/meaning/stand-ins.js';
import { behind } from '../reading/meaning/behind.js';
import { collapsedChildren, shownChildren } from '../reading/meaning/content.js';
import { ANY_TABLE, sortOrderOf } from '../reading/meaning/grids.js';
import { pictureName } from '../reading/meaning/hints.js';
import {
  isBlank,
  isInline,
  isMonospace,
  isQuotation,
  isRendered,
  isUnseen,
  keepsSpace,
  type Look,
  lookOf,
  markOf,
  type Passed,
  passedTo,
} from '../reading/meaning/look.js';
import { edgesOf } from '../reading/meaning/edges.js';
import { Notation } from '../reading/meaning/notation.js';
import { layOut, trimmed } from '../reading/tables.js';
import { isTaskMark, TextWalk } from '../reading/text-walk.js';
import { type Block, block, type Child, DATA_TABLE, lineBreak, LIST_LABEL, unlinkedSizeOf } from './blocks.js';
import { Panels, unrevealedParts } from './closed-parts.js';

const FIELDS = new Set(['input', 'select', 'textarea']);
const FRAMES = new Set(['iframe', 'frame', 'embed']);
/** A table cell that has a styled box with more characters than this holds a post or an article, and not data. */
const LONGEST_VALUE = 150;
const UNREAD_ATTRIBUTES = new Set(['style', 'srcset', 'sizes']);

/**
 * A copy of what the page shows, through shadow roots, with meaning that CSS carried written out in marks. `isVeiled`
 * says that most of it is text that the page has not revealed yet.
 */
export function shownBlocks(): { body: Block; isVeiled: boolean } {
  const element = pageBody();
  const look = lookOf(element, element.localName, passedTo(element));
  const copier = new Copier();
  const shown = block('body', copier.content(look, element.localName), { attributes: attributesOf(element) });
  const veiled = block(
    'div',
    unrevealedParts().map((part) => copier.veiled(part, look)),
  );
  if (veiled.size <= unlinkedSizeOf(shown)) return { body: shown, isVeiled: false };
  return { body: block('body', [...shown.children, ...veiled.children], shown), isVeiled: true };
}

class Copier {
  readonly #notation = new Notation();
  readonly #text = new TextWalk({ notation: this.#notation, sourceCase: true });
  readonly #known = new Map<Element, Passed>();
  readonly #panels = new Panels();

  veiled(part: Element, outer: Passed): Block {
    const look = { ...lookOf(part, 'div', outer), display: 'block', fadedBy: part };
    return block('div', this.content(look, 'div'));
  }

  #element(element: Element, outer: Passed): Child[] {
    const tag = tagOf(element);
    const look = this.#panels.lookOf(element, tag, outer);
    if (!isRendered(look)) return [];
    if (tag === 'input' && isTaskMark(element))
      return [`${mark(element.matches(':checked') ? 'checked' : 'unchecked')} `];
    if (FRAMES.has(tag)) return [];
    if (FIELDS.has(tag)) return [block(tag, [], { inline: true })];
    const standIn = look.visible && !isUnseen(look) && standInFor(element, tag);
    if (standIn) return [` ${mark(...standIn)} `];
    const blocked = blockedKind(element, tag);
    if (blocked) return [` ${mark(blockedRemark(blocked))} `];
    const formula = this.#notation.formulaOf(element, tag);
    if (formula !== undefined) {
      const text = look.visible ? mark(markOf(look) ?? 'formula', formula) : '';
      return [isInline(look) || look.display.startsWith('inline') ? text : block('p', [text])];
    }
    if (tag === 'img' && (!look.visible || isUnseen(look))) return this.#words(pictureName(element), look);
    if (tag === 'svg' && !element.querySelector('text')) {
      const name = look.visible && pictureName(element);
      return name ? [mark(markOf(look) ?? 'image', name)] : [];
    }
    if (isCodeBlock(look, tag)) {
      // A mailing list's archive puts each mail in one `pre`, with the anchor of its permalink inside.
      const attributes = { id: element.id || element.querySelector('[id]')?.id };
      return [block('pre', [this.#text.read(element, outer)], { attributes })];
    }
    if (matches(element, ANY_TABLE) && holdsData(element)) return this.#table(element);

    const content = this.content(look, tag);
    // Inline tags that are styled as boxes, as in a list of links, may have no space between them in the source.
    if (!isInline(look) && /^(span|a|b|i|em|strong|label|time|small|code)$|-/.test(tag)) content.push(' ');
    const attributes = attributesOf(element);
    const label = tag === 'li' && (this.#notation.labelOf(look) ?? (matches(element, 'ol > *') && '-'));
    if (label) attributes[LIST_LABEL] = label;
    const traits = { attributes, inline: isInline(look), floats: isNotice(look) };
    const copy = block(isQuotation(tag, attributes.role) ? 'blockquote' : tag, content, traits);
    return copy.inline ? [copy] : [' ', copy];
  }

  content(look: Look, tag: string): Child[] {
    const [open = '', close = ''] = edgesOf(look, tag) ?? [];
    const fact = look.visible && behind(look.element, tag);
    return withJoinedText([
      ...this.#words(open + this.#notation.drawn(look, '::before'), look),
      ...[...shownChildren(look, tag, this.#notation), ...collapsedChildren(look)].flatMap((child) => {
        const type = typeOf(child);
        if (type === ELEMENT_NODE) return this.#element(child as Element, look);
        return type === TEXT_NODE || type === Node.CDATA_SECTION_NODE ? this.#words(textOf(child), look) : [];
      }),
      ...this.#words(this.#notation.drawn(look, '::after') + close, look),
      ...(fact ? [` ${mark(...fact)}`] : []),
    ]);
  }

  #words(text: string, look: Look): Child[] {
    if (text === '' || !look.visible) return [];
    const said = isBlank(text) ? undefined : markOf(look);
    const lines = keepsSpace(text, look) ? text.split('\n').map(withFirmIndent) : [text];
    return lines.flatMap((line, index) => [
      ...(index > 0 ? [lineBreak()] : []),
      said ? line.replace(/\S(?:[^]*\S)?/, (words) => mark(said, words)) : withoutMarks(line),
    ]);
  }

  /** A plain table with no spans, whatever the page built it of. */
  #table(table: Element): Block[] {
    const { head, body, extent } = layOut(table);
    const rowOf = (cells: (Element | undefined)[], tag: string): Block =>
      block(
        'tr',
        cells.map((cell) => block(tag, cell ? this.#cell(cell) : [])),
      );
    const { caption } = table as Partial<HTMLTableElement>;
    const title = [...(caption ? this.#cell(caption) : []), ...extent.map((each) => ` ${mark(each)}`)];
    return [
      block(
        'table',
        [
          ...(title.length > 0 ? [block('caption', title)] : []),
          ...(head.length > 0
            ? [
                block(
                  'thead',
                  head.map((cells) => rowOf(cells, 'th')),
                ),
              ]
            : []),
          block(
            'tbody',
            body.map((cells) => rowOf(cells, 'td')),
          ),
        ],
        { attributes: { ...attributesOf(table), [DATA_TABLE]: '' } },
      ),
    ];
  }

  #cell(cell: Element): Child[] {
    const outer = passedTo(cell, this.#known);
    const order = sortOrderOf(cell);
    const sorted = order ? [` ${mark('sorted', order)}`] : [];
    if (cell.querySelector('a[href],code') && cell.textContent.trim() + (cell.querySelector('img')?.alt ?? '') !== '')
      return [...this.content(lookOf(cell, cell.localName, outer), cell.localName), ...sorted];
    const lines = trimmed(this.#text.readCell(cell, outer), cell).split(/\n+/).map(withFirmIndent);
    return [...lines.flatMap((line, index) => (index > 0 ? [lineBreak(), line] : [line])), ...sorted];
  }
}

function withJoinedText(children: Child[]): Child[] {
  const joined: Child[] = [];
  for (const child of children) {
    const last = joined.at(-1);
    if (typeof child === 'string' && typeof last === 'string') joined[joined.length - 1] = last + child;
    else joined.push(child);
  }
  return joined;
}

function attributesOf(element: Element): Block['attributes'] {
  const attributes: Block['attributes'] = {};
  for (const name of element.getAttributeNames()) {
    if (UNREAD_ATTRIBUTES.has(name)) continue;
    const value = attributeOf(element, name) ?? '';
    const isAddress = (name === 'href' || name === 'src') && value !== '' && !value.startsWith('#');
    attributes[name] = withoutMarks((isAddress && URL.parse(value, element.baseURI)?.href) || value);
  }
  return attributes;
}

/** Whether a table holds data. Old pages also use tables to lay out whole articles and threads. */
function holdsData(table: Element): boolean {
  if (!(table instanceof HTMLTableElement)) return true;
  if (table.matches('[role=presentation],[role=none]') || table.querySelector('table,pre')) return false;
  if (table.querySelector('th,caption')) return true;
  if (table.querySelector('h1,h2,h3,p + p,blockquote')) return false;
  const isPost = (part: Element): boolean => part.textContent.trim().length > LONGEST_VALUE;
  const hasColumns = [...table.rows].some(({ cells }) => cells.length > 1);
  return hasColumns && ![...table.querySelectorAll('div:is([id],[class])')].some(isPost);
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

/** Indents with no-break spaces, since the conversion to Markdown collapses all others. */
function withFirmIndent(line: string): string {
  return line.replace(/^(?:\t| {2})[ \t]*/, (indent) => '\u00a0'.repeat(indent.replaceAll('\t', '    ').length));
}

function isNotice({ element, position }: Look): boolean {
  const announces = '[role=alert],[role=status],[role*=dialog],[aria-live],[class*=toast i],[class*=snackbar i]';
  const floats = position === 'fixed' || (position === 'absolute' && element.matches(announces));
  return floats && !element.matches('main,article') && !element.querySelector('main,article,h1,[role=main]');
}
