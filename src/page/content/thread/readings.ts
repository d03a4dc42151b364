// Takes each post apart into its head and its words.
import { type Block, blocksIn, descendants, withAncestors } from '../blocks.js';
import { type Head, withHeads } from './heads.js';
import { named, sentencesIn } from './measures.js';
import { blocksOf, type Post, postsOf } from './posts.js';
import { Template } from './template.js';

export interface Reading {
  post: Post;
  template: Template;
  head: Head;
  /** The block with the poster's words, where there is one. */
  words: Block | undefined;
  /** The comments inside the post, as under an answer. They have a template of their own. */
  comments: Reading[];
}

const isNamedComment = named('comment|reply');

export function readingsOf(
  posts: Post[],
  template = new Template(posts),
  wordsOf = (post: Post) => template.wordsOf(post),
): Reading[] {
  const parted = posts.map((post) => {
    const words = wordsOf(post);
    const comments = words ? commentsIn(post, words) : [];
    const theirs = new Set(comments.flatMap(({ signs }) => signs));
    return { post: { ...post, signs: post.signs.filter((sign) => !theirs.has(sign)) }, words, comments };
  });
  const allComments = parted.flatMap(({ comments }) => comments);
  const commentTemplate = allComments.length > 0 ? new Template(allComments) : template;
  return withHeads(parted, template).map(({ comments, ...reading }) => ({
    ...reading,
    template,
    comments: comments.length > 0 ? readingsOf(comments, commentTemplate) : [],
  }));
}

/** The blocks after a post's words that are named as comments and have a date of their own. A deleted member's has no name. */
function commentsIn(post: Post, words: Block): Post[] {
  const blocks = blocksOf(post, (each) => each !== words);
  const later = new Set(blocks.slice(blocks.indexOf(words) + 1));
  const signs = post.signs.filter(({ block }) => later.has(block));
  const [dated, signed] = ['date', 'name'].map((role) =>
    withAncestors(signs.filter((sign) => sign.role === role).map(({ block }) => block)),
  );
  const isComment = (each: Block): boolean =>
    later.has(each) &&
    !!dated?.has(each) &&
    isNamedComment(each) &&
    (!!signed?.has(each) ||
      each.attributes.itemprop === 'comment' ||
      (/^(li|article)$/.test(each.tag) && sentencesIn(each) > 0));
  const isList = (each: Block): boolean =>
    descendants(each, (inner) => !!dated?.has(inner)).some((inner) => blocksIn(inner).filter(isComment).length > 1);
  const isOne = (each: Block): boolean => isComment(each) && !isList(each);
  const found = blocksOf(post, (each) => !isOne(each)).filter(isOne);
  const comments = postsOf(
    found.map((each) => [each]),
    signs,
  );
  // A block that holds all of the post's signs is the post's own byline, and not a comment.
  return comments.some((comment) => comment.signs.length === post.signs.length) ? [] : comments;
}
