// Cards, reviews and the comments under an article have names and dates too. These rules tell them from a thread.
import { type Block, closest, isLink, nameOf, textOf } from '../blocks.js';
import { groupedBy, kindOf, proseOf, sum } from './kinds.js';
import { blocksOf } from './posts.js';
import { isQuotation } from './quotations.js';
import { leadsToProfile, lineOf } from './signs.js';
import type { Reading } from './writing.js';

const NAMED_REVIEW = / (reviews?|reviewer|testimonials?|stars?|product) /;

export function arePosts(readings: Reading[]): boolean {
  const most = (test: (reading: Reading) => boolean): boolean => readings.filter(test).length > readings.length / 2;
  const isSigned = ({ post, head }: Reading): boolean => {
    const roles = new Set(post.signs.map(({ role }) => role));
    return (
      roles.size > 1 ||
      ((head.link !== undefined || isNamedPost(post.parts[0])) && (head.author ?? head.date) !== undefined)
    );
  };
  const says = ({ post, words }: Reading): boolean =>
    words ? proseOf(words) > 0 : sum(post.parts, proseOf) > sum(post.signs, ({ block }) => proseOf(block)) + 10;
  const isReview = ({ post }: Reading): boolean =>
    blocksOf(post).some((each) => NAMED_REVIEW.test(nameOf(each)) && each.size > 0 && !each.inline);
  return most(isSigned) && most(says) && !most(isReview) && !areTeasers(readings);
}

function isNamedPost(each: Block): boolean {
  return blocksOf({ parts: [each] }, ({ size }) => size > each.size / 2).some((inner) =>
    / (post|comment|message|reply|answer) /.test(nameOf(inner)),
  );
}

/** Each entry of an index has a title of its own that leads to another page. */
function areTeasers(readings: Reading[]): boolean {
  const titles = readings.flatMap(({ post, head }) => {
    const signs = new Set(post.signs.map(({ block }) => block));
    const links = blocksOf(post, (each) => !isQuotation(each)).filter((each) => {
      if (!isLink(each) || each.size < 10 || leadsToProfile(each) || (signs.has(each) && each.size < 25)) return false;
      if (each.attributes.href?.includes('#') && each.attributes.href === head.link) return false;
      if (closest(each, (outer) => / signature /.test(nameOf(outer)))) return false;
      return !/^https?:/.test(textOf(each)) && lineOf(each).size < each.size * 1.5 + 10;
    });
    return groupedBy(links, kindOf).flatMap((same) => same.slice(0, 1));
  });
  return groupedBy(titles, kindOf).some(
    (same) =>
      new Set(same.map((each) => textOf(each).replace(/^\p{L}+: |\d+/gu, ''))).size >
      Math.max(1, readings.length * 0.7),
  );
}

/** Whether the markup around a block speaks of a forum. */
export function isInForum(start: Block): boolean {
  const speaks = (each: Block): boolean =>
    /DiscussionForumPosting|QAPage|Question/.test(each.attributes.itemtype ?? '') ||
    / (forums?|topic|thread|discussion|question|issue|ticket|original post|op) /.test(nameOf(each));
  return closest(start, speaks) !== undefined;
}
