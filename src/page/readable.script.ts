import { pruned } from './content/blocks.js';
import type { PageKind } from './content/kinds.js';
import { toMarkdown } from './content/markdown.js';
import { nextPage } from './content/pager.js';
import { shownBlocks } from './content/shown-blocks.js';
import { readThread } from './content/thread/index.js';
import { isXmlData, xmlText, xmlTitle } from './reading/xml.js';

export interface Article {
  title: string;
  byline: string | null;
  published: string | null;
  is_article: boolean;
  page_kind?: PageKind;
  next_page?: string;
  markdown: string;
  /** How much of the page's text, menus aside, is not in the article. Absent when that is little. */
  left_out_percent?: number;
}

export function article(): Article {
  if (isXmlData()) {
    const markdown = xmlText(document.documentElement, '- ');
    return { title: xmlTitle(), byline: null, published: null, is_article: false, markdown };
  }
  const body = shownBlocks();
  const thread = readThread(body);
  return {
    title: document.title,
    byline: thread?.byline ?? null,
    published: thread?.published ?? null,
    is_article: false,
    page_kind: thread ? 'thread' : 'sections',
    next_page: nextPage(body, document.URL, document.querySelector<HTMLLinkElement>('link[rel~=next]')?.href),
    markdown: toMarkdown(thread?.content ?? pruned(body, ({ floats }) => !floats)),
  };
}
