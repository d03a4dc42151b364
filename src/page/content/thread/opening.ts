// Finds the title of a thread, and the first post where its markup differs from that of the replies.
import { type Block, type Child, contains, descendants, nameOf, textOf } from '../blocks.js';
import { isClutter } from './clutter.js';
import { best, isBlock, proseOf, sum, withAncestors } from './kinds.js';
import { placeOf, type Post } from './posts.js';

function isOutside(each: Block): boolean {
  return each.floats || /^(nav|aside|footer)$/.test(each.tag);
}

/** The heading of the thread, which stands before the text of the first post. */
export function titleBefore(body: Block, text: Block): Block | undefined {
  const blocks = descendants(body, (each) => each !== text && !each.floats);
  const headings = blocks
    .slice(0, blocks.indexOf(text))
    .filter(({ tag, size }) => /^h[1-3]$/.test(tag) && size > 0)
    .reverse();
  const said = textOf(body).toLowerCase();
  return best(headings.slice(0, 30), (each) => {
    const isHome = descendants(each).some(({ attributes }) =>
      /^https?:\/\/[^/]+\/(index\.\w+)?$/.test(attributes.href ?? ''),
    );
    const name = nameOf(each) + (each.parent ? nameOf(each.parent) : '');
    return (
      (each.tag === 'h1' ? 3 : each.tag === 'h2' ? 1 : 0) +
      (/ (topic|thread|display|question|subject)/.test(name) && / title /.test(name) ? 3 : 0) +
      (said.includes(`re: ${textOf(each).toLowerCase()}`) ? 3 : 0) -
      (isHome || / (logo|site|brand|forumtitle) /.test(name) ? 4 : 0)
    );
  });
}

/** All that stands between the title and the first reply, or before that reply if there is no title. */
export function before(first: Post, title: Block | undefined): Child[] {
  const [top] = first.parts;
  if (title && contains(top, title)) return [];
  const aroundTitle = withAncestors(title ? [title] : []);
  const parts: Child[] = [];
  for (let each = top; each.parent; each = each.parent) {
    const siblings = each.parent.children.slice(0, placeOf(each));
    const start = siblings.findIndex((child) => isBlock(child) && aroundTitle.has(child));
    parts.unshift(...siblings.slice(Math.max(0, start)));
    if (start >= 0) break;
  }
  return parts.filter((child) => !isBlock(child) || !isOutside(child));
}

/** The amount of text in sentences, as opposed to labels, links and menus. */
export function sentencesIn(child: Child): number {
  if (!isBlock(child)) return proseOf(child) > 40 ? proseOf(child) : 0;
  if (child.size < 25 || isOutside(child) || /^(h1|h2)$/.test(child.tag) || (isClutter(child) && child.size < 300))
    return 0;
  const own = sum(child.children, (each) => (!isBlock(each) || (each.inline && each.size < 300) ? proseOf(each) : 0));
  return (
    (own > (child.tag === 'p' ? 24 : 40) ? own : 0) +
    sum(child.children.filter(isBlock), (each) => (each.inline && each.size < 300 ? 0 : sentencesIn(each)))
  );
}

/** The innermost block that holds nearly all the sentences of these parts. */
export function textAmong(parts: Child[]): Block | undefined {
  const total = sum(parts, sentencesIn);
  let found: Block | undefined;
  for (let children = parts; total > 0;) {
    const next = children
      .filter(isBlock)
      .find((each) => !/^(p|pre|ul|ol|blockquote)$/.test(each.tag) && sentencesIn(each) > total * 0.75);
    if (!next) break;
    found = next;
    children = next.children;
  }
  return found;
}
