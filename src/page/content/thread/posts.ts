// Finds where each post begins and ends. A sign from one place in the template occurs once in each post, so a post is
// the most that can be taken around such a sign without meeting the next.
import { type Block, blocksIn, type Child, closest, descendants, unlinkedSizeOf, withAncestors } from '../blocks.js';
import { best, groupedBy, sum } from '../lists.js';
import { hasOwnKind, isBlock, isClutter, isMargin, kindOf, placeOf, sentencesIn } from './measures.js';
import type { Sign } from './signs.js';

/** One block, or siblings that follow each other where no element wraps the post. */
export type Parts = [Block, ...Child[]];

export interface Post {
  parts: Parts;
  signs: Sign[];
}

/** For each block that holds some of the chosen signs, whether it holds one or several. */
type Held = Map<Block, 'one' | 'more'>;

const MOST_TRIED = 10;
const TEXT_TAGS = /^(p|pre|ul|ol|blockquote|br|img)$/;

/** The ways to divide the page into two or more posts, the likeliest first. */
export function divisions(signs: Sign[]): Post[][] {
  const signed = withAncestors(signs.map(({ block }) => block));
  const tried = groupedBy(signs, ({ path }) => path)
    .filter(({ length }) => length > 1)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_TRIED)
    .map((anchors) => postsOf(partsAround(anchors, signs, signed), signs))
    .filter(({ length }) => length > 1)
    .map((posts) => ({ posts, weight: weightOf(posts) }));
  const different = groupedBy(tried, ({ weight }) => String(weight)).map(([first]) => first);
  return different.sort((a, b) => b.weight - a.weight).map(({ posts }) => posts);
}

/** Gives each post the signs that lie in it. */
export function postsOf(all: Parts[], signs: Sign[]): Post[] {
  const posts = all.map((parts): Post => ({ parts, signs: [] }));
  const owners = new Map(posts.flatMap((post) => post.parts.filter(isBlock).map((part) => [part, post])));
  for (const sign of signs) {
    const part = closest(sign.block, (each) => owners.has(each));
    if (part) owners.get(part)?.signs.push(sign);
  }
  return posts;
}

export function blocksOf({ parts }: Post, enters?: (each: Block) => boolean): Block[] {
  return parts.filter(isBlock).flatMap((part) => descendants(part, enters));
}

function partsAround(anchors: Sign[], signs: Sign[], signed: Set<Block>): Parts[] {
  const held: Held = new Map();
  for (const { block } of anchors) {
    for (let each: Block | undefined = block; each && held.get(each) !== 'more'; each = each.parent) {
      held.set(each, held.has(each) ? 'more' : 'one');
    }
  }
  const tops = [...held.keys()].filter(
    (each) => held.get(each) === 'one' && each.parent && held.get(each.parent) === 'more',
  );
  for (const top of likeHeads(tops, signs, held)) {
    held.set(top, 'one');
    tops.push(top);
  }
  const runs = groupedBy(tops, kindOf).flatMap((same) => withTheirText(same, held));
  const root = [...held.keys()].find(({ parent }) => !parent);
  return root && runs.length > 1 ? withStrays(root, runs, held, signed) : [];
}

/**
 * The siblings that lack the chosen sign but have a post's other signs, so a guest's text does not join the post above.
 */
function likeHeads(tops: Block[], signs: Sign[], held: Held): Block[] {
  const own = postsOf(
    tops.map((top) => [top]),
    signs,
  ).flatMap((post) => [...new Set(post.signs.map(({ path }) => path))]);
  const usual = new Set(
    groupedBy(own, (path) => path).flatMap((same) => (same.length > tops.length / 2 ? same[0] : [])),
  );
  const signed = withAncestors(signs.filter(({ path }) => usual.has(path)).map(({ block }) => block));
  const kinds = new Set(tops.map(kindOf));
  const siblings = [...new Set(tops.map(({ parent }) => parent))].flatMap((parent) => (parent ? blocksIn(parent) : []));
  return siblings.filter((each) => !held.has(each) && signed.has(each) && kinds.has(kindOf(each)));
}

/** The siblings on one side of a block, up to the next post, the nearest first. */
function beside(top: Block, step: 1 | -1, held: Held): Child[] {
  const found: Child[] = [];
  for (let at = placeOf(top) + step; ; at += step) {
    const next = top.parent?.children[at];
    if (next === undefined || (isBlock(next) && held.has(next))) return found;
    found.push(next);
  }
}

/** Where no element wraps a post, its text stands after its head, or before the line that signs it. */
function withTheirText(tops: [Block, ...Block[]], held: Held): Parts[] {
  const last = best(tops, placeOf);
  const after = tops.map((top) => beside(top, 1, held));
  const before = tops.map((top) => beside(top, -1, held).reverse());
  const areHeads = tops.every(({ size }) => size < 250);
  const says = (run: Child[] = []): boolean => sum(run, unlinkedSizeOf) > 0;
  const isSignedBelow =
    tops.length > 1 &&
    before.every(says) &&
    before.every((run) => run.some((each) => isBlock(each) && each.tag === 'p')) &&
    !says(last && beside(last, 1, held));
  if (areHeads && isSignedBelow)
    return tops.map((top, index) => fromFirstBlock([...(before[index] ?? []), top]) ?? [top]);
  if (!areHeads || after.filter(says).length < tops.length * 0.7) return tops.map((top) => [top]);
  const usual = new Set(
    after
      .filter((_, index) => tops[index] !== last)
      .flat()
      .filter(isBlock)
      .map(kindOf),
  );
  const isFooter = (child: Child): boolean =>
    isBlock(child) && usual.size > 0 && !child.inline && !TEXT_TAGS.test(child.tag) && !usual.has(kindOf(child));
  return tops.map((top, index) => {
    const run = after[index] ?? [];
    const end = run.findIndex(isFooter);
    // A post with replies inside it is the first in its parent, and the start of its head may come before the sign.
    const start = before[index] ?? [];
    const isInHead =
      start.length === placeOf(top) &&
      start.length > 0 &&
      sum(start, unlinkedSizeOf) < 40 &&
      !tops.some((other) => other !== top && other.parent === top.parent);
    return fromFirstBlock([...(isInHead ? start : []), top, ...(end > 0 ? run.slice(0, end) : run)]) ?? [top];
  });
}

export function fromFirstBlock(children: Child[]): Parts | undefined {
  const first = children.find(isBlock);
  return first && [first, ...children.slice(children.indexOf(first) + 1)];
}

/** Puts the posts in reading order, with those that lack the sign, such as a guest's or a deleted member's. */
function withStrays(root: Block, runs: Parts[], held: Held, signed: Set<Block>): Parts[] {
  const starts = new Map(runs.map((parts) => [parts[0], parts]));
  const taken = new Set(runs.flat());
  const kinds = new Set(
    runs.filter(([top]) => hasOwnKind(top) || /^(li|article)$/.test(top.tag)).map(([top]) => kindOf(top)),
  );
  const all: Parts[] = [];
  let left = runs.length;
  const isStray = (each: Block, isBesidePosts: boolean): boolean => {
    if (each.size === 0 || isClutter(each)) return false;
    const isBetween = left > 0 && left < runs.length;
    // An advertisement may be dressed as a post.
    const isAlike = isBesidePosts && kinds.has(kindOf(each)) && (signed.has(each) || unlinkedSizeOf(each) > 15);
    if (!isAlike && isMargin(each)) return false;
    if (
      !isAlike &&
      !(
        isBetween &&
        (sentencesIn(each) > 80 ||
          (signed.has(each) && unlinkedSizeOf(each) > 0 && isBesidePosts && each.tag === all.at(-1)?.[0].tag))
      )
    )
      return false;
    return isBetween || !descendants(each).some(({ tag }) => /^(textarea|h1)$/.test(tag));
  };
  const visit = (parent: Block): void => {
    const children = blocksIn(parent);
    const hasPosts = children.some((each) => starts.has(each));
    for (const each of children) {
      const parts = starts.get(each);
      if (parts) {
        all.push(parts);
        left--;
      } else if (held.get(each) === 'more') visit(each);
      else if (!taken.has(each) && isStray(each, hasPosts)) all.push([each]);
    }
  };
  visit(root);
  return all;
}

/**
 * Scores a division into posts by their text and number. A post far larger than the others counts for less, since it
 * may be half of the page.
 */
function weightOf(posts: Post[]): number {
  const [, second = 0] = posts.map(({ parts }) => sum(parts, unlinkedSizeOf)).sort((a, b) => b - a);
  const usual = new Set(
    best(
      groupedBy(posts, ({ parts }) => kindOf(parts[0])),
      ({ length }) => length,
    ),
  );
  return sum(posts, (post) => {
    const { parts, signs } = post;
    const roles = new Set(signs.map(({ role }) => role));
    return (
      Math.min(sum(parts, unlinkedSizeOf), 3 * second) ** 0.85 *
      Math.min(1, 0.1 + roles.size * 0.45) *
      (usual.has(post) ? 1 : 0.5)
    );
  });
}
