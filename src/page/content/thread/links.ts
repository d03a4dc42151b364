// Finds the address of a post.
import { type Block, descendants, isLink, textOf, withAncestors } from '../blocks.js';
import { isBlock, named } from './measures.js';
import { blocksOf, type Post } from './posts.js';
import { leadsToProfile } from './signs.js';

export interface Links {
  /** The links of a post outside the poster's words. */
  all: Block[];
  /** The links that lead to a page other than a member's profile. */
  plain: Block[];
  /** The links that lead to the post itself. */
  own: Block[];
  /** The fragment by which any address can point at the post. */
  anchor: string | undefined;
}

const ACTION = /(reply|quote|report|edit|delete|react|login)[^/]*\/?$/i;
const isNamedPermalink = named('perma ?link|bylink|u url');

export function linksOf(post: Post, words: Block | undefined): Links {
  const blocks = blocksOf(post, (each) => each !== words);
  const all = blocks.filter(isLink);
  const plain = all.filter(
    (each) => !leadsToProfile(each) && /^(?!javascript:|mailto:).*[^#]$/.test(each.attributes.href ?? ''),
  );
  const ids = new Set(blocks.map(idOf));
  const id = anchorOf(post);
  const number = /\d{3,}/.exec(id ?? '')?.[0];
  const own = plain.filter((link) => {
    const { href = '', rel, itemprop } = link.attributes;
    if (
      rel === 'bookmark' ||
      itemprop === 'url' ||
      isNamedPermalink(link) ||
      /^\W*(perma)?link\W*$/i.test(textOf(link))
    )
      return true;
    const [, fragment] = href.split('#');
    return !!fragment && !ACTION.test(href) && (ids.has(fragment) || (!!number && fragment.endsWith(number)));
  });
  return { all, plain, own, anchor: id && `#${id}` };
}

function idOf({ tag, attributes }: Block): string | undefined {
  return attributes.id ?? (tag === 'a' ? attributes.name : undefined);
}

/** The first id with a number in it, on the post's outer blocks or on an empty link in them. */
function anchorOf({ parts, signs }: Post): string | undefined {
  const signed = withAncestors(signs.map(({ block }) => block));
  const top = parts.filter(isBlock).find((part) => signed.has(part)) ?? parts[0];
  const isOuter = ({ size }: Block): boolean => size >= top.size * 0.9;
  const able = descendants(top, isOuter).filter((each) => isOuter(each) || (each.size === 0 && each.tag === 'a'));
  return able.map(idOf).find((id) => id && /\d/.test(id));
}
