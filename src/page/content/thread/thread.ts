import type { Block } from '../blocks.js';

export interface Thread {
  /** The title and the posts, as they become Markdown. */
  content: Block;
  /** The page's own blocks of the posts. */
  posts: Block[];
  byline?: string;
  published?: string;
}
