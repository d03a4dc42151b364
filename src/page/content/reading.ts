import { type Block, blocksIn, closest, descendants, textOf, unlinkedSizeOf, withAncestors } from './blocks.js';
import { clutterOf, isFurniture } from './clutter.js';
import type { Evidence, PageKind } from './kinds.js';
import { sum } from './lists.js';
import { mainContent } from './main-content.js';
import { naming } from './names.js';
import { readThread, type Thread } from './thread/index.js';

const NOTABLE_LOSS = { size: 40, share: 0.05 };
const LONGEST_BYLINE = 80;
const namesByline = naming('byline author_name');

export interface Reading {
  kind: PageKind;
  content: Block;
  heading: string | undefined;
  byline: string | undefined;
  published: string | undefined;
  /** How much of the page's text, menus aside, is not in `content`. Undefined when that is little. */
  leftOutPercent: number | undefined;
}

/** Reads a page by the rules of its kind. */
export function readingOf(body: Block, about: { title: string; declared: Evidence['declared'] }): Reading {
  const thread = readThread(body, about.title);
  if (thread) {
    const { content, byline, published } = thread;
    const [first] = blocksIn(content);
    const heading = first?.tag === 'h1' ? first : undefined;
    const leftOut = sizeOutside(thread, body) - (heading?.size ?? 0);
    return {
      kind: 'thread',
      content,
      heading: heading && textOf(heading),
      byline,
      published,
      leftOutPercent: percentOf(leftOut, content),
    };
  }
  const { kind, content, title, leftOut } = mainContent(body, about);
  const byline = kind === 'article' ? bylineIn(closest(title, ({ tag }) => tag === 'article') ?? content) : undefined;
  return {
    kind,
    content,
    heading: title && textOf(title),
    byline,
    published: undefined,
    leftOutPercent: percentOf(leftOut, content),
  };
}

function percentOf(leftOut: number, kept: Block): number | undefined {
  const share = leftOut / (leftOut + kept.size);
  return leftOut >= NOTABLE_LOSS.size && share >= NOTABLE_LOSS.share ? Math.round(100 * share) : undefined;
}

/** The size of the text outside a thread's posts, without links and menus. */
function sizeOutside({ posts }: Thread, body: Block): number {
  const own = new Set(posts);
  const around = withAncestors(posts);
  const count = (each: Block): number => {
    if (own.has(each) || unlinkedSizeOf(each) === 0 || (!around.has(each) && isFurniture(clutterOf(each, false))))
      return 0;
    return unlinkedSizeOf(each) + sum(blocksIn(each), (part) => count(part) - unlinkedSizeOf(part));
  };
  return count(body);
}

function bylineIn(article: Block): string | undefined {
  const blocks = descendants(article, (each) => clutterOf(each, false) !== 'comments');
  const short = blocks.filter(({ size }) => size > 0 && size < LONGEST_BYLINE);
  const isAuthor = ({ attributes }: Block): boolean => attributes.rel === 'author' || attributes.itemprop === 'author';
  const found = short.find(isAuthor) ?? short.find(namesByline);
  return found && textOf(found);
}
