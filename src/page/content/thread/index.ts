import { block, type Block, type Child, descendants, isLink, textOf, unlinkedSizeOf } from '../blocks.js';
import { dateIn, markedDateIn } from './dates.js';
import { best, most, sum } from '../lists.js';
import { lonePost } from './lone-post.js';
import { readMails } from './mail.js';
import { isBlock, sentencesIn } from './measures.js';
import { isArticle, openingOf } from './opening.js';
import { divisions, type Post } from './posts.js';
import { readingsOf } from './readings.js';
import { type Sign, signsIn } from './signs.js';
import { titleOf } from './title.js';
import type { Thread } from './thread.js';
import { arePosts, isComment, isNumbered, settingOf } from './verdict.js';
import { written } from './writing.js';

export type { Thread };

const DIVISIONS_TRIED = 3;

/** Reads a page as a thread of posts, if it is one. The document's title helps to find that of the thread. */
export function readThread(body: Block, pageTitle = ''): Thread | undefined {
  const mails = readMails(body);
  if (mails) return mails;
  const signs = signsIn(body);
  for (const posts of divisions(signs).slice(0, DIVISIONS_TRIED)) {
    const thread = threadOf(body, posts, signs, pageTitle);
    if (thread === 'article') return undefined;
    if (thread) return thread;
  }
  const lone = lonePost(signs);
  const thread = lone && threadOf(body, [lone], signs, pageTitle);
  return thread === 'article' ? undefined : thread;
}

function threadOf(body: Block, posts: Post[], signs: Sign[], pageTitle: string): Thread | 'article' | undefined {
  if (!holdMuchOf(body, posts)) return undefined;
  const replies = readingsOf(posts);
  const [first] = replies;
  if (!first || !arePosts(replies)) return undefined;
  const title = titleOf(body, replies, pageTitle);
  const opening = openingOf(replies, title, signs);
  if (opening === 'article') return opening;
  const longest = best(replies, ({ post }) => sum(post.parts, unlinkedSizeOf)) ?? first;
  const isMost =
    sum(longest.post.parts, unlinkedSizeOf) * 2 > sum(replies, ({ post }) => sum(post.parts, unlinkedSizeOf));
  const suspects = opening.length > 0 ? [] : isMost ? [first, longest] : [first];
  if (
    suspects.some((each) =>
      isArticle(
        each,
        replies.filter((other) => other !== each),
      ),
    )
  )
    return 'article';
  const readings = [...opening, ...replies];
  const parts = readings.flatMap(({ post }) => post.parts);
  const isForum =
    replies.length > 1 && (most(replies, isNumbered) || settingOf(first.post.parts[0].parent ?? body) === 'forum');
  const leftOut = sentencesIn(body) - sum(parts, sentencesIn);
  const allowed = opening.length === 0 && most(replies, isComment) ? 1000 : Math.max(600, sum(parts, unlinkedSizeOf));
  if (!isForum && leftOut > allowed) return undefined;

  const { author, date } = (readings.find(({ post }) => post.signs.length > 0) ?? first).head;
  const heading = title ? [block('h1', [headingOf(title)])] : [];
  return {
    content: block('div', [...heading, ...readings.flatMap((reading) => written(reading, title))]),
    posts: parts.filter(isBlock),
    ...(author && { byline: author.text }),
    ...(date && { published: date.block.attributes.datetime ?? markedDateIn(date.text) ?? dateIn(date.text) }),
  };
}

/**
 * A quick test that rules out most pages. Its bar is low, as replies to a long first post may be little of a thread.
 */
function holdMuchOf(body: Block, posts: Post[]): boolean {
  return sum(posts, ({ parts }) => sum(parts, unlinkedSizeOf)) > sentencesIn(body) / 50;
}

/** The title keeps its link, which may be all that the thread is about. */
function headingOf(title: Block): Child {
  const link = descendants(title).find((each) => isLink(each) && each.size > title.size / 2);
  return link ? block('a', [textOf(title)], link) : textOf(title);
}
