// The main-content reader works on a tree of plain objects. That is much quicker than the DOM behind the sandbox's
// wrappers, and its rules can be tested without a browser.
import { collapseSpace } from '../../common/text.js';

export type Child = Block | string;

/** An element as it is shown, with the measures of all that it holds. */
export interface Block {
  tag: string;
  attributes: Record<string, string | undefined>;
  children: Child[];
  parent: Block | undefined;
  /** The block is inline, so it continues a line of text. */
  inline: boolean;
  /** The block floats above the page, as toasts, banners and dialogs do. */
  floats: boolean;
  /** The amount of its text, as `sizeOf` counts it. */
  size: number;
  /** The part of `size` that is inside links. */
  linkSize: number;
}

// The next two attributes are ours. Their names contain a space, so no page can set them.
/** The number or bullet of a list item. */
export const LIST_LABEL = 'list label';
/** A table whose rows and columns mean something, unlike one that only lays out a page. */
export const DATA_TABLE = 'data table';

type Traits = Partial<Pick<Block, 'attributes' | 'inline' | 'floats'>>;

const REMARKS = /⟦(?:image|icon)[^⟧]*⟧|⟦[\w ]+[:⟧]/g;
const DENSE_SCRIPTS = /[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]/g;

/** Letters and digits, without our marks. A Chinese, Japanese or Korean character says as much as three letters. */
export function sizeOf(text: string): number {
  const letters = text.replace(REMARKS, '').replace(/[^\p{L}\p{M}\p{N}]+/gu, '');
  return letters.length + 2 * (letters.match(DENSE_SCRIPTS)?.length ?? 0);
}

/** The amount of text outside links. */
export function unlinkedSizeOf(child: Child): number {
  return typeof child === 'string' ? sizeOf(child) : child.size - child.linkSize;
}

/** Makes a block, which becomes the parent of its children. */
export function block(tag: string, children: Child[], traits: Traits = {}): Block {
  const { attributes = {}, inline = false, floats = false } = traits;
  const made: Block = { tag, attributes, children, parent: undefined, inline, floats, size: 0, linkSize: 0 };
  for (const child of children) {
    if (typeof child === 'string') {
      made.size += sizeOf(child);
    } else {
      child.parent = made;
      made.size += child.size;
      made.linkSize += child.linkSize;
    }
  }
  if (isLink(made)) made.linkSize = made.size;
  return made;
}

export function lineBreak(): Block {
  return block('br', [], { inline: true });
}

export function isLink({ tag, attributes }: Block): boolean {
  return tag === 'a' && attributes.href !== undefined;
}

export function isHeading({ tag, attributes }: Block): boolean {
  return /^h[1-6]$/.test(tag) || attributes.role === 'heading';
}

export function blocksIn({ children }: Block): Block[] {
  return children.filter((child) => typeof child !== 'string');
}

/** A block and all below it, in reading order. Nothing is listed below a block for which `enters` is false. */
export function descendants(root: Block, enters: (each: Block) => boolean = () => true): Block[] {
  const found: Block[] = [];
  const visit = (each: Block): void => {
    found.push(each);
    if (enters(each)) for (const child of each.children) if (typeof child !== 'string') visit(child);
  };
  visit(root);
  return found;
}

/** The nearest of a block and its ancestors that passes the test. */
export function closest(start: Block | undefined, test: (each: Block) => boolean): Block | undefined {
  let each = start;
  while (each && !test(each)) each = each.parent;
  return each;
}

export function contains(outer: Block, inner: Block): boolean {
  return closest(inner, (each) => each === outer) !== undefined;
}

/** The blocks together with all their ancestors. */
export function withAncestors(blocks: (Block | undefined)[]): Set<Block> {
  const all = new Set<Block>();
  for (const start of blocks) for (let each = start; each && !all.has(each); each = each.parent) all.add(each);
  return all;
}

/** The text on one line. */
export function textOf(root: Block): string {
  const raw = (child: Child): string => {
    if (typeof child === 'string') return child;
    const text = child.children.map(raw).join('');
    return child.inline && child.tag !== 'br' ? text : ` ${text} `;
  };
  return collapseSpace(raw(root));
}

/** A copy that lacks the blocks that fail the test. */
export function pruned(root: Block, keeps: (each: Block) => boolean): Block {
  const children = root.children.flatMap((child): Child[] => {
    if (typeof child === 'string') return [child];
    return keeps(child) ? [pruned(child, keeps)] : [];
  });
  return block(root.tag, children, root);
}

/** Memoises a function of a block. */
export function remembered<Value>(measure: (each: Block) => Value): (each: Block) => Value {
  const known = new WeakMap<Block, Value>();
  return (each) => {
    if (!known.has(each)) known.set(each, measure(each));
    return known.get(each) as Value;
  };
}

/** The words by which the page's author named a block, such as ` post body ` for `class="postBody"`. */
export const nameOf: (named: Block) => string = remembered(({ tag, attributes }) => {
  const { class: classes = '', id = '', itemprop = '', 'data-testid': testId = '' } = attributes;
  const written = `${tag.includes('-') ? tag : ''} ${classes} ${id} ${itemprop} ${testId}`;
  const words = written.replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[^a-z]+/gi, ' ');
  return ` ${words.toLowerCase().trim()} `;
});
