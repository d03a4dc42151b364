// htmlparser2's own tree builder takes quadratic time on deep nesting, and nests the cells of `<td><b>1<td><b>2`, which
// moves them out of their columns. So only its tokenizer is used.
import { Tokenizer } from 'htmlparser2';
import type { MarkupElement } from '../../../common/markup.js';

/** Deeper elements stand side by side, as in a browser. This bounds every recursion over the tree. */
const DEEPEST = 256;
const VOID = /^(area|base|basefont|bgsound|br|col|embed|frame|hr|img|input|keygen|link|meta|param|source|track|wbr)$/;
/** Browsers ignore the end tags of these elements, and mail programs put text before and after them. */
const FRAMING = /^(html|head|body)$/;
const TABLE_PART = /^(table|caption|thead|tbody|tfoot|tr|td|th)$/;
const CELL = /^(td|th|caption)$/;

export const BLOCK =
  /^(address|article|aside|blockquote|center|details|dialog|dir|div|dl|fieldset|figcaption|figure|footer|form|h[1-6]|header|hgroup|hr|legend|main|menu|nav|ol|p|pre|section|summary|table|ul|li|dd|dt)$/;

/** A start tag that fits the first pattern ends the open elements that fit the second, as far up as the third. */
const IMPLIED_ENDS: [RegExp, RegExp, RegExp][] = [
  [/^t[dh]$/, CELL, /^(tr|table)$/],
  [/^tr$/, /^(tr|td|th|caption|colgroup)$/, /^table$/],
  [/^t(head|body|foot)$/, /^(thead|tbody|tfoot|tr|td|th|caption|colgroup)$/, /^table$/],
  [/^li$/, /^li$/, /^(ul|ol|menu|dir|td|th|blockquote)$/],
  [/^d[dt]$/, /^d[dt]$/, /^(dl|td|th)$/],
  [/^a$/, /^a$/, CELL],
  [/^opt(ion|group)$/, /^option$/, /^select$/],
  [/^h[1-6]$/, /^h[1-6]$/, /^/],
  [BLOCK, /^p$/, /^(td|th|caption|table|button|object|div|li|blockquote)$/],
];

class TreeBuilder {
  readonly root: MarkupElement = { name: '', attributes: new Map(), children: [] };
  readonly #open: MarkupElement[] = [];

  get isInForeignContent(): boolean {
    return this.#open.some(({ name }) => name === 'svg' || name === 'math');
  }

  text(text: string): void {
    const { children } = this.#open.at(-1) ?? this.root;
    const last = children.at(-1);
    if (typeof last === 'string') children[children.length - 1] = last + text;
    else children.push(text);
  }

  start(name: string, attributes: Map<string, string>, isSelfClosing = false): void {
    for (const [starts, ends, limit] of IMPLIED_ENDS) if (starts.test(name)) this.#endAll(ends, limit);
    const element = { name, attributes, children: [] };
    const isEmpty =
      VOID.test(name) ||
      FRAMING.test(name) ||
      (isSelfClosing && (/:|^(a|svg|math)$/.test(name) || this.isInForeignContent));
    if (!isEmpty && this.#open.length >= DEEPEST) this.#open.pop();
    (this.#open.at(-1) ?? this.root).children.push(element);
    if (!isEmpty) this.#open.push(element);
  }

  end(name: string): void {
    const isHeading = /^h[1-6]$/.test(name);
    for (let depth = this.#open.length - 1; depth >= 0; depth--) {
      const open = this.#open[depth]?.name ?? '';
      if (open === name || (isHeading && /^h[1-6]$/.test(open))) return void (this.#open.length = depth);
      if (open === 'table' || (CELL.test(open) && !TABLE_PART.test(name))) break;
    }
    if (name === 'br' || name === 'p') this.start('br', new Map());
  }

  #endAll(ends: RegExp, limit: RegExp): void {
    for (let depth = this.#open.length - 1; depth >= 0; depth--) {
      const name = this.#open[depth]?.name ?? '';
      if (ends.test(name)) this.#open.length = depth;
      else if (limit.test(name)) return;
    }
  }
}

/** The elements of a page or a fragment, under a root with no name. `html`, `head` and `body` are there, but empty. */
export function parseHtml(html: string, onComment?: (text: string) => void): MarkupElement {
  const tree = new TreeBuilder();
  const lowerCase = (start: number, end: number): string => html.slice(start, end).toLowerCase();
  const ignore = (): void => undefined;
  let [tag, attribute, value] = ['', '', ''];
  let attributes = new Map<string, string>();
  const tokenizer = new Tokenizer(
    {},
    {
      ontext: (start, end) => tree.text(html.slice(start, end)),
      ontextentity: (point) => tree.text(String.fromCodePoint(point)),
      onopentagname: (start, end) => void ([tag, attributes] = [lowerCase(start, end), new Map<string, string>()]),
      onattribname: (start, end) => void ([attribute, value] = [lowerCase(start, end), '']),
      onattribdata: (start, end) => void (value += html.slice(start, end)),
      onattribentity: (point) => void (value += String.fromCodePoint(point)),
      onattribend: () => attributes.set(attribute, attributes.get(attribute) ?? value),
      onopentagend: () => tree.start(tag, attributes),
      onselfclosingtag: () => tree.start(tag, attributes, true),
      onclosetag: (start, end) => tree.end(lowerCase(start, end)),
      isInForeignContext: () => tree.isInForeignContent,
      oncdata: ignore,
      oncomment: (start, end, dashes) => onComment?.(html.slice(start, end - dashes)),
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
  return tree.root;
}
