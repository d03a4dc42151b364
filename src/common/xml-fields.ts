// The fields and links of feeds, sitemaps and other XML data, whether the browser shows them or has saved them.
import { elementsIn, localName, type MarkupElement, textIn } from './markup.js';
import { resolved, textOfMarkup, tidyLines } from './markup-text.js';
import { collapseSpace } from './text.js';

/** The fields in which RSS carries HTML without saying so. */
const RSS_MARKUP = /^(description|encoded|summary)$/;

/** What an element's reading depends on, outside the element. */
export interface XmlContext {
  /** The local name of the document's root. */
  rootName: string;
  base: string | undefined;
  /** Parses HTML, and must load and run nothing in doing so. */
  parseHtml: (html: string) => MarkupElement;
}

export interface Field {
  depth: number;
  name: string;
  /** The field's attributes, each written as ` [@name="value"]`. */
  attributes: string;
  value: string;
}

export interface XmlLink {
  href: string;
  text: string;
  title: string | null;
  rel: string | null;
}

/** Atom feeds use `xml:base`, which the browser ignores. */
export function inside({ attributes }: MarkupElement, outer: XmlContext): XmlContext {
  const base = attributes.get('xml:base');
  return base === undefined ? outer : { ...outer, base: URL.parse(base, outer.base)?.href ?? outer.base };
}

export function* fieldsOf(element: MarkupElement, outer: XmlContext, depth = 0): Generator<Field> {
  const attributes = [...element.attributes]
    .filter(([name]) => !/^xmlns(:|$)/.test(name))
    // The @ keeps an attribute from passing for a ref or a state.
    .map(([name, value]) => ` [@${name}=${JSON.stringify(value)}]`)
    .join('');
  const value = valueOf(element, outer);
  yield { depth, name: element.name, attributes, value: value ?? '' };
  if (value !== undefined) return;
  const context = inside(element, outer);
  for (const child of element.children) {
    if (typeof child !== 'string') yield* fieldsOf(child, context, depth + 1);
    else if (child.trim()) yield { depth: depth + 1, name: '', attributes: '', value: collapseSpace(child) };
  }
}

/** A field's text, or undefined for an element that holds other fields. */
function valueOf(element: MarkupElement, outer: XmlContext): string | undefined {
  const { rootName, base, parseHtml } = inside(element, outer);
  const type = element.attributes.get('type');
  if (type === 'xhtml') return textOfMarkup(element.children, base);
  if (element.children.some((child) => typeof child !== 'string')) return undefined;
  const text = textIn(element);
  const inRss = /^(rss|RDF)$/.test(rootName) && RSS_MARKUP.test(localName(element));
  const isMarkup = (inRss || type === 'html' || type === 'text/html') && /[<&]/.test(text);
  return isMarkup ? textOfMarkup(parseHtml(text.trim()).children, base) : tidyLines(text);
}

/** One field as a line, indented as the fields are nested. */
export function fieldLine({ depth, name, attributes, value }: Field, bullet = ''): string {
  const indent = '  '.repeat(depth);
  const label = `${name}${attributes}${name && value && ': '}`;
  return `${indent}${bullet}${label}${value.replaceAll('\n', `\n${indent}    `)}`;
}

export function feedTitle(root: MarkupElement, outer: XmlContext): string {
  const context = inside(root, outer);
  const channel = childNamed(root, 'channel');
  return titleOf(root, context) || (channel ? titleOf(channel, context) : '');
}

function titleOf(parent: MarkupElement, context: XmlContext): string {
  const title = childNamed(parent, 'title');
  return title ? collapseSpace(valueOf(title, context) ?? textIn(title)) : '';
}

function childNamed(parent: MarkupElement, name: string): MarkupElement | undefined {
  const named = elementsIn(parent).filter((child) => localName(child) === name);
  return named.find((child) => child.name === name) ?? named[0];
}

/** Each address, with the title of the entry that it belongs to. */
export function feedLinks(root: MarkupElement, context: XmlContext): XmlLink[] {
  const links: XmlLink[] = [];
  const visit = (parent: MarkupElement, outer: XmlContext): void => {
    let title: string | undefined;
    let hasLink: boolean | undefined;
    for (const element of elementsIn(parent)) {
      const { attributes } = element;
      const own = inside(element, outer);
      const href = addressOf(element);
      const isSpare = element.name === 'guid' && (hasLink ??= elementsIn(parent).some(isEntryLink));
      if (href && !isSpare)
        links.push({
          href: resolved(href, own.base),
          text: localName(element) === 'a' ? collapseSpace(textIn(element)) : (title ??= titleOf(parent, outer)),
          title: attributes.get('title') ?? null,
          rel: attributes.get('rel') ?? null,
        });
      visit(element, own);
    }
  };
  visit({ name: '', attributes: new Map(), children: [root] }, context);
  return links;
}

function isEntryLink(element: MarkupElement): boolean {
  return element.name === 'link' && addressOf(element) !== '';
}

function addressOf(element: MarkupElement): string {
  const { name, attributes } = element;
  if (name === 'guid') {
    const guid = textIn(element).trim();
    return /^https?:\/\//i.test(guid) && !/false/i.test(attributes.get('isPermaLink') ?? '') ? guid : '';
  }
  if (!attributes.has('href') && !/^(link|loc|enclosure)$/.test(localName(element))) return '';
  return (attributes.get('href') ?? attributes.get('url') ?? textIn(element)).trim();
}
