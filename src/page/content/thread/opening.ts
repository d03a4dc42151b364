// Finds the title of a thread, and the first post where its markup differs from that of the replies.
import { type Block, type Child, descendants, isLink, sizeOf, textOf } from '../blocks.js';
import { best, most, sum } from './lists.js';
import { isBlock, isMargin, kindOf, named, placeOf, sentencesIn, withAncestors } from './measures.js';
import { blocksOf, fromFirstBlock, postsOf } from './posts.js';
import { type Reading, readingsOf } from './readings.js';
import { leadsToProfile, type Sign } from './signs.js';
import { isNamedText } from './template.js';
import { isNumbered, settingOf } from './verdict.js';

/** More text than this before the posts is a first post or an article. Less may be a notice. */
const LONGEST_NOTICE = 300;
const HOME_PAGE = /^https?:\/\/[^/]+\/(index\.\w+)?$/;
const isNamedTitle = named('(topic|thread|display|question|discussion|post) ?(title|header)|subject|title');
const isNamedBrand = named('logo|site|brand|forumtitle');
const isNamedPoll = named('poll');

/** The heading of the thread, which stands before the words of the first post. */
export function titleOf(
  body: Block,
  { post, words }: Reading,
  next: Reading | undefined,
  pageTitle: string,
): Block | undefined {
  const titleSize = sizeOf(pageTitle);
  const isPageTitle = (each: Block): boolean =>
    each.size > titleSize * 0.35 && each.size <= titleSize + 20 && pageTitle.includes(textOf(each).slice(0, 40));
  const end = words ?? post.parts[0];
  const around = withAncestors([end]);
  const blocks = descendants(body, (each) => (around.has(each) ? each !== end : each.tag !== 'svg' && !isMargin(each)));
  const signed = withAncestors(post.signs.map(({ block }) => block));
  const isHeading = (each: Block): boolean =>
    each.size > 0 &&
    each.size < 300 &&
    !signed.has(each) &&
    (/^h[1-3]$/.test(each.tag) || (each.size > 8 && (isNamedTitle(each) || isPageTitle(each))));
  const reply = next ? next.post.parts.filter(isBlock).map(textOf).join(' ').slice(0, 600) : '';
  const scoreOf = (each: Block): number => {
    const near = [each, ...(each.parent ? [each.parent] : [])];
    const isBrand =
      near.some(isNamedBrand) || descendants(each).some(({ attributes }) => HOME_PAGE.test(attributes.href ?? ''));
    return (
      ({ h1: 4, h2: 1 }[each.tag] ?? 0) +
      (each.tag !== 'h1' && near.some(isNamedTitle) ? 1 : 0) +
      (reply.includes(`: ${textOf(each)}`) ? 4 : 0) +
      (isPageTitle(each) ? 3 : 0) -
      (isBrand ? 8 : 0)
    );
  };
  const found = best(
    blocks
      .slice(0, blocks.indexOf(end))
      .filter(isHeading)
      .reverse()
      .filter(({ tag }, index) => index < 40 || tag === 'h1'),
    scoreOf,
  );
  return found && scoreOf(found) > 0 ? found : undefined;
}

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

  const { author, date } = opening.head;

  if (isArticle(opening, readings)) return 'article';
  if (isAlike) return [opening];
  // Many forums name the starter under the title, above the first post, and on later pages too.
  const isStarterAgain = post.signs.some(({ text }) => !!first.head.author && text.includes(first.head.author.text));
  const leadsAway = !!title && descendants(title).some(isLink) && amount === 0;
  const hasWords = amount > LONGEST_NOTICE || (!!words && isNamedText(words) && !isStarterAgain && !!(author ?? date));
  if (hasWords && !(isStarterAgain && most(readings, isNumbered))) return [opening];
  if (leadsAway && isByMember(opening, readings) && date && !isStarterAgain && !most(readings, isNumbered))
    return [opening];
  const kept = blocksOf(post).find(isNamedPoll) ?? (amount > LONGEST_NOTICE / 2 ? words : undefined);
  if (!kept && amount > LONGEST_NOTICE) return readingsOf([{ ...post, signs: [] }], template, () => undefined);
  return kept ? readingsOf([{ parts: [kept], signs: [] }], template, () => kept) : [];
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
