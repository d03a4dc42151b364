// Makes the copy of a post that becomes Markdown: a head line, and then what the poster wrote.
import { block, type Block, type Child, descendants, isLink, nameOf, textOf } from '../blocks.js';
import { isClutter } from './clutter.js';
import type { Head } from './heads.js';
import { isBlock, proseOf, withAncestors } from './kinds.js';
import { blocksOf, type Post } from './posts.js';
import { isQuotation, withQuotations } from './quotations.js';
import { lineOf } from './signs.js';
import type { Template } from './template.js';

const SHORTEST_SENTENCE = 60;
const LAYOUT_TAGS = /^(table|tbody|thead|tr|td|th|li|ul|ol|dl|dt|dd|form|blockquote|h\d)$/;
const inline = (tag: string, children: Child[], href?: string): Block =>
  block(tag, children, { inline: true, attributes: { href } });

export function dateText(text: string): string {
  return text.replace(/^[^\p{L}\p{N}⟦]+|[\s|·•,:–—-]+$/gu, '');
}

function headLine({ author, date, link }: Head): Block {
  const when = date ? dateText(date.text) : link && '#';
  const pieces = [author && inline('strong', [author.text]), when && (link ? inline('a', [when], link) : when)];
  return block('p', pieces.flatMap((piece) => (piece ? [' · ', piece] : [])).slice(1));
}

function isControl(each: Block): boolean {
  if (/^(button|select|textarea|input)$/.test(each.tag))
    return each.size < 30 && !descendants(each).some(({ tag }) => tag === 'img');
  if (isLink(each) && /^(javascript:|#$)/.test(each.attributes.href ?? ''))
    return each.size > 0 && each.size < 20 && lineOf(each).size < each.size + 8;
  return / (signature|expand link) /.test(nameOf(each));
}

function isAttached(each: Block): boolean {
  return (
    / (attach\w*|files?|poll|thumb\w*) /.test(nameOf(each)) || /^(pre|video|audio)$/.test(each.tag) || isQuotation(each)
  );
}

export interface Reading {
  post: Post;
  head: Head;
  words: Block | undefined;
  /** Blocks that are written elsewhere: the thread's title, and replies inside the post. */
  apart: Block[];
}

export function written({ post, head, words, apart }: Reading, template: Template, title: string): Block {
  const isSure = head.author !== undefined && head.date !== undefined;
  const inWords = new Set(words ? descendants(words) : []);
  const signs = post.signs.filter((sign) => !inWords.has(sign.block));
  const signed = withAncestors(signs.map((sign) => sign.block));
  const signBlocks = new Set(signs.filter((sign) => sign.text === textOf(sign.block)).map((sign) => sign.block));
  const attached = withAncestors(blocksOf(post).filter(isAttached));
  const aroundWords = withAncestors(words ? [words] : []);
  const aroundApart = withAncestors(apart);
  const headLines = new Set([head.author, head.date].flatMap((sign) => (sign ? [lineOf(sign.block)] : [])));
  const ownHead = withAncestors(isSure ? [] : [...headLines]);
  let passedWords = false;

  const copy = (child: Child, parent?: Block): Child[] => {
    if (!isBlock(child))
      return isSure && parent && signs.some((sign) => sign.block === parent && child.includes(sign.text))
        ? []
        : [child];
    if (apart.includes(child)) return [];
    if (child === words) {
      passedWords = true;
      return [plain(withQuotations(child, (each) => !isControl(each) && !apart.includes(each)))];
    }
    if (!aroundWords.has(child)) {
      if (!isSure && headLines.has(child) && child.size < 130) return [block('p', [textOf(child)])];
      if (!ownHead.has(child) && isLeftOut(child)) return [];
      if (
        !signed.has(child) &&
        !aroundApart.has(child) &&
        (isQuotation(child) || !words || child.inline || /^(p|pre|table)$/.test(child.tag))
      )
        return [withQuotations(child, (each) => !isControl(each))];
    }
    return [
      plain(
        block(
          child.tag,
          child.children.flatMap((each) => copy(each, child)),
          child,
        ),
      ),
    ];
  };
  const isLeftOut = (each: Block): boolean => {
    if (isClutter(each) && (each.size < 400 || words !== undefined)) return true;
    if (attached.has(each) && !signBlocks.has(each)) return false;
    if (signBlocks.has(each) || (each.size > 0 && template.repeats(each))) return true;
    if (title !== '' && each.size < title.length + 8 && textOf(each).endsWith(title)) return true;
    if (!words)
      return (
        isSure &&
        headLines.has(each) &&
        each.size < 130 &&
        !each.children.some((inner) => isBlock(inner) && (!inner.inline || inner.tag === 'br'))
      );
    if (each.inline && each.parent && !aroundWords.has(each.parent)) return false;
    if (signed.has(each)) return proseOf(each) < 200;
    if (!passedWords)
      return (isSure || each.size === each.linkSize) && proseOf(each) < SHORTEST_SENTENCE && !/^h\d$/.test(each.tag);
    return proseOf(each) <= each.linkSize || proseOf(each) < 3;
  };
  const rest = post.parts.flatMap((part) => copy(part));
  const link = !isSure && head.link ? [headLine({ author: undefined, date: undefined, link: head.link })] : [];
  return block('div', [...(isSure ? [headLine(head)] : link), ...rest]);
}

/** What lays out a post is no table, list or quotation of the poster's. */
function plain(each: Block): Block {
  return LAYOUT_TAGS.test(each.tag) ? block('div', each.children) : each;
}
