// Cards, reviews and the comments under an article have names and dates too. These rules tell them from a thread.
import { type Block, closest, descendants, isLink, textOf, unlinkedSizeOf } from '../blocks.js';
import { saysClock, saysDay } from './dates.js';
import { groupedBy, most, sum } from '../lists.js';
import { kindOf, lineOf, named } from './measures.js';
import { blocksOf } from './posts.js';
import { isQuotation } from './quotations.js';
import type { Reading } from './readings.js';
import { leadsToProfile } from './signs.js';

const isNamedReview = named('reviews?|reviewer|testimonials?|product');
const isNamedPost = named('(block|forum)?post(bit)?|comment|message|reply|answer|email');
const isNamedComment = named('comments?');
const isNamedExcerpt = named('excerpt|teaser|article(?! body)');
const isNamedCard = named('card|teaser|excerpt|summary|related');
const isNamedForum = named('forums?|topic|thread|discussion|question|issue|ticket|original post');
const isNamedArticle = named('hentry|blog|(entry|article|story) (content|body|text)|single post|product|recipe');
const FORUM_TYPES = /DiscussionForumPosting|QAPage|schema.org\/Question/;

/** The blocks that wrap most of a post. */
function wrappersOf({ post }: Reading): Block[] {
  const [top] = post.parts;
  const isLarge = ({ size }: Block): boolean => size > top.size / 2;
  return descendants(top, isLarge).filter(isLarge);
}

export function arePosts(readings: Reading[]): boolean {
  const authors = new Set(readings.flatMap(({ head }) => head.author?.text ?? []));
  const dates = new Set(
    readings.flatMap(({ head }) => (head.date ? (head.date.block.attributes.datetime ?? head.date.text) : [])),
  );
  // An article often shows its own byline twice.
  if (readings.length > 1 && authors.size < 2 && dates.size < 2 && !most(readings, isNumbered)) return false;
  return (
    most(readings, isSigned) &&
    most(readings, saysSomething) &&
    !most(readings, (each) => isReview(each) || isExcerpt(each)) &&
    !areTeasers(readings)
  );
}

export function isComment(reading: Reading): boolean {
  return wrappersOf(reading).some(isNamedComment);
}

export function isNumbered({ post }: Reading): boolean {
  return post.signs.some(({ role }) => role === 'number');
}

function isSigned(reading: Reading): boolean {
  const { post, head, words } = reading;
  const dates = post.signs.filter(({ role }) => role === 'date');
  if (dates.length > 0 && (head.author || isNumbered(reading))) return true;
  const wrappers = [...wrappersOf(reading), ...(words ? [words] : [])];
  if (dates.some(({ text }) => saysClock(text) && saysDay(text)) && (head.link || words)) return true;
  return (dates.length > 0 || head.author !== undefined) && wrappers.some(isNamedPost) && !wrappers.some(isNamedCard);
}

function saysSomething({ post, words }: Reading): boolean {
  return words
    ? unlinkedSizeOf(words) > words.linkSize / 2
    : sum(post.parts, unlinkedSizeOf) > sum(post.signs, ({ block, whole }) => (whole ? unlinkedSizeOf(block) : 0));
}

function isExcerpt(reading: Reading): boolean {
  return !!reading.words && isNamedExcerpt(reading.words) && !isNumbered(reading);
}

function isReview(reading: Reading): boolean {
  const { words } = reading;
  return (
    wrappersOf(reading).some(isNamedReview) ||
    (!!words && isNamedReview(words)) ||
    blocksOf(reading.post).some(({ attributes }) => attributes.itemprop === 'reviewRating')
  );
}

function isInHeading(link: Block): boolean {
  return [lineOf(link), ...descendants(link)].some(({ tag }) => /^h\d$/.test(tag));
}

/** Each entry of an index has a title of its own that leads to another page. */
function areTeasers(readings: Reading[]): boolean {
  const titles = readings.flatMap(({ post, words, head }) => {
    const signs = new Set(post.signs.filter(({ whole }) => whole).map(({ block }) => block));
    const blocks = blocksOf(post, (each) => !isQuotation(each));
    const end = words ? blocks.indexOf(words) : blocks.length;
    const isTitle = (link: Block, index: number): boolean => {
      if (
        !isLink(link) ||
        link.size < 6 ||
        leadsToProfile(link) ||
        link === head.author?.block ||
        link === head.date?.block
      )
        return false;
      if (/#./.test(link.attributes.href ?? '') || /^https?:/.test(textOf(link))) return false;
      const line = lineOf(link);
      if (isInHeading(link)) return !signs.has(link) || link.size > 20;
      return index < end + 4 && link.size >= 10 && !signs.has(link) && line.size < link.size * 2 + 30;
    };
    return groupedBy(blocks.filter(isTitle), kindOf).map(([first]) => first);
  });
  const subjectOf = (link: Block): string => textOf(link).replace(/^\p{L}+: |\d+/gu, '');
  return groupedBy(titles, (link) => (isInHeading(link) ? '' : kindOf(link))).some(
    (same) => new Set(same.map(subjectOf)).size > Math.max(1, readings.length * 0.5),
  );
}

/** What the nearest markup around a block says that it is part of. */
export function settingOf(start: Block): 'forum' | 'article' | undefined {
  if (closest(start, ({ attributes }) => FORUM_TYPES.test(attributes.itemtype ?? ''))) return 'forum';
  const isArticle = (each: Block): boolean =>
    isNamedArticle(each) || /Article|BlogPosting|Product|Recipe/.test(each.attributes.itemtype ?? '');
  const found = closest(start, (each) => isArticle(each) || (isNamedForum(each) && !isNamedComment(each)));
  return found && (isArticle(found) ? 'article' : 'forum');
}
