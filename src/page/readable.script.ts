import { Readability } from '@mozilla/readability';
import { toMarkdown } from './reading/markdown/convert.js';
import { ShownCopy } from './reading/markdown/copy.js';
import { isXmlData, xmlArticle } from './reading/xml.js';

/** Readability always picks something, and on a page of lists or controls that is any stray sentence. */
const SHORTEST_ARTICLE = 200;
const NOTABLE_LOSS = { letters: 40, share: 0.05 };
const FURNITURE = 'nav,aside,footer,body > header,button,[role=navigation],[role=banner],[role=contentinfo]';

export interface Article {
  title: string;
  byline: string | null;
  published: string | null;
  /** False when no article stood out, and the Markdown is of the whole page. */
  is_article: boolean;
  markdown: string;
  /** How much of the page's text, menus aside, is not in the article. Absent when that is little. */
  left_out_percent?: number;
}

export function article(): Article {
  if (isXmlData()) return xmlArticle();
  const copy = new ShownCopy();
  for (const notice of copy.notices) notice.remove();
  const onPage = proseIn(copy.document.body);
  const parsed = new Readability<Node>(copy.document, { serializer: (node) => node }).parse();
  const content = (parsed?.content ?? undefined) as HTMLElement | undefined;
  const kept = content ? proseIn(content) : 0;
  const title = parsed?.title || document.title;
  const isArticle = content !== undefined && kept >= SHORTEST_ARTICLE;
  const lost = onPage - kept - lettersIn(title + (parsed?.byline ?? ''));
  const notable = isArticle && lost >= NOTABLE_LOSS.letters && lost >= onPage * NOTABLE_LOSS.share;
  return {
    title,
    byline: parsed?.byline ?? null,
    published: parsed?.publishedTime ?? null,
    is_article: isArticle,
    markdown: toMarkdown(isArticle ? content : new ShownCopy().document.body),
    left_out_percent: notable ? Math.round((100 * lost) / onPage) : undefined,
  };
}

function lettersIn(text: string): number {
  return text.replace(/\s+/g, '').length;
}

/** The amount of text outside links and the page's furniture. */
function proseIn(node: Node): number {
  if (!(node instanceof Element)) return lettersIn(node.textContent ?? '');
  if (node.matches(`a[href],${FURNITURE}`)) return 0;
  return [...node.childNodes].reduce((sum, child) => sum + proseIn(child), 0);
}
