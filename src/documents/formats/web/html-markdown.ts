// Turndown, which converts pages in the browser, is not used here: it takes quadratic time on long documents, and
// overflows the stack on deep ones.
import { elementsIn, type MarkupElement, type MarkupNode, textIn } from '../../../common/markup.js';
import { resolved } from '../../../common/markup-text.js';
import { clip, collapseSpace } from '../../../common/text.js';
import { tableRow, tableRule } from '../../markdown.js';
import { baseOf, remoteAddresses } from './html-addresses.js';
import { type Look, Styles } from './html-styles.js';
import { type Cell, gridOf, holdsData, partsOf } from './html-tables.js';
import { BLOCK, parseHtml } from './html-tree.js';
import { escapeInBrackets, MarkdownWriter, type Wrapping } from './markdown-writer.js';

const NOT_TEXT = /^(script|style|title|xml|noembed|noframes|datalist|annotation|annotation-xml)$/;
const OWN_LINE = /^(div|dt|dd|tr|td|th|caption|option|textarea|summary|legend|center)$/;
const FOOTNOTE_LABEL = /^[[(]?([\p{L}\d*†‡]{1,4})[\])]?$/u;
/** Where a cell that spans is repeated, it is cut to this length. */
const LONGEST_REPEAT = 200;

const HIDDEN = { open: '[Hidden: ', close: ']' };
const STRUCK = { open: '~~', close: '~~' };
const BOLD = { open: '**', close: '**' };
const ITALIC = { open: '*', close: '*' };
const CODE = { open: '`', close: '`' };
const RAISED = { open: '^(', close: ')' };
const WRAPPINGS = new Map(Object.entries({ b: BOLD, strong: BOLD, i: ITALIC, em: ITALIC, code: CODE, sup: RAISED }));

/** What holds at one place in the tree. */
interface Place {
  out: MarkdownWriter;
  look: Look;
  wrappings: Wrapping[];
  inList?: boolean;
  keepsLines?: boolean;
}

/** The Markdown of a page, a mail's body or a chapter. Nothing in it is loaded or run. */
export function markdownOfHtml(html: string, baseUrl?: string): string {
  return markdownOfTree(parseHtml(html), baseUrl);
}

/** The remote pictures, scripts, styles and frames of a page, and where its refresh leads. */
export function addressesInHtml(html: string, baseUrl?: string): string[] {
  return remoteAddresses(parseHtml(html), baseUrl);
}

export function markdownOfTree(root: MarkupElement, baseUrl: string | undefined): string {
  const out = new MarkdownWriter();
  new Conversion(new Styles(root), baseOf(root, baseUrl)).write(root, { out, look: {}, wrappings: [] });
  return out.finish();
}

class Conversion {
  /** The labels of the footnotes that have been referred to, by their ids. */
  readonly #footnotes = new Map<string, string>();

  constructor(
    private readonly styles: Styles,
    private readonly base: string | undefined,
  ) {}

  write(node: MarkupNode, outer: Place): void {
    if (typeof node === 'string') return writeText(node, outer);
    if (NOT_TEXT.test(node.name)) return;
    const place = { ...outer, look: this.styles.lookOf(node, outer.look) };
    if (this.#wroteFootnote(node, place)) return;
    const endBlock = (): void => {
      if (OWN_LINE.test(node.name) || (place.inList && /^(p|li|ul|ol)$/.test(node.name))) place.out.endLine();
      else if (BLOCK.test(node.name)) place.out.endParagraph();
    };
    endBlock();
    this.#element(node, place);
    endBlock();
  }

  #element(element: MarkupElement, place: Place): void {
    const { name, attributes } = element;
    const { out } = place;
    if (name === 'br') return out.lineBreak();
    if (name === 'hr') return out.block('---');
    if (name === 'table') return this.#table(element, place);
    if (/^(ul|ol|menu|dir)$/.test(name)) return this.#list(element, place);
    if (name === 'blockquote') return out.indented('> ', '> ', () => this.#content(element, place));
    if (/^h[1-6]$/.test(name))
      return out.indented(`${'#'.repeat(Number(name[1]))} `, '', () => this.#content(element, place));
    if (name === 'pre') return this.#preformatted(element, place);
    if (name === 'img') return this.#image(element, place);
    if (name === 'input') return writeField(element, place);
    if (/^i?frame$/.test(name)) return writeMarker('Frame', this.#address(attributes.get('src')) ?? '', place);
    const wrapping = name === 'a' ? this.#link(element) : WRAPPINGS.get(name);
    const isNew = wrapping && !place.wrappings.includes(wrapping);
    if (/^(button|label|text|rt)$/.test(name)) out.space();
    this.#content(element, isNew ? { ...place, wrappings: [...place.wrappings, wrapping] } : place);
  }

  #content({ children }: MarkupElement, place: Place): void {
    for (const child of children) this.write(child, place);
  }

  /**
   * Resolves a link's address for Markdown. Gives undefined for one that leads nowhere, such as `#` or `javascript:`.
   */
  #address(written = ''): string | undefined {
    const address = /^\s*(#|$)/.test(written) ? '' : resolved(written, this.base);
    if (/^($|data:|javascript:|blob:|about:)/i.test(address)) return undefined;
    return address.replace(/[\s()]/g, (sign) => ({ '(': '%28', ')': '%29' })[sign] ?? encodeURIComponent(sign));
  }

  #link(link: MarkupElement): Wrapping | undefined {
    const address = this.#address(link.attributes.get('href'));
    const text = textIn(link).trim();
    if (!address || [text, `${text}/`, `mailto:${text}`].includes(address)) return undefined;
    return { open: '[', close: `](${address})`, once: true };
  }

  #image({ attributes }: MarkupElement, place: Place): void {
    const alt = collapseSpace(attributes.get('alt') ?? '');
    const isTiny = ['width', 'height'].some((side) => parseInt(attributes.get(side) ?? '', 10) <= 2);
    // An empty alt is how a page calls a picture decoration.
    const isMute = !alt && (attributes.has('alt') || isTiny) && !place.wrappings.some(({ once }) => once);
    if (!isMute) writeMarker('Image', alt, { ...place, look: { ...place.look, tiny: false } });
  }

  /** Writes a reference to a footnote, or the label with which one begins. Gives true if that replaces the element. */
  #wroteFootnote(element: MarkupElement, place: Place): boolean {
    const { name, attributes } = element;
    const id = attributes.get('id') ?? attributes.get('name') ?? '';
    const own = this.#footnotes.get(id);
    if (own !== undefined) {
      this.#footnotes.delete(id);
      const label = `[^${own}]: `;
      if (name !== 'a') {
        place.out.indented(label, '', () => this.#content(element, place));
        return true;
      }
      place.out.markup(label.trim(), wrappingsAt(place));
      place.out.space();
      return FOOTNOTE_LABEL.exec(textIn(element).trim())?.[1] === own;
    }
    const link = name === 'sup' ? elementsIn(element)[0] : element;
    const href = link?.name === 'a' ? link.attributes.get('href') : undefined;
    if (!link || !href?.startsWith('#') || href === '#') return false;
    const isRaised = name === 'sup' || elementsIn(link)[0]?.name === 'sup';
    const isNote = isRaised || /^#_(ftn|edn)\d/.test(href) || link.attributes.get('role') === 'doc-noteref';
    const label = isNote && FOOTNOTE_LABEL.exec(textIn(element).trim())?.[1];
    if (!label) return false;
    this.#footnotes.set(href.slice(1), label);
    place.out.markup(`[^${label}]`, wrappingsAt(place));
    return true;
  }

  #list({ name, attributes, children }: MarkupElement, outer: Place): void {
    const place = { ...outer, inList: true };
    const step = attributes.has('reversed') ? -1 : 1;
    const count = children.filter((child) => typeof child !== 'string' && child.name === 'li').length;
    let number = numberOf(attributes.get('start')) ?? (step < 0 ? count : 1);
    for (const child of children) {
      if (typeof child === 'string' || child.name !== 'li') {
        const indent = typeof child !== 'string' && /^[uo]l$/.test(child.name) ? '  ' : undefined;
        if (indent) place.out.indented(indent, indent, () => this.write(child, place));
        else this.write(child, place);
        continue;
      }
      number = numberOf(child.attributes.get('value')) ?? number;
      const label = name === 'ol' ? `${numeral(number, attributes.get('type'))}. ` : '- ';
      place.out.indented(label, ' '.repeat(label.length), () => this.write(child, place));
      number += step;
    }
  }

  #preformatted(element: MarkupElement, place: Place): void {
    const isPlain = elementsIn(element).every((child) => child.name === 'code' && elementsIn(child).length === 0);
    if (!isPlain || wrappingsAt(place).length > 0) return this.#content(element, { ...place, keepsLines: true });
    const text = textIn(element).replace(/\r\n?/g, '\n').replace(/^\n/, '').trimEnd();
    const fence = '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2) + 1);
    if (text)
      place.out.block(`${fence}\n${text.replace(/^(?=\[(Page|Slide|Message) \d|\[Attachments\])/gm, '\\')}\n${fence}`);
  }

  #table(table: MarkupElement, place: Place): void {
    const { groups, others } = partsOf(table, place.look, this.styles);
    if (!holdsData(table, groups.flat())) return this.#content(table, place);
    const grid = gridOf(groups);
    if (!grid) {
      writeMarker('Table', 'its spans are too large to keep the columns', place);
      return this.#content(table, place);
    }
    for (const { node, outer } of others) this.write(node, { ...place, look: outer });
    const texts = new Map<Cell, string>();
    const textOf = (cell: Cell | undefined): string => {
      if (!cell) return '';
      const known = texts.get(cell);
      if (known !== undefined) return clip(known, LONGEST_REPEAT);
      const out = new MarkdownWriter();
      this.write(cell.node, { out, look: cell.outer, wrappings: place.wrappings.filter(({ once }) => !once) });
      const text = out.finish().replace(/\n+/g, '\n');
      texts.set(cell, text);
      return text;
    };
    const isBanner = (row: (Cell | undefined)[]): boolean => row[0] === row.at(-1);
    const rows = grid.map((row) => tableRow(row.map((cell, at) => (at > 0 && isBanner(row) ? '' : textOf(cell)))));
    rows.splice(1, 0, tableRule(grid[0]?.length ?? 0));
    place.out.block(rows.join('').trimEnd());
  }
}

function wrappingsAt({ look, wrappings }: Place): Wrapping[] {
  const isHidden = look.removed || look.invisible || look.tiny;
  return [...(isHidden ? [HIDDEN] : []), ...(look.struck ? [STRUCK] : []), ...wrappings];
}

function writeText(text: string, place: Place): void {
  // Mail pads its preview with characters that have no width.
  if (/^[\s\u00ad\u200b-\u200d\u2060]*$/.test(text.replaceAll('\u034f', '')) && !place.keepsLines)
    return /\s/.test(text) ? place.out.space() : undefined;
  for (const [index, line] of (place.keepsLines ? text.split('\n') : [text]).entries()) {
    if (index > 0) place.out.lineBreak();
    place.out.words(line, wrappingsAt(place));
  }
}

function writeMarker(kind: string, text: string, place: Place): void {
  place.out.markup(text ? `[${kind}: ${escapeInBrackets(text)}]` : `[${kind}]`, wrappingsAt(place));
}

function writeField({ attributes }: MarkupElement, place: Place): void {
  const type = attributes.get('type')?.toLowerCase() ?? '';
  const ticked = attributes.has('checked') ? 'checked' : 'unchecked';
  const value = /^(checkbox|radio)$/.test(type) ? ticked : collapseSpace(attributes.get('value') ?? '');
  if (value && !/^(hidden|password)$/.test(type)) writeMarker('Field', value, place);
}

function numberOf(text = ''): number | undefined {
  return /^-?\d{1,9}$/.test(text.trim()) ? Number(text) : undefined;
}

/** An item's letter or numeral as it is shown, since other text cites the item by it. */
function numeral(number: number, type = ''): string {
  const [tens, units] = [Math.floor(number / 10), number % 10];
  const roman = `${'x'.repeat(Math.min(Math.max(tens, 0), 3))}${['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'][units]}`;
  const isLetter = /^a$/i.test(type) && number >= 1 && number <= 26;
  const isRoman = /^i$/i.test(type) && number >= 1 && number < 40;
  const shown = isLetter ? String.fromCharCode(96 + number) : isRoman ? roman : String(number);
  return type === type.toUpperCase() ? shown.toUpperCase() : shown;
}
