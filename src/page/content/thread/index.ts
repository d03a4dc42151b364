import { block, type Block, closest, contains, descendants, nameOf, textOf } from '../blocks.js';
import { headOf, joinDatesOf } from './heads.js';
import { isBlock, proseOf, sum, withAncestors } from './kinds.js';
import { before, sentencesIn, textAmong, titleBefore } from './opening.js';
import { blocksOf, divisions, type Post, postOf } from './posts.js';
import { leadsToProfile, type Sign, signsIn } from './signs.js';
import { Template } from './template.js';
import { arePosts, isInForum } from './verdict.js';
import { dateText, type Reading, written } from './writing.js';

export interface Thread {
  /** The title and the posts, as they become Markdown. */
  content: Block;
  /** The page's own blocks of the posts. */
  posts: Block[];
  byline?: string;
  published?: string;
}

/** Reads a page as a thread of posts, if it is one. */
export function readThread(body: Block): Thread | undefined {
  const signs = signsIn(body);
  for (const posts of divisions(signs).slice(0, 3)) {
    const thread = threadOf(body, posts, signs);
    if (thread) return thread;
  }
  const lone = lonePost(signs);
  return lone && threadOf(body, [lone], signs);
}

function lonePost(signs: Sign[]): Post | undefined {
  for (const sign of signs.filter(({ role }) => role === 'number' || role === 'date').slice(0, 6)) {
    const isPost = (each: Block): boolean =>
      / (post|message|question|comment|blockpost|postbit) /.test(nameOf(each)) &&
      sentencesIn(each) > 0 &&
      signs.some(({ role, block }) => role === 'name' && contains(each, block));
    const top = closest(sign.block, isPost);
    if (top && (sign.role === 'number' || (top.tag !== 'body' && isInForum(top)))) return postOf([top], signs);
  }
  return undefined;
}

function threadOf(body: Block, posts: Post[], signs: Sign[]): Thread | undefined {
  const template = new Template(posts);
  const joinDates = joinDatesOf(posts);
  const read = (post: Post, words = template.textOf(post)): Reading[] => {
    const replies = words ? repliesIn(post, words) : [];
    const inReplies = new Set(replies.flatMap((reply) => reply.signs));
    const own = { ...post, signs: post.signs.filter((sign) => !inReplies.has(sign)) };
    return [
      { post: own, words, head: headOf(own, words, joinDates), apart: replies.map(({ parts }) => parts[0]) },
      ...replies.map((reply) => ({
        post: reply,
        words: undefined,
        head: headOf(reply, undefined, joinDates),
        apart: [],
      })),
    ];
  };
  const all = posts.map((post) => read(post));
  const readings = all.flat();
  const [first] = readings;
  if (!first || !arePosts(all.flatMap((each) => each.slice(0, 1)))) return undefined;

  const title = titleBefore(body, first.words ?? first.post.parts[0]);
  const parts = before(first.post, title);
  const lead = sum(parts, sentencesIn);
  const said = sum(readings, ({ post }) => sum(post.parts, proseOf));
  const start = parts.findIndex(isBlock);
  if (start >= 0) {
    const opening = postOf(parts.slice(start) as Post['parts'], signs);
    const likeText = template.textOf(opening);
    const words = likeText && sentencesIn(likeText) >= lead / 3 ? likeText : textAmong(parts);
    const isMember = opening.signs.some(
      (sign) => leadsToProfile(sign.block) && readings.some(({ head }) => folderOf(head.author) === folderOf(sign)),
    );
    const isPost = isMember || (words !== undefined && isInForum(words));
    if (lead > 400 && !isPost) return undefined;
    if (lead > 0 || (isMember && opening.signs.some(({ role }) => role === 'date'))) {
      if (lead > 150 || opening.signs.length > 0) readings.unshift(...read(opening, words));
    }
  }
  const inPosts = sum(readings, ({ post }) => sum(post.parts, sentencesIn));
  if (sentencesIn(body) - inPosts > Math.max(1500, 2 * said)) return undefined;

  const heading = title ? textOf(title) : '';
  for (const { apart } of readings) if (title) apart.push(title);
  const { author, date } = readings[0]?.head ?? {};
  return {
    content: block('div', [
      ...(title ? [block('h1', [heading])] : []),
      ...readings.map((each) => written(each, template, heading)),
    ]),
    posts: readings
      .flatMap(({ post }) => post.parts.filter(isBlock))
      .filter((each, _, list) => !closest(each.parent, (outer) => list.includes(outer))),
    ...(author && { byline: author.text }),
    ...(date && { published: date.block.attributes.datetime ?? dateText(date.text) }),
  };
}

function folderOf(sign: Sign | undefined): string | undefined {
  return /^(?:\w+:\/\/[^/]+)?\/[~@]?[a-z]*/i.exec(sign?.block.attributes.href ?? '')?.[0];
}

/** The short comments under a post, which have a template of their own. */
function repliesIn(post: Post, words: Block): Post[] {
  const aroundWords = withAncestors([words]);
  const blocks = blocksOf(post);
  const found: Post[] = [];
  for (const each of blocks.slice(blocks.indexOf(words) + descendants(words).length)) {
    if (aroundWords.has(each) || !/^(li|article)$/.test(each.tag) || !/ (comment|reply) /.test(nameOf(each))) continue;
    if (found.some(({ parts }) => contains(parts[0], each))) continue;
    const reply = postOf([each], post.signs);
    if (reply.signs.some(({ role }) => role === 'date')) found.push(reply);
  }
  return found;
}
