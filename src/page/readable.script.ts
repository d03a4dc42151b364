import { aboutPage } from './content/about.js';
import { type Block, descendants, isLink, textOf, unlinkedSizeOf } from './content/blocks.js';
import type { PageKind } from './content/kinds.js';
import { toMarkdown } from './content/markdown.js';
import { nextPage } from './content/pager.js';
import { readingOf } from './content/reading.js';
import { shownBlocks } from './content/shown-blocks.js';
import { proseOf } from './content/tally.js';
import { isXmlData, xmlText, xmlTitle } from './reading/xml.js';

/** A page with less prose than this may be only the border around a frame. */
const LEAST_OWN_PROSE = 200;
/** With fewer letters outside links, the content is a list of links, a form or a notice. */
const SHORTEST_TEXT = 200;

export interface MainText {
  title: string;
  byline: string | null;
  published: string | null;
  /** A body of text stood out, on whatever kind of page. Programs ask this to know whether the Markdown is worth keeping. */
  is_article: boolean;
  /** The kind of page, which is absent for XML data. */
  page_kind?: PageKind;
  next_page?: string;
  /** How much of the page's text, menus aside, is not in the Markdown. Absent when that is little. */
  left_out_percent?: number;
  markdown: string;
  hasOwnText: boolean;
  /** The page has not revealed its content yet, so the Markdown has it as unseen text. */
  isVeiled: boolean;
}

export function mainText(): MainText {
  if (isXmlData()) {
    const markdown = xmlText(document.documentElement, '- ');
    return {
      title: xmlTitle(),
      byline: null,
      published: null,
      is_article: false,
      markdown,
      hasOwnText: false,
      isVeiled: false,
    };
  }
  const { body, isVeiled } = shownBlocks();
  const about = aboutPage();
  const { kind, content, heading, byline, published, leftOutPercent } = readingOf(body, {
    ...about,
    title: document.title,
  });
  if (kind === 'thread') makeLinksAbsolute(content);
  const standsOut = content !== body && unlinkedSizeOf(content) >= SHORTEST_TEXT;
  // A document's title mostly adds the site's name to the heading.
  const ownTitle =
    heading && document.title.includes(heading) && heading.length * 3 >= document.title.length ? heading : undefined;
  return {
    title: about.headline ?? ownTitle ?? (document.title || (heading ?? '')),
    byline: (kind === 'thread' ? byline : (about.author ?? byline)) ?? null,
    published: about.published ?? published ?? null,
    is_article: kind === 'article' || kind === 'manual' || standsOut,
    page_kind: kind,
    next_page: nextPage(body, document.URL, document.querySelector<HTMLLinkElement>('link[rel~=next]')?.href),
    left_out_percent: leftOutPercent,
    markdown: toMarkdown(content),
    hasOwnText: kind === 'article' || proseOf(content) >= LEAST_OWN_PROSE,
    isVeiled,
  };
}

/** A post is cited by its link, which must work outside this page too. */
function makeLinksAbsolute(content: Block): void {
  for (const link of descendants(content).filter((each) => isLink(each) && textOf(each) !== '')) {
    const { href = '' } = link.attributes;
    link.attributes = { ...link.attributes, href: URL.parse(href, document.URL)?.href ?? href };
  }
}
