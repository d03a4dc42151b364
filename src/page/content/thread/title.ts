import { type Block, descendants, sizeOf, textOf, withAncestors } from '../blocks.js';
import { best } from '../lists.js';
import { isBlock, isMargin, named } from './measures.js';
import type { Reading } from './readings.js';

const HOME_PAGE = /^https?:\/\/[^/]+\/(index\.\w+)?$/;
const isNamedTitle = named('(topic|thread|display|question|discussion|post) ?(title|header)|subject|title');
const isNamedBrand = named('logo|site|brand|forumtitle');
const NEAREST_TRIED = 40;

/** The heading of a thread, which stands before the words of its first post. */
export function titleOf(body: Block, [first, second]: Reading[], pageTitle: string): Block | undefined {
  if (!first) return undefined;
  const titleSize = sizeOf(pageTitle);
  const isPageTitle = (each: Block): boolean =>
    each.size > titleSize * 0.35 && each.size <= titleSize + 20 && pageTitle.includes(textOf(each).slice(0, 40));
  const signed = withAncestors(first.post.signs.map(({ block }) => block));
  const isHeading = (each: Block): boolean => {
    if (each.size === 0 || each.size > 300 || signed.has(each)) return false;
    return /^h[1-3]$/.test(each.tag) || (each.size > 8 && (isNamedTitle(each) || isPageTitle(each)));
  };
  // The subject of a reply is often the title after "Re:".
  const reply = second?.post.parts.filter(isBlock).map(textOf).join(' ').slice(0, 600) ?? '';
  const scoreOf = (each: Block): number => {
    const near = each.parent ? [each, each.parent] : [each];
    const leadsHome = descendants(each).some(({ attributes }) => HOME_PAGE.test(attributes.href ?? ''));
    return (
      (each.tag === 'h1' ? 4 : Number(each.tag === 'h2') + Number(near.some(isNamedTitle))) +
      (reply.includes(`: ${textOf(each)}`) ? 4 : 0) +
      (isPageTitle(each) ? 3 : 0) -
      (leadsHome || near.some(isNamedBrand) ? 8 : 0)
    );
  };
  const headings = blocksBefore(body, first.words ?? first.post.parts[0])
    .filter(isHeading)
    .reverse();
  const found = best(
    headings.filter(({ tag }, index) => index < NEAREST_TRIED || tag === 'h1'),
    scoreOf,
  );
  return found && scoreOf(found) > 0 ? found : undefined;
}

function blocksBefore(body: Block, end: Block): Block[] {
  const around = withAncestors([end]);
  const blocks = descendants(body, (each) => (around.has(each) ? each !== end : each.tag !== 'svg' && !isMargin(each)));
  return blocks.slice(0, blocks.indexOf(end));
}
