// Finds where each post begins and ends. A sign from one place in the template occurs once in each post, so a post is
// the most that can be taken around such a sign without meeting the next.
import { type Block, type Child, descendants } from '../blocks.js';
import { best, groupedBy, isBlock, kindOf, proseOf, sum } from './kinds.js';
import { lineOf, type Sign } from './signs.js';

export interface Post {
  /** One block, or siblings that follow each other where no element wraps the post. */
  parts: [Block, ...Child[]];
  signs: Sign[];
}

const MOST_PATHS_TRIED = 12;

/** The ways to divide the page into two or more posts, the likeliest first. */
export function divisions(signs: Sign[]): Post[][] {
  const tried = groupedBy(signs, ({ path }) => path)
    .filter((group) => group.length > 1)
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PATHS_TRIED)
    .map((group) => postsAround(group, signs))
    .filter((posts) => posts.length > 1)
    .map((posts) => ({ posts, weight: weightOf(posts) }));
  return tried.sort((a, b) => b.weight - a.weight).map(({ posts }) => posts);
}

export function postOf(parts: Post['parts'], signs: Sign[]): Post {
  const inside = new Set(blocksOf({ parts }));
  return { parts, signs: signs.filter(({ block }) => inside.has(block)) };
}

export function blocksOf({ parts }: Pick<Post, 'parts'>, enters?: (each: Block) => boolean): Block[] {
  return parts.filter(isBlock).flatMap((part) => descendants(part, enters));
}

function postsAround(anchors: Sign[], signs: Sign[]): Post[] {
  const held = new Map<Block, number>();
  for (const { block } of anchors) {
    for (let each: Block | undefined = block; each && held.get(each) !== 2; each = each.parent) {
      held.set(each, (held.get(each) ?? 0) + 1);
    }
  }
  const tops = anchors.flatMap(({ block }) => {
    let top = block;
    while (top.parent && held.get(top.parent) === 1) top = top.parent;
    return held.get(top) === 1 ? [{ top, line: lineOf(block) }] : [];
  });
  const posts = tops.map(({ top, line }): Post => {
    const isHeadOnly = top.size - Math.min(top.size, line.size) < 60;
    return { parts: [top, ...(isHeadOnly ? textAfter(top, held) : [])], signs: [] };
  });
  const owners = new Map<Block, Post>();
  const all = withLikeSiblings(posts, held);
  for (const post of all) for (const each of blocksOf(post)) owners.set(each, post);
  for (const sign of signs) owners.get(sign.block)?.signs.push(sign);
  return all;
}

/** The siblings that follow a head, up to the next post. Nothing follows the last of a list of whole posts. */
function textAfter(head: Block, held: Map<Block, number>): Child[] {
  const siblings = head.parent?.children ?? [];
  const start = placeOf(head) + 1;
  let end = start;
  for (let next = siblings[end]; next !== undefined && !(isBlock(next) && held.has(next)); next = siblings[end]) end++;
  const before = siblings
    .slice(Math.max(0, start - 4), start - 1)
    .filter(isBlock)
    .at(-1);
  if (end === siblings.length && before && held.has(before)) return [];
  return siblings.slice(start, end);
}

const places = new WeakMap<Block, number>();

export function placeOf(each: Block): number {
  if (!places.has(each)) each.parent?.children.forEach((child, index) => isBlock(child) && places.set(child, index));
  return places.get(each) ?? 0;
}

/** Adds the posts that lack the sign, such as those of guests and deleted members. */
function withLikeSiblings(posts: Post[], held: Map<Block, number>): Post[] {
  const taken = new Set(posts.flatMap(({ parts }) => parts));
  const listed = new Set<Block>();
  const byTop = new Map(posts.map((post) => [post.parts[0], post]));
  const extra = new Map<Post, Post[]>();
  const first: Post[] = [];
  for (const {
    parts: [top],
  } of posts) {
    const { parent } = top;
    if (!parent || listed.has(parent) || /^[^.]*>|>div$/.test(kindOf(top))) continue;
    listed.add(parent);
    let run = first;
    for (const sibling of parent.children.filter(isBlock)) {
      const post = byTop.get(sibling);
      if (post) extra.set(post, (run = []));
      else if (!taken.has(sibling) && !held.has(sibling) && sibling.size > 0 && kindOf(sibling) === kindOf(top))
        run.push({ parts: [sibling], signs: [] });
    }
  }
  return [...first, ...posts.flatMap((post) => [post, ...(extra.get(post) ?? [])])];
}

/** Much text speaks for a division, and so do many posts. A post unlike all others may be half of the page. */
function weightOf(posts: Post[]): number {
  const sizes = posts.map(({ parts }) => sum(parts, proseOf));
  const largest = best(sizes, (size) => size) ?? 0;
  const second =
    best(
      sizes.filter((_, index) => index !== sizes.indexOf(largest)),
      (size) => size,
    ) ?? 0;
  return sum(posts, ({ parts, signs }) => {
    const roles = new Set(signs.map(({ role }) => role)).size;
    return Math.min(sum(parts, proseOf), 3 * second) ** 0.85 * (roles > 1 ? 1 : 0.5);
  });
}
