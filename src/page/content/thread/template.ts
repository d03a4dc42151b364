// What the posts of a thread have in common: where their text is, and which words the program repeats in each.
import { type Block, blocksIn, closest, isLink, remembered, textOf, withAncestors } from '../blocks.js';
import { best, groupedBy, sum } from '../lists.js';
import { hasOwnKind, isClutter, kindOf, lineOf, named, ownUnlinkedSizeOf } from './measures.js';
import { blocksOf, type Post } from './posts.js';
import { isQuotation } from './quotations.js';
import { isNamedAuthor, leadsToProfile, type Sign } from './signs.js';

type Alike = [Block, ...Block[]];

const TEXT_TAGS = /^(p|pre|ul|ol|li|dl|h\d|a|b|i|em|strong|code|img|br)$/;
const LONGEST_LABEL = 80;

export const isNamedText = named('\\w*(body|text|content|message|msg)|prose|md|markdown|copy');

const isOwnText = (each: Block): boolean => !isQuotation(each);

export class Template {
  /** For each short text, the share of the posts that have it in one place. */
  readonly #labels: Map<string, number>;
  readonly #usualPaths: Set<string>;
  /** The blocks that hold an author, or a sign which nearly all posts have. */
  readonly #heads: Set<Block>;
  /** The kinds of block that hold the poster's words, the innermost first. */
  readonly #wordKinds: string[] = [];

  constructor(posts: Post[]) {
    const enough = (share: number): number => Math.max(Math.min(2, posts.length), posts.length * share);
    const signs = posts.flatMap((post) => groupedBy(post.signs, ({ path }) => path).map(([first]) => first));
    const usual = groupedBy(signs, ({ path }) => path).filter(({ length }) => length >= enough(0.7));
    this.#usualPaths = new Set(usual.map(([{ path }]) => path));
    this.#heads = withAncestors([...usual.flat(), ...signs.filter(isSurelyAuthor)].map(({ block }) => block));

    const short = posts.map((post) => blocksOf(post, isOwnText).filter(({ size }) => size > 0 && size < LONGEST_LABEL));
    const labels = groupedBy(
      short.flatMap((blocks) => [...new Set(blocks.map(labelOf))]),
      (label) => label,
    );
    this.#labels = new Map(
      labels.filter(({ length }) => length > 1).map((same) => [same[0], same.length / posts.length]),
    );

    const enters = (each: Block): boolean => isOwnText(each) && (this.#heads.has(each) || !isClutter(each));
    const unsigned = posts.map((post) =>
      blocksOf(post, enters).filter((each) => enters(each) && !this.#heads.has(each)),
    );
    const kinds = groupedBy(unsigned.flatMap(largestOfEachKind), kindOf).filter(({ length }) => length >= enough(0.5));
    const amounts = new Map(
      kinds.map((same) => [same, sum(same, (each) => this.#amountIn(each)) * (isNamedText(same[0]) ? 1.3 : 1)]),
    );
    const amountOf = (same: Alike): number => amounts.get(same) ?? 0;
    let words = best(kinds, amountOf);
    const longestLines = sum(unsigned, (blocks) =>
      Math.sqrt(
        blocks.reduce((size, each) => (this.repeats(each) ? size : Math.max(size, ownUnlinkedSizeOf(each))), 0),
      ),
    );
    if (words && amountOf(words) < longestLines * 0.7) return;
    // The words are often wrapped together with a signature and buttons.
    while (words) {
      const outer: Alike = words;
      this.#wordKinds.unshift(kindOf(outer[0]));
      const wrappers = new Set(outer);
      const isInner = (same: Alike): boolean =>
        same.length >= outer.length &&
        amountOf(same) > 0.7 * amountOf(outer) &&
        hasOwnKind(same[0]) &&
        !this.#wordKinds.includes(kindOf(same[0])) &&
        closest(same[0], (each) => wrappers.has(each)) !== undefined;
      words = best(kinds.filter(isInner), amountOf);
    }
  }

  /** The block with the poster's words, where the template has one. */
  wordsOf(post: Post): Block | undefined {
    const blocks = blocksOf(post, isOwnText).filter((each) => !this.#heads.has(each));
    for (const kind of this.#wordKinds) {
      const found = best(
        blocks.filter((each) => kindOf(each) === kind),
        unclutteredSizeOf,
      );
      if (found) return found;
    }
    return undefined;
  }

  /** Whether nearly all posts have a sign in this one's place. */
  isUsual({ path }: Sign): boolean {
    return this.#usualPaths.has(path);
  }

  /** Whether the same words stand in the same place in many posts, apart from their numbers. */
  repeats(each: Block, share = 0.4): boolean {
    return each.size > 0 && each.size < LONGEST_LABEL && (this.#labels.get(labelOf(each)) ?? 0) >= share;
  }

  /** The square root keeps one long post from outweighing all the others. */
  #amountIn(each: Block): number {
    return this.repeats(each) ? 0 : Math.sqrt(unclutteredSizeOf(each));
  }
}

function isSurelyAuthor({ role, block, text }: Sign): boolean {
  return (
    role === 'name' &&
    leadsToProfile(block) &&
    isNamedAuthor(block) &&
    !text.startsWith('@') &&
    lineOf(block).size === block.size
  );
}

function largestOfEachKind(blocks: Block[]): Block[] {
  const able = blocks.filter((each) => !TEXT_TAGS.test(each.tag) || isNamedText(each));
  return groupedBy(able, kindOf).flatMap((same) => best(same, unclutteredSizeOf) ?? []);
}

/** The amount of text without signatures and buttons. Links count for little. */
const unclutteredSizeOf: (each: Block) => number = remembered((each) => {
  if (isLink(each)) return each.size / 4;
  const inner = blocksIn(each);
  return each.size + sum(inner, (child) => (isClutter(child) ? 0 : unclutteredSizeOf(child)) - child.size);
});

const labelOf = remembered((each) => `${kindOf(each)} ${textOf(each).replace(/\d[\d.,]*/g, '0')}`);
