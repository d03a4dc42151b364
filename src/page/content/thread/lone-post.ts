// A thread with no replies has no repeated structure to find, so it is recognised by its markup alone.
import { type Block, closest, nameOf, unlinkedSizeOf, withAncestors } from '../blocks.js';
import { named, sentencesIn } from './measures.js';
import { type Post, postsOf } from './posts.js';
import type { Sign } from './signs.js';
import { isNamedText } from './template.js';
import { settingOf } from './verdict.js';

const isNamedPost = named('(block|forum)?post(bit)?|message|question|forum|topic|discussion');

export function lonePost(signs: Sign[]): Post | undefined {
  const signed = withAncestors(signs.filter(({ role }) => role === 'name').map(({ block }) => block));
  const isPost = (each: Block): boolean =>
    signed.has(each) &&
    isNamedPost(each) &&
    !/ (hdr|head|header|meta|info) /.test(nameOf(each)) &&
    (sentencesIn(each) > 0 || unlinkedSizeOf(each) > 40) &&
    hasText(each, signs);
  for (const { role, block } of signs.filter((sign) => sign.role !== 'name').slice(0, 8)) {
    const top = closest(block, isPost);
    if (top?.parent && (role === 'number' || settingOf(top) === 'forum')) return postsOf([[top]], signs)[0];
  }
  return undefined;
}

/** Whether a block holds more than a head: it has a part with text and no signs. */
function hasText(top: Block, signs: Sign[]): boolean {
  const signed = withAncestors(signs.map(({ block }) => block));
  const visit = (each: Block): boolean =>
    signed.has(each)
      ? each.children.some((child) => typeof child !== 'string' && visit(child))
      : isNamedText(each)
        ? unlinkedSizeOf(each) > 0
        : sentencesIn(each) > 0;
  return visit(top);
}
