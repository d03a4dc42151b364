import { type Block, blocksIn, type Child, closest, nameOf, remembered, sizeOf, unlinkedSizeOf } from '../blocks.js';
import { sum } from '../lists.js';

export function isBlock(child: Child): child is Block {
  return typeof child !== 'string';
}

/** Makes a test of the words by which a page names its blocks. `words` are the alternatives of a regular expression. */
export function named(words: string): (each: Block) => boolean {
  const pattern = new RegExp(` (?:${words}) `);
  return (each) => pattern.test(nameOf(each));
}

const placesIn = remembered((parent) => new Map(parent.children.map((child, index) => [child, index])));

export function placeOf(each: Block): number {
  return (each.parent && placesIn(each.parent).get(each)) ?? 0;
}

/**
 * Posts come from one template, so blocks that do the same job in each are of one kind: they have the same tag and
 * first class, apart from numbers. A block with no name is known by its parent, as `div.post>p`.
 */
export const kindOf: (each: Block) => string = remembered((each) => {
  const { tag, parent, attributes } = each;
  const name = /\S+/.exec(attributes.class ?? '') ?? /^\D+\d/.exec(attributes.id ?? '');
  if (name) return `${tag}.${name[0].replace(/\d+/g, '')}`;
  const column = tag === 'td' && parent && parent.children.length < 20 ? blocksIn(parent).indexOf(each) : '';
  return `${parent ? kindOf(parent).replace(/^.*>/, '') : ''}>${tag}${column}`;
});

export function hasOwnKind(each: Block): boolean {
  return !kindOf(each).includes('>');
}

/** The block that makes the line in which this one stands. */
export function lineOf(each: Block): Block {
  return closest(each, ({ inline }) => !inline) ?? each;
}

/** The amount of text that a block holds directly, outside links and inner blocks. */
export function ownUnlinkedSizeOf(each: Block): number {
  return unlinkedSizeOf(each) - sum(blocksIn(each), (child) => (isLinePart(child) ? 0 : unlinkedSizeOf(child)));
}

const isLinePart: (each: Block) => boolean = remembered((each) => each.inline && blocksIn(each).every(isLinePart));

const isNamedClutter = named(
  'reactions?|likes?|thanks|votes?|voting|voters|votecell|share|sharing|social|actions?|action ?bar|' +
    'buttons?|btn|\\w*controls|tools|toolbar|menu|dropdown|popup|tooltip|avatar|badges?|ads?|advert\\w*|breadcrumbs?|' +
    'pagination|page ?nav|tags|tag ?list',
);

/** Whether a block is a forum signature: the lines that a member puts under every post. */
export function isSignature(each: Block): boolean {
  const { class: classes = '', id = '', 'data-role': role = '' } = each.attributes;
  return (
    !each.inline &&
    each.tag !== 'pre' &&
    /signature|(^| )sig\d*( |$)/i.test(`${classes} ${id} ${role}`) &&
    !/(has|with|no)[-_]?sig/i.test(classes)
  );
}

/** Signatures, reactions and buttons, as far as their markup tells. */
export const isClutter = remembered((each) => {
  return (
    each.floats ||
    /^(button|nav|select|textarea|input|label)$/.test(each.tag) ||
    isNamedClutter(each) ||
    isSignature(each)
  );
});

const isNamedMargin = named('side|sidebar|notices?|alert|warning|cookies?|consent');

/** Whether a block stands beside the content of a page, as a sidebar or footer does. */
export function isMargin(each: Block): boolean {
  if (each.floats || /^(nav|aside|footer)$/.test(each.tag)) return true;
  return isNamedMargin(each) && !/ (with|has|no|and|show) /.test(nameOf(each));
}

const sentencesInBlock: (each: Block) => number = remembered((each) => {
  if (each.size < 25 || /^h[12]$/.test(each.tag) || (each.size < 3000 && isMargin(each))) return 0;
  if (each.size < 300 && isClutter(each)) return 0;
  const own = ownUnlinkedSizeOf(each);
  const inner = sum(blocksIn(each), (child) => (isLinePart(child) ? 0 : sentencesInBlock(child)));
  return inner + (own > (each.tag === 'p' ? 24 : 40) ? own : 0);
});

/** The amount of text in sentences, as opposed to labels, links and menus. */
export function sentencesIn(child: Child): number {
  if (isBlock(child)) return sentencesInBlock(child);
  return sizeOf(child) > 40 ? sizeOf(child) : 0;
}
