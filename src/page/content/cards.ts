// Cards are the repeated entries of a list: goods, search results, teasers of other pages, the sites of a directory.
import { type Block, blocksIn, closest, DATA_TABLE, descendants, isHeading, isLink, textOf } from './blocks.js';
import { groupedBy } from './lists.js';
import { templateKey } from './names.js';
import { proseOf, runsOn, tallyOf } from './tally.js';

const CARD = { smallest: 8, largest: 800, mostLinks: 30, largestPriced: 400, shortestTitle: 15 };
const DIRECTORY = { fewestHosts: 5, smallestEntry: 12 };
const PRICE =
  /\p{Sc}\s?\d|\d\s?\p{Sc}|\d\s?(?:USD|EUR|GBP|BTC|XMR|CHF|kr|zł|лв|руб)|(?:USD|EUR|GBP|BTC|XMR|CHF|лв|Rs\.?)\s?\d/u;

/** A list with fewer products than this is a row of suggestions, and not a shop's listing. */
export const FEWEST_GOODS = 8;

export interface CardList {
  parent: Block;
  cards: Block[];
  sort: 'goods' | 'directory' | 'teasers';
}

export function hasPrice(each: Block): boolean {
  return PRICE.test(textOf(each));
}

/** The outermost lists of cards below a block. */
export function cardListsIn(parent: Block): CardList[] {
  const parts = blocksIn(parent).filter(({ size }) => size > 0);
  const lists: CardList[] = [];
  for (const alike of groupedBy(parts, templateKey)) {
    const fewest = alike.length === parts.length ? Math.max(2, Math.min(3, parts.length)) : 3;
    if (alike.length < fewest) continue;
    const cards = alike.filter(isCard);
    if (isDirectory(alike)) lists.push({ parent, cards: alike, sort: 'directory' });
    else if (cards.length >= fewest)
      lists.push({ parent, cards, sort: cards.filter(hasPrice).length > cards.length / 2 ? 'goods' : 'teasers' });
  }
  const listed = new Set(lists.flatMap(({ cards }) => cards));
  return [...lists, ...parts.filter((part) => !listed.has(part)).flatMap(cardListsIn)];
}

/** A menu stays on its own site, while each entry of a directory leads to another. */
function isDirectory(entries: Block[]): boolean {
  if (entries.length < DIRECTORY.fewestHosts || entries.some(({ size }) => size > CARD.largest)) return false;
  const linked = entries
    .filter((entry) => entry.size >= DIRECTORY.smallestEntry)
    .flatMap((entry) => leadingLink(entry) ?? []);
  const hosts = new Set(linked.map(({ attributes }) => /^https?:\/\/([^/]+)/.exec(attributes.href ?? '')?.[1]));
  const isInSentence =
    entries.some(runsOn) && entries[0]?.parent && entries[0].parent.linkSize < entries[0].parent.size / 4;
  return !isInSentence && hosts.size >= Math.max(DIRECTORY.fewestHosts, entries.length * 0.6);
}

function isCard(entry: Block): boolean {
  const { size, linkSize, tag } = entry;
  const { links, passages, pictures } = tallyOf(entry);
  if (size < CARD.smallest || size > CARD.largest || links === 0 || links > CARD.mostLinks) return false;
  if (tag === 'p' || isRowOfData(entry) || (runsOn(entry) && !isLink(entry)) || (passages < 2 && pictures === 0))
    return false;
  const isTitle = (part: Block): boolean => {
    if (isHeading(part)) return part.size > 0 && (part.linkSize >= part.size * 0.9 || !!closest(part, isLink));
    if (!isLink(part)) return false;
    return tallyOf(part).pictures > 0 ? links > 1 || linkSize > size / 2 : tallyOf(part).passages > 1;
  };
  if (descendants(entry).some(isTitle)) return true;
  if (size < CARD.largestPriced && pictures > 0 && hasPrice(entry)) return true;
  const lead = passages > 1 && linkSize < size * 0.8 ? leadingLink(entry) : undefined;
  const line = closest(lead, (each) => !runsOn(each));
  return !!lead && lead.size >= CARD.shortestTitle && (!line || proseOf(line) === 0);
}

function isRowOfData({ tag, parent }: Block): boolean {
  return tag === 'tr' && parent?.parent?.attributes[DATA_TABLE] !== undefined;
}

/** The link that a block's text begins with. */
function leadingLink(entry: Block): Block | undefined {
  if (isLink(entry)) return entry;
  const first = entry.children.find((child) => (typeof child === 'string' ? /\p{L}/u.test(child) : child.size > 0));
  return typeof first === 'object' ? leadingLink(first) : undefined;
}
