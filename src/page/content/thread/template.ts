// What the posts of a thread have in common: where their text is, and which words the program repeats in each.
import { type Block, contains, nameOf, textOf } from '../blocks.js';
import { isClutter } from './clutter.js';
import { best, groupedBy, kindOf, proseOf, sum, withAncestors } from './kinds.js';
import { blocksOf, type Post } from './posts.js';
import { isQuotation } from './quotations.js';
import type { Sign } from './signs.js';

const TEXT_TAGS = /^(p|pre|ul|ol|li|dl|h\d|a|b|i|em|strong|code|img|br)$/;
const LONGEST_LABEL = 80;

export class Template {
  readonly #repeated = new Set<string>();
  /** The blocks that hold a sign which most posts have. */
  readonly #heads: Set<Block>;
  readonly #textKinds: string[];
  readonly usualSigns: Sign[][];

  constructor(posts: Post[]) {
    const isUsual = (count: number): boolean => count >= Math.max(2, posts.length * 0.5) || posts.length === 1;
    const firstOfEachPath = posts.flatMap(({ signs }) =>
      groupedBy(signs, ({ path }) => path).flatMap((same) => same.slice(0, 1)),
    );
    this.usualSigns = groupedBy(firstOfEachPath, ({ path }) => path).filter(({ length }) => isUsual(length));
    this.#heads = withAncestors(this.usualSigns.flat().map(({ block }) => block));

    const blocks = posts.map((post) => blocksOf(post, (each) => !isQuotation(each)));
    const labels = blocks.flatMap((own) => [
      ...new Set(own.filter(({ size }) => size > 0 && size < LONGEST_LABEL).map(labelOf)),
    ]);
    for (const same of groupedBy(labels, (label) => label)) {
      if (same.length >= Math.max(2, posts.length * 0.4)) this.#repeated.add(same[0] ?? '');
    }

    const kinds = groupedBy(
      posts.flatMap((post) => this.#largestOfEachKind(post)),
      kindOf,
    ).filter(({ length }) => isUsual(length));
    const amountOf = (same: Block[]): number =>
      sum(same, (each) => (this.repeats(each) ? 0 : Math.sqrt(proseOf(each) + each.linkSize / 4))) *
      (isNamedText(same[0]) ? 1.3 : 1);
    let text = best(kinds, amountOf);
    this.#textKinds = [];
    // The text is often wrapped together with a signature and buttons.
    while (text?.[0]) {
      const outer: Block[] = text;
      this.#textKinds.unshift(kindOf(text[0]));
      const isInner = (same: Block[]): boolean =>
        same !== outer &&
        same.length >= outer.length &&
        !kindOf(same[0] as Block).includes('>') &&
        outer.some((each) => contains(each, same[0] as Block)) &&
        !this.#textKinds.includes(kindOf(same[0] as Block)) &&
        amountOf(same) > 0.7 * amountOf(outer);
      text = best(kinds.filter(isInner), amountOf);
    }
  }

  /** The block with the poster's words, where the template has one. */
  textOf(post: Post): Block | undefined {
    const blocks = blocksOf(post, (each) => !isQuotation(each));
    for (const kind of this.#textKinds) {
      const found = best(
        blocks.filter((each) => kindOf(each) === kind && !this.#heads.has(each)),
        ({ size }) => size,
      );
      if (found) return found;
    }
    return undefined;
  }

  /** Whether the same words stand in the same place in many posts, apart from their numbers. */
  repeats(each: Block): boolean {
    return each.size < LONGEST_LABEL && this.#repeated.has(labelOf(each));
  }

  #largestOfEachKind(post: Post): Block[] {
    const enters = (each: Block): boolean => !isQuotation(each) && (this.#heads.has(each) || !isClutter(each));
    const able = blocksOf(post, enters).filter(
      (each) => enters(each) && !this.#heads.has(each) && (!TEXT_TAGS.test(each.tag) || isNamedText(each)),
    );
    return groupedBy(able, kindOf).flatMap((same) => best(same, ({ size }) => size) ?? []);
  }
}

function labelOf(each: Block): string {
  return `${kindOf(each)} ${textOf(each).replace(/\d[\d.,]*/g, '0')}`;
}

export function isNamedText(each: Block | undefined): boolean {
  return each !== undefined && / (\w*(body|text|content|message|msg)|prose|md|markdown|copy) /.test(nameOf(each));
}
