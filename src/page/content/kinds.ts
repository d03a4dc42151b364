// Tells the kinds of page apart, by what is left once menus and notices are gone. `thread/` finds threads first.
import { type Block, closest, descendants, isHeading, isLink } from './blocks.js';
import { type CardList, FEWEST_GOODS, hasPrice } from './cards.js';
import { sum } from './lists.js';
import { naming } from './names.js';
import type { Selection } from './selection.js';
import { proseOf, runsOn } from './tally.js';

export type PageKind = 'article' | 'thread' | 'cards' | 'product' | 'manual' | 'sections';

export interface Evidence {
  page: Selection;
  /** The page's `main`, or its body. */
  scope: Block;
  lists: CardList[];
  /** The title and all blocks after it. */
  fromTitle: Block[];
  /** What the page's metadata says it is. */
  declared: 'article' | 'product' | undefined;
}

export const TEXT_TAGS = /^(p|ul|ol|dl|pre|blockquote|table|figure|h[1-6])$/;
const namesPurchase = naming('add_to addtocart buy_now buybox buy_box purchase atc');

const LONG_LIST = 12;
/** How much text cards need, as a share of the page's own prose, to be what the page is for. */
const CARDS_TO_PROSE = { shop: 0.1, longList: 0.3, other: 0.8, underProduct: 1, underArticle: 3 };
const SHORTEST_ARTICLE = 200;
const OFFER_WITHIN_CHARS = 2500;

export function kindOf(evidence: Evidence): Exclude<PageKind, 'thread'> {
  const { page, scope, lists, declared } = evidence;
  const cards = lists.flatMap((list) => list.cards);
  const prose = page.left(scope).prose - sum(cards, (card) => page.left(card).prose);
  const isProduct = declared ? declared === 'product' : opensWithOffer(evidence);
  if (sum(cards, (card) => page.left(card).size) > Math.max(prose, 1) * shareForCards(evidence, isProduct))
    return 'cards';
  if (isProduct) return 'product';

  const { size, linkSize } = page.left(scope);
  const blocks = page.within(scope);
  if (linkSize > size * 0.6 && blocks.filter(isLink).length >= LONG_LIST) return 'cards';
  if (declared !== 'article' && isManual(blocks)) return 'manual';
  const flow = declared === 'article' ? prose : blocks.reduce((most, each) => Math.max(most, flowIn(each, page)), 0);
  return flow >= SHORTEST_ARTICLE && flow > prose * 0.6 && flow > size * 0.3 ? 'article' : 'sections';
}

function shareForCards({ lists, declared }: Evidence, isProduct: boolean): number {
  const isLong = lists.some(({ cards }) => cards.length >= LONG_LIST);
  if (isProduct) return isLong ? CARDS_TO_PROSE.underProduct : Infinity;
  if (declared === 'article') return CARDS_TO_PROSE.underArticle;
  if (sum(lists, ({ sort, cards }) => (sort === 'goods' ? cards.length : 0)) >= FEWEST_GOODS)
    return CARDS_TO_PROSE.shop;
  return isLong ? CARDS_TO_PROSE.longList : CARDS_TO_PROSE.other;
}

/** The amount of prose in a block's own paragraphs, as in an article, without that of the boxes inside it. */
function flowIn(outer: Block, page: Selection): number {
  const boxes = page.partsOf(outer).filter((each) => !TEXT_TAGS.test(each.tag));
  return page.left(outer).prose - sum(boxes, (each) => page.left(each).prose);
}

/** A price and a way to buy stand close under the title. */
function opensWithOffer({ fromTitle, lists }: Evidence): boolean {
  const cards = new Set(lists.flatMap((list) => (list.sort === 'goods' ? list.cards : [])));
  const opening: Block[] = [];
  let length = 0;
  for (const each of fromTitle) {
    length += sum(each.children, (child) => (typeof child === 'string' ? child.trim().length : 0));
    if (length > OFFER_WITHIN_CHARS || cards.has(each)) break;
    opening.push(each);
  }
  const isPriceTag = (each: Block): boolean =>
    each.size < 25 && hasPrice(each) && proseOf(closest(each, (outer) => !runsOn(outer)) ?? each) === 0;
  return opening.some(namesPurchase) && opening.some(isPriceTag);
}

/** Manuals are full of code, or give each heading a link to itself. */
function isManual(blocks: Block[]): boolean {
  const count = (test: (each: Block) => boolean): number => blocks.filter(test).length;
  const isAnchored = (each: Block): boolean =>
    isHeading(each) && descendants(each).some(({ attributes }) => attributes.href?.startsWith('#'));
  return count(({ tag }) => tag === 'pre') * 3 + count(({ tag }) => tag === 'code') + count(isAnchored) * 2 >= 8;
}
