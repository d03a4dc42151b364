// Finds what stands around the content. A wrapper of the content may have any tag or name, such as `form` or
// `content-sidebar-wrap`, so a block that looks like clutter is spared when the page's substance is inside it.
import {
  type Block,
  blocksIn,
  closest,
  contains,
  DATA_TABLE,
  isLink,
  unlinkedSizeOf,
  withAncestors,
} from './blocks.js';
import { type CardList, FEWEST_GOODS } from './cards.js';
import { type Clutter, clutterOf, isMain } from './clutter.js';
import { best, groupedBy, sum } from './lists.js';
import { templateKey } from './names.js';
import { proseOf } from './tally.js';
import { titleAmong } from './title.js';

/** The weight of text in each sort of clutter, when it is compared with the text of the rest of the page. */
const CLAIMS: Record<Clutter, number> = {
  extra: 1,
  menu: 1,
  control: 0.3,
  landmark: 0.3,
  aside: 0.3,
  notice: 0,
  dialog: 0,
  comments: 0,
};
/** Where a page has little else, comments are what it is for, as in a guestbook. */
const CLAIMS_WITH_LITTLE_ELSE = { ...CLAIMS, comments: 1, notice: 0.05, dialog: 0.05 };
const LITTLE_ELSE = 400;
const LEAST_CLAIM = 50;
const SHORTEST_TITLED_TEXT = 300;
const LEAST_SAID_BY_CARD = 25;
const MOST_WRAPPERS = 4;

export interface Surroundings {
  clutter: Map<Block, Clutter>;
  title: Block | undefined;
  /** The blocks that have words, in reading order. */
  blocks: Block[];
}

export function surroundingsOf(body: Block, lists: CardList[], documentTitle: string): Surroundings {
  const cards = new Set(lists.flatMap((list) => list.cards));
  const clutter = new Map<Block, Clutter>();
  const blocks: Block[] = [];
  const visit = (outer: Block, isInCard: boolean): void => {
    for (const each of blocksIn(outer)) {
      if (each.size === 0) continue;
      blocks.push(each);
      const sort = clutterOf(each, isInCard);
      if (sort) clutter.set(each, sort);
      visit(each, isInCard || cards.has(each));
    }
  };
  visit(body, false);
  const title = titleAmong(blocks, documentTitle, clutter);

  // A directory of sites or a long list of goods is never a menu, even if its wrapper is named for its filters or
  // pager.
  const isStock = ({ sort, cards }: CardList): boolean =>
    sort === 'directory' || (sort === 'goods' && cards.length >= FEWEST_GOODS);
  for (const wrapper of withAncestors(lists.filter(isStock).map(({ parent }) => parent)))
    if (clutter.get(wrapper) === 'menu') clutter.delete(wrapper);
  const substance = new Substance(clutter, lists);
  for (const main of blocks.filter(isMain))
    if (proseOf(main) > proseOf(body) * 0.2 || (title && contains(main, title))) substance.spare(main);
  const holdsText = (each: Block): boolean =>
    proseOf(each) > Math.max(SHORTEST_TITLED_TEXT, proseOf(body) * 0.1) ||
    unlinkedSizeOf(each) > unlinkedSizeOf(body) * 0.4;
  substance.spare(closest(title, holdsText));
  // A header that has sentences under the title is the opening of the content.
  const header = closest(title, ({ tag }) => tag === 'header');
  if (header && substance.of(header) > 0) substance.spare(header);
  for (let round = 0; round < MOST_WRAPPERS; round++) {
    const rivals = rivalsOf(body, clutter, substance);
    if (!rivals) break;
    for (const rival of rivals) substance.spare(rival);
  }
  return { clutter, title, blocks };
}

/** Finds clutter blocks of one template that outweigh the rest of the page, and so are content after all. */
function rivalsOf(body: Block, clutter: Map<Block, Clutter>, substance: Substance): Block[] | undefined {
  const kept = substance.of(body);
  const claimOf = (each: Block): number => {
    const claim = substance.of(each);
    if (claim === 0) return 0;
    let least = Infinity;
    for (let outer: Block | undefined = each; outer; outer = outer.parent) {
      const sort = clutter.get(outer);
      if (sort) least = Math.min(least, (kept < LITTLE_ELSE ? CLAIMS_WITH_LITTLE_ELSE : CLAIMS)[sort]);
    }
    return claim * least;
  };
  const templates = groupedBy([...clutter.keys()], (each) => `${clutter.get(each)} ${templateKey(each)}`);
  const strongest = best(templates, (alike) => sum(alike, claimOf));
  return strongest && sum(strongest, claimOf) > Math.max(kept, LEAST_CLAIM) ? strongest : undefined;
}

/** How much a block has to say, without the clutter inside it. */
class Substance {
  readonly #clutter: Map<Block, Clutter>;
  readonly #entries: Set<Block>;
  readonly #known = new Map<Block, number>();

  constructor(clutter: Map<Block, Clutter>, lists: CardList[]) {
    this.#clutter = clutter;
    // The tiles of a menu are cards too, but say nothing beside their links.
    const informs = ({ cards, sort }: CardList): boolean =>
      sort !== 'teasers' || sum(cards, unlinkedSizeOf) > cards.length * LEAST_SAID_BY_CARD;
    this.#entries = new Set(lists.filter(informs).flatMap(({ cards }) => cards));
  }

  of(each: Block): number {
    let amount = this.#known.get(each);
    if (amount === undefined) this.#known.set(each, (amount = this.#count(each)));
    return amount;
  }

  /** Removes a block and its ancestors from the clutter. */
  spare(start: Block | undefined): void {
    for (let each = start; each; each = each.parent) {
      this.#clutter.delete(each);
      this.#known.delete(each);
    }
  }

  #count(outer: Block): number {
    if (this.#entries.has(outer)) return outer.size;
    if (isLink(outer) || DATA_TABLE in outer.attributes) return proseOf(outer);
    return (
      proseOf(outer) + sum(blocksIn(outer), (each) => (this.#clutter.has(each) ? 0 : this.of(each)) - proseOf(each))
    );
  }
}
