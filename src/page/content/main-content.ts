// Chooses the main content of a page that is no thread. Each step drops something, and none adds text of its own.
import { type Block, block, closest, contains, pruned } from './blocks.js';
import { cardListsIn } from './cards.js';
import { isFurniture, isMain } from './clutter.js';
import { type Evidence, kindOf, type PageKind } from './kinds.js';
import { RULES } from './rules.js';
import { Selection } from './selection.js';
import { surroundingsOf } from './surroundings.js';
import { Trimming } from './trimming.js';

/** A shop's hidden panels can outweigh its offer, so a product's `main` counts once it has this much text. */
const SHORTEST_OFFER = 300;
/** With less than this, the page is a menu, a form or a notice, and is given whole. */
const LEAST_CONTENT = 40;
const LONGEST_OPENING = 600;

export interface MainContent {
  kind: PageKind;
  content: Block;
  title: Block | undefined;
  /** The size of the text that is not in `content`, not counting menus and repeats. */
  leftOut: number;
}

export function mainContent(body: Block, about: { title: string; declared: Evidence['declared'] }): MainContent {
  const found = cardListsIn(body);
  const { clutter, title, blocks } = surroundingsOf(body, found, about.title);
  const page = new Selection();
  for (const [each, sort] of clutter) if (isFurniture(sort)) page.drop(each);
  const offered = page.left(body).size;
  for (const each of clutter.keys()) page.drop(each);

  const holdsTitle = (each: Block): boolean => title !== undefined && contains(each, title);
  const isScope = (main: Block): boolean => {
    const [own, all] = [page.left(main), page.left(body)];
    if (holdsTitle(main) && about.declared === 'product' && own.size > SHORTEST_OFFER) return true;
    return own.prose >= all.prose * (holdsTitle(main) ? 0.2 : 0.4) && own.size > all.size * 0.05;
  };
  const scope = blocks.find((each) => isMain(each) && page.keeps(each) && isScope(each)) ?? body;
  const lists = found
    .map((list) => ({ ...list, cards: list.cards.filter((card) => page.keeps(card)) }))
    .filter(({ cards, parent }) => cards.length > 0 && contains(scope, parent));
  const fromTitle = title ? blocks.slice(blocks.indexOf(title)) : [];
  const kind = kindOf({ page, scope, lists, fromTitle, declared: about.declared });

  const trimming = new Trimming(page, RULES[kind], lists, holdsTitle);
  trimming.dropTeasers(scope);
  trimming.dropBeside(scope);
  const root = trimming.narrowest(scope, kind === 'cards');
  trimming.dropLinkBoxes(root);
  const repeated = trimming.dropRepeats(root);
  trimming.dropRemnants(root);

  const opening = title && !(contains(root, title) && page.keeps(title)) ? [openingAt(title, root, page)] : [];
  const content = block('div', [...opening, page.copyOf(root)]);
  if (content.size < LEAST_CONTENT) return { kind, content: body, title, leftOut: 0 };
  return { kind, content, title, leftOut: Math.max(0, offered - repeated - content.size) };
}

/** A title that stands apart from the content, with the summary under it. */
function openingAt(title: Block, root: Block, page: Selection): Block {
  const lead = closest(title, (each) => page.left(each).prose > 0);
  const isApart = lead && page.keeps(title) && !contains(lead, root) && page.left(lead).size < LONGEST_OPENING;
  return isApart ? page.copyOf(lead) : pruned(title, () => true);
}
