// Posts come from one template, so the blocks that do the same job in each are of one kind.
import { type Block, blocksIn, type Child, sizeOf } from '../blocks.js';

const kinds = new WeakMap<Block, string>();

/** The tag and first class of a block. One with no class is known by its place in its parent. */
export function kindOf(each: Block): string {
  let kind = kinds.get(each);
  if (kind === undefined) {
    const { tag, parent, attributes } = each;
    const name = (/\S+/.exec(attributes.class ?? '')?.[0] ?? /^\D+\d/.exec(attributes.id ?? '')?.[0])?.replace(
      /\d+/g,
      '',
    );
    const column = tag === 'td' && parent ? blocksIn(parent).indexOf(each) : '';
    kind = name ? `${tag}.${name}` : `${parent ? kindOf(parent).replace(/^.*>/, '') : ''}>${tag}${column}`;
    kinds.set(each, kind);
  }
  return kind;
}

export function groupedBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

export function sum<Item>(items: Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

/** The first of the items with the highest score. */
export function best<Item>(items: Item[], scoreOf: (item: Item) => number): Item | undefined {
  let top: { item: Item; score: number } | undefined;
  for (const item of items) {
    const score = scoreOf(item);
    if (!top || score > top.score) top = { item, score };
  }
  return top?.item;
}

/** The amount of text outside links. */
export function proseOf(child: Child): number {
  return typeof child === 'string' ? sizeOf(child) : child.size - child.linkSize;
}

export function isBlock(child: Child): child is Block {
  return typeof child !== 'string';
}

/** The blocks together with all their ancestors. */
export function withAncestors(blocks: Block[]): Set<Block> {
  const all = new Set<Block>();
  for (const start of blocks) {
    for (let each: Block | undefined = start; each && !all.has(each); each = each.parent) all.add(each);
  }
  return all;
}
