import { type Block, closest, descendants, isHeading, textOf, withAncestors } from './blocks.js';
import type { CardList } from './cards.js';
import { TEXT_TAGS } from './kinds.js';
import { sum } from './lists.js';
import { naming } from './names.js';
import type { Rules } from './rules.js';
import type { Selection } from './selection.js';
import { runsOn, tallyOf } from './tally.js';

/** A card with more prose than this is content and not a teaser, as in a review of ten products. */
const LONGEST_TEASER = 200;
const REPEAT = { smallest: 40, longestFeature: 120, largest: 3000 };
const REMNANT = { largest: 150, share: 0.3 };
const namesCopy = naming('mobile desktop tablet sticky clone cloned duplicate');

/** The steps that depend on the kind of page. */
export class Trimming {
  readonly #page: Selection;
  readonly #rules: Rules;
  readonly #lists: CardList[];
  readonly #cards: Set<Block>;
  readonly #holdsTitle: (each: Block) => boolean;

  constructor(page: Selection, rules: Rules, lists: CardList[], holdsTitle: (each: Block) => boolean) {
    this.#page = page;
    this.#rules = rules;
    this.#lists = lists;
    this.#cards = new Set(lists.flatMap(({ cards }) => cards));
    this.#holdsTitle = holdsTitle;
  }

  /** Drops the lists that advertise other pages of the site. A list of other sites stays, since it is content. */
  dropTeasers(scope: Block): void {
    if (this.#rules.teasers === 'none') return;
    const proseOf = (each: Block): number => this.#page.left(each).prose;
    const teasers = this.#lists.filter(
      ({ sort, cards }) =>
        sort !== 'directory' && !cards.some(this.#holdsTitle) && sum(cards, proseOf) <= cards.length * LONGEST_TEASER,
    );
    const isAfterText = this.#rules.teasers === 'trailing' ? this.#afterText(scope) : (): boolean => true;
    for (const card of teasers.filter(({ cards }) => cards.every(isAfterText)).flatMap(({ cards }) => cards))
      this.#page.drop(card);
  }

  dropBeside(scope: Block): void {
    const { beside } = this.#rules;
    if (!beside) return;
    const most = this.#page.left(scope).prose * beside.mostOfProse;
    this.#page.dropWhere(
      scope,
      (each) => beside.test(each) && this.#isLoose(each) && this.#page.left(each).prose < most,
    );
  }

  /** Drops the boxes of links beside a text. A list among its paragraphs is a part of it. */
  dropLinkBoxes(root: Block): void {
    if (this.#rules.teasers !== 'all') return;
    const page = this.#page;
    const directories = withAncestors(this.#lists.flatMap(({ sort, parent }) => (sort === 'directory' ? parent : [])));
    const isInText = ({ parent }: Block): boolean =>
      !!parent && page.partsOf(parent).some((each) => each.tag === 'p' && page.left(each).prose > 0);
    page.dropWhere(root, (each) => {
      const { size, linkSize, prose } = page.left(each);
      if (prose > 0 || linkSize < size * 0.7 || tallyOf(each).links < 3 || directories.has(each)) return false;
      return !closest(each, ({ tag }) => /^(li|p|dl|blockquote)$/.test(tag)) && this.#isLoose(each) && !isInText(each);
    });
  }

  /** The innermost box that has nearly all of the page's worth. */
  narrowest(scope: Block, countsCards: boolean): Block {
    const page = this.#page;
    const { worth, share } = this.#rules;
    const worths = new Map<Block, number>();
    const ofText = (each: Block): number => {
      const { prose, size, linkSize } = page.left(each);
      return prose + worth.label * (size - linkSize - prose) + worth.link * linkSize;
    };
    const weigh = (each: Block): number => {
      const isEntry = countsCards && this.#cards.has(each);
      const amount = isEntry
        ? page.left(each).size
        : ofText(each) + sum(page.partsOf(each), (part) => weigh(part) - ofText(part));
      worths.set(each, amount);
      return amount;
    };
    const total = weigh(scope);
    const innermost = (outer: Block): Block => {
      const lesser = this.#holdsTitle(outer) ? share.besideTitle : share.noTitle;
      const inner = page.partsOf(outer).find((part) => {
        if (this.#cards.has(part) || runsOn(part) || TEXT_TAGS.test(part.tag)) return false;
        return (worths.get(part) ?? 0) > total * (this.#holdsTitle(part) ? share.withTitle : lesser);
      });
      return inner ? innermost(inner) : outer;
    };
    return innermost(scope);
  }

  /** Drops the boxes that repeat an earlier one, and gives the size of the text that was dropped. */
  dropRepeats(root: Block): number {
    const before = this.#page.left(root).size;
    const seen = new Set<string>();
    this.#page.dropWhere(root, (each) => {
      if (each.size < REPEAT.smallest || each.size > REPEAT.largest || each.size === each.parent?.size) return false;
      const key = `${textOf(each)} ${addressesIn(each)}`;
      if (seen.has(key)) return this.#mayBeCopy(each);
      seen.add(key);
      return false;
    });
    return before - this.#page.left(root).size;
  }

  /** Drops a box of which only a heading or a label is left, such as "You may also like". */
  dropRemnants(root: Block): void {
    this.#page.dropWhere(root, (each) => {
      const { size, prose } = this.#page.left(each);
      return prose === 0 && size < Math.min(each.size * REMNANT.share, REMNANT.largest) && this.#isLoose(each);
    });
  }

  /** A test of whether nine tenths of the page's own prose come before a block. */
  #afterText(scope: Block): (each: Block) => boolean {
    const page = this.#page;
    const proseBefore = new Map<Block, number>();
    let prose = 0;
    const visit = (outer: Block): void => {
      proseBefore.set(outer, prose);
      if (this.#cards.has(outer)) return;
      const parts = page.partsOf(outer);
      prose += page.left(outer).prose - sum(parts, (part) => page.left(part).prose);
      parts.forEach(visit);
    };
    visit(scope);
    return (each) => prose > 0 && (proseBefore.get(each) ?? prose) >= prose * 0.9;
  }

  #mayBeCopy(each: Block): boolean {
    if (closest(each.parent, (outer) => this.#cards.has(outer))) return false;
    if (closest(each, (outer) => outer.size < 4 * each.size && namesCopy(outer))) return true;
    return (
      this.#rules.dropsRepeats && (this.#cards.has(each) || each.size > REPEAT.longestFeature || hasOwnHeading(each))
    );
  }

  #isLoose(each: Block): boolean {
    return !isHeading(each) && !this.#holdsTitle(each) && !closest(each, (outer) => this.#cards.has(outer));
  }
}

/**
 * Two plans of a price list may share their features, so a repeated box is a copy only if it has its own heading or
 * picture.
 */
function hasOwnHeading(each: Block): boolean {
  return (
    !TEXT_TAGS.test(each.tag) &&
    tallyOf(each).passages > 1 &&
    (tallyOf(each).pictures > 0 || descendants(each).some(isHeading))
  );
}

function addressesIn(each: Block): string {
  return descendants(each)
    .flatMap(({ attributes }) => attributes.href ?? [])
    .join(' ');
}
