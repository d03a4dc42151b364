import { everyElement, type MarkupElement, textIn } from '../../../common/markup.js';
import type { Document, Reader } from '../../document.js';
import { wholeOf } from '../../source.js';
import { decodeText } from '../../text.js';
import { remoteAddresses } from './html-addresses.js';
import { markdownOfTree } from './html-markdown.js';
import { parseHtml } from './html-tree.js';

/** The names of `meta` elements that give each fact, the best first. */
const NAMES = {
  Title: ['title', 'dc.title', 'og:title'],
  Author: ['author', 'dc.creator', 'dcterms.creator', 'article:author'],
  'Last saved by': ['changedby'],
  Description: ['description', 'dc.description', 'og:description'],
  Program: ['generator'],
  Created: ['created', 'dcterms.created'],
  Published: ['article:published_time', 'dcterms.issued', 'dc.date', 'date'],
  Modified: ['changed', 'dcterms.modified', 'article:modified_time', 'last-modified'],
};

export const open: Reader = (source, context) => {
  const { text: html, note } = decodeText(wholeOf(source), source);
  if (note) context.note(note, 'remark');
  const root = parseHtml(html);
  return {
    metadata: metadataOf(root),
    addresses: remoteAddresses(root, source.url),
    *text() {
      const markdown = markdownOfTree(root, source.url);
      if (markdown) yield `${markdown}\n`;
      else
        context.note(
          'The page has no text of its own. Its scripts, if it has any, were not run.',
          /<script/i.test(html) ? 'unreadable' : 'remark',
        );
    },
  };
};

function metadataOf(root: MarkupElement): Document['metadata'] {
  const found = new Map<string, string>();
  let isPastHead = false;
  for (const element of everyElement(root)) {
    const { name, attributes } = element;
    // An SVG drawing has `title` elements of its own.
    isPastHead ||= name === 'svg';
    const key =
      name === 'meta' && (attributes.get('name') ?? attributes.get('property') ?? attributes.get('http-equiv'));
    if (name === 'title' && !isPastHead && !found.has(name)) found.set(name, textIn(element));
    else if (key && !found.has(key.toLowerCase())) found.set(key.toLowerCase(), attributes.get('content') ?? '');
  }
  return Object.fromEntries(
    Object.entries(NAMES).map(([label, names]) => [label, names.map((name) => found.get(name)).find(Boolean)]),
  );
}
