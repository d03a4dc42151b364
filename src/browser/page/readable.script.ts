import { Readability } from '@mozilla/readability';
import TurndownService from 'turndown';
import { readTable } from './tables.js';
import { pageBody, renderedChildren } from './tree.js';

const LEFT_OUT = new Set(['script', 'style', 'template', 'input', 'select', 'textarea', 'iframe']);

export interface Article {
  title: string;
  byline: string | null;
  published: string | null;
  /** False when no article stood out, and the Markdown is of the whole page. */
  is_article: boolean;
  markdown: string;
}

export function article(): Article {
  const parsed = new Readability<Node>(visibleCopy(), { serializer: (node) => node }).parse();
  const markdown = converter().turndown((parsed?.content ?? visibleCopy().body) as HTMLElement);
  return {
    title: parsed?.title || document.title,
    byline: parsed?.byline ?? null,
    published: parsed?.publishedTime ?? null,
    is_article: Boolean(parsed?.content),
    markdown,
  };
}

/** Readability changes the document that it is given, and cannot see styles or shadow roots. */
function visibleCopy(): Document {
  const copy = document.cloneNode(false) as Document;
  const create = (tag: string): HTMLElement => copy.createElementNS('http://www.w3.org/1999/xhtml', tag);
  const copyOf = (node: Node): Node[] => {
    if (!(node instanceof Element)) return node instanceof Text ? [copy.importNode(node)] : [];
    if (LEFT_OUT.has(node.localName)) return [];
    const { display, visibility } = getComputedStyle(node);
    if (display === 'none' || visibility === 'hidden' || (node.localName === 'noscript' && !node.checkVisibility()))
      return [];
    const twin = copy.importNode(node, false);
    for (const child of renderedChildren(node)) twin.append(...copyOf(child));
    return [twin];
  };
  const [html, head, body] = [create('html'), create('head'), create('body')];
  for (const element of document.querySelectorAll('head title,meta,script[type="application/ld+json"]'))
    head.append(copy.importNode(element, true));
  for (const child of renderedChildren(pageBody())) body.append(...copyOf(child));
  html.append(head, body);
  copy.append(html);
  return copy;
}

function converter(): TurndownService {
  const turndown = new TurndownService({ headingStyle: 'atx', codeBlockStyle: 'fenced', bulletListMarker: '-' });
  turndown.addRule('table', {
    filter: (node) => node instanceof HTMLTableElement && !node.querySelector('table'),
    replacement(_content, node) {
      const { caption, headers, rows } = readTable(node as HTMLTableElement);
      const top = headers.length > 0 ? headers : (rows[0] ?? []).map(() => '');
      const line = (cells: string[]): string =>
        `| ${cells.map((cell) => turndown.escape(cell).replaceAll('|', '\\|')).join(' | ')} |\n`;
      return `\n\n${caption ? `${turndown.escape(caption)}\n\n` : ''}${line(top)}|${' --- |'.repeat(top.length)}\n${rows.map(line).join('')}\n`;
    },
  });
  turndown.addRule('embedded image', {
    filter: (node) => node.localName === 'img' && (node.getAttribute('src') ?? '').startsWith('data:'),
    replacement: (_content, node) => turndown.escape(node.getAttribute('alt') ?? ''),
  });
  return turndown;
}
