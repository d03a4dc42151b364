// Finds the first post of a thread where its markup differs from that of the replies.
import { type Block, type Child, descendants, isLink, unlinkedSizeOf, withAncestors } from '../blocks.js';
import { dateIn } from './dates.js';
import { most, sum } from '../lists.js';
import { isBlock, isMargin, kindOf, named, placeOf, sentencesIn } from './measures.js';
import { blocksOf, fromFirstBlock, postsOf } from './posts.js';
import { type Reading, readingsOf } from './readings.js';
import { leadsToProfile, type Sign } from './signs.js';
import { isNamedText } from './template.js';
import { isNumbered, settingOf } from './verdict.js';

/** More text than this before the posts is a first post or an article. Less may be a notice. */
const LONGEST_NOTICE = 300;
const isNamedPoll = named('poll');

/** What stands between the title and the posts: a first post, a poll, nothing of note, or an article. */
export function openingOf(readings: Reading[], title: Block | undefined, signs: Sign[]): Reading[] | 'article' {
  const [first] = readings;
  const parts = first && fromFirstBlock(before(first.post.parts[0], title));
  const [post] = parts ? postsOf([parts], signs) : [];
  if (!first || !post) return [];
  const { template } = first;
  const amount = sum(post.parts, sentencesIn);
  const alike = template.wordsOf(post);
  const isAlike = !!alike && alike.size > 0 && isNamedText(alike) && sentencesIn(alike) >= amount / 3;
  const words = isAlike ? alike : wordsAmong(post.parts);
  const [opening] = readingsOf([post], template, () => words);
  if (!opening) return [];
  if (isArticle(opening, readings)) return 'article';
  if (isAlike || isFirstPost(opening, readings, title)) return [opening];

  // Any other block with sentences is kept, but is credited to no author.
  const poll = blocksOf(post).find(isNamedPoll);
  const kept = poll ?? words;
  const isText =
    !most(readings, isNumbered) && blocksOf(post).some((each) => each.tag === 'p' && sentencesIn(each) > 0);
  if (!poll && !isText && amount < LONGEST_NOTICE) return [];
  return readingsOf([{ parts: kept ? [kept] : post.parts, signs: [] }], template, () => kept);
}

/** Many forums name the starter under the title, above the first post and on later pages. That line is no post. */
function isFirstPost({ post, head, words }: Reading, replies: Reading[], title: Block | undefined): boolean {
  const amount = sum(post.parts, sentencesIn);
  const { author, date } = replies[0]?.head ?? {};
  const namesFirst = !!author && post.signs.some(({ text }) => text.includes(author.text));
  if (most(replies, isNumbered)) return !namesFirst && !!head.author && !!words && isNamedText(words);
  if (amount > LONGEST_NOTICE) return true;
  const dayOf = (sign: Sign | undefined): string | undefined =>
    sign && (sign.block.attributes.datetime ?? dateIn(sign.text));
  if (!(head.author ?? head.date) || (namesFirst && (amount === 0 || dayOf(head.date) === dayOf(date)))) return false;
  // A post may be a link alone, or a few words.
  const hasLink = !!title && descendants(title).some(isLink);
  return (
    amount > 0 ||
    (!!head.author &&
      !!head.date &&
      (hasLink || blocksOf(post).some((each) => each.tag === 'p' && unlinkedSizeOf(each) > 0)))
  );
}

/** Whether the text that others answer is an article, and no post like theirs. */
export function isArticle(first: Reading, replies: Reading[]): boolean {
  const { post, words } = first;
  const amount = sum(post.parts, sentencesIn);
  if (amount <= LONGEST_NOTICE || most([first, ...replies], isNumbered)) return false;
  if (replies.some((reply) => kindOf(reply.post.parts[0]) === kindOf(post.parts[0]) && hasWordsLike(first, reply)))
    return false;
  const setting = settingOf(words ?? wordsAmong(post.parts) ?? post.parts[0]);
  const hasSections = amount > 1500 && blocksOf(post).filter(({ tag }) => /^h[23]$/.test(tag)).length > 2;
  const isLikeReplies =
    isByMember(first, replies) || replies.some((reply) => hasWordsLike(first, reply) && !!words && isNamedText(words));
  if (setting === 'forum') return hasSections && !isLikeReplies;
  return setting === 'article' || hasSections || !isLikeReplies;
}

function hasWordsLike({ post, words }: Reading, other: Reading): boolean {
  if (!words || !other.words)
    return (
      words === other.words &&
      post.signs[0]?.path === other.post.signs[0]?.path &&
      !blocksOf(post).some(({ tag }) => tag === 'h1')
    );
  return kindOf(words) === kindOf(other.words) && sentencesIn(words) >= sum(post.parts, sentencesIn) / 4;
}

/** Whether the author has a page among those of the members who reply. A magazine keeps its authors apart. */
function isByMember({ head: { author } }: Reading, replies: Reading[]): boolean {
  if (!author || !leadsToProfile(author.block) || folderOf(author)?.includes('/author')) return false;
  return replies.some(({ head }) => head.author?.text !== author.text && folderOf(head.author) === folderOf(author));
}

/** All that stands between the title and a block, or before that block if there is no title. */
function before(top: Block, title: Block | undefined): Child[] {
  const aroundTitle = withAncestors([title]);
  if (aroundTitle.has(top)) return [];
  let parts: Child[] = [];
  for (let each = top; each.parent; each = each.parent) {
    const siblings = each.parent.children.slice(0, placeOf(each));
    const start = siblings.findIndex((child) => isBlock(child) && aroundTitle.has(child));
    parts = [...siblings.slice(Math.max(0, start)), ...parts];
    if (start >= 0) break;
  }
  return parts.filter((child) => !isBlock(child) || aroundTitle.has(child) || !isMargin(child));
}

/** The innermost block that holds most of the sentences of these parts. */
function wordsAmong(parts: Child[], total = sum(parts, sentencesIn)): Block | undefined {
  const holds = (each: Block): boolean =>
    !/^(p|pre|ul|ol|blockquote)$/.test(each.tag) && sentencesIn(each) > total * 0.75;
  const outer = parts.filter(isBlock).find(holds);
  return outer && (wordsAmong(outer.children, total) ?? outer);
}

/** The start of the address of a member's page, such as `/users`. */
function folderOf(sign: Sign | undefined): string | undefined {
  return /^(?:\w+:\/\/[^/]+)?\/(?:[~@]|[a-z]*)/i.exec(sign?.block.attributes.href ?? '')?.[0];
}
