// Feeds, sitemaps and other XML data. The browser draws its own view of these and lays out none of their elements, so
// they are read from the tree.
import { collapseSpace } from '../../common/text.js';
import { childrenOf } from '../dom/tree.js';
import type { OutlineWriter } from './outline-writer.js';
import { textOfMarkup } from './xml-markup.js';

const XHTML = 'http://www.w3.org/1999/xhtml';
const DRAWN = new Set([XHTML, 'http://www.w3.org/2000/svg', 'http://www.w3.org/1998/Math/MathML']);
const PARSER_ERROR = 'http://www.mozilla.org/newlayout/xml/parsererror.xml';
const XMLNS = 'http://www.w3.org/2000/xmlns/';
/** The fields in which RSS carries HTML without saying so. */
const RSS_MARKUP = /^(description|encoded|summary)$/;

interface Field {
  depth: number;
  name: string;
  /** Each as ` [name="value"]`. */
  attributes: string;
  value: string;
}

export function isXmlData(): boolean {
  const root = document.firstElementChild;
  return root !== null && !DRAWN.has(root.namespaceURI ?? '') && document.contentType !== 'text/html';
}

function* fieldsOf(element: Element, depth = 0): Generator<Field> {
  if (element.namespaceURI === PARSER_ERROR) {
    yield { depth, name: 'The XML is not well-formed', attributes: '', value: element.textContent };
    return;
  }
  const attributes = [...element.attributes]
    .filter(({ namespaceURI }) => namespaceURI !== XMLNS)
    // The @ keeps an attribute from passing for a ref or a state.
    .map(({ name, value }) => ` [@${name}=${JSON.stringify(value)}]`)
    .join('');
  const value = valueOf(element);
  yield { depth, name: element.nodeName, attributes, value: value ?? '' };
  if (value !== undefined) return;
  for (const child of childrenOf(element)) {
    if (child instanceof Element) yield* fieldsOf(child, depth + 1);
    else if (child instanceof Text && child.data.trim())
      yield { depth: depth + 1, name: '', attributes: '', value: collapseSpace(child.data) };
  }
}

/** Undefined for an element that holds other fields. */
function valueOf(element: Element): string | undefined {
  const type = element.getAttribute('type');
  if (type === 'xhtml') return textOfMarkup(element.innerHTML.replace(/(<\/?)[\w.-]+:/g, '$1'));
  if (element.firstElementChild) return undefined;
  const text = element.textContent.trim();
  const inRss =
    /^(rss|RDF)$/.test(element.ownerDocument.documentElement.localName) && RSS_MARKUP.test(element.localName);
  return inRss || type === 'html' || type === 'text/html' ? textOfMarkup(text) : text.replace(/\s*\n\s*/g, '\n');
}

export function writeXml(writer: OutlineWriter, root: Element): void {
  const fields = fieldsOf(root);
  let next = fields.next();
  const writeLevel = (depth: number): void => {
    while (!next.done && next.value.depth === depth && !writer.full) {
      const { name, attributes, value } = next.value;
      next = fields.next();
      const line = `${name && `<${name}>`}${attributes}${value && ` ${JSON.stringify(value)}`}`.trimStart();
      writer.container(line, true, () => writeLevel(depth + 1));
    }
  };
  writeLevel(0);
}

/** A line for each field, indented as the fields are nested. */
export function xmlText(root: Element, bullet = ''): string {
  return Array.from(fieldsOf(root), ({ depth, name, attributes, value }) => {
    const indent = '  '.repeat(depth);
    const label = `${name}${attributes}${name && value && ': '}`;
    return `${indent}${bullet}${label}${value.replaceAll('\n', `\n${indent}    `)}`;
  }).join('\n');
}

export function xmlTitle(xml: Document): string {
  return collapseSpace(xml.querySelector(':root > title, channel > title')?.textContent ?? '');
}

export function xmlArticle(): { title: string; byline: null; published: null; is_article: false; markdown: string } {
  const title = xmlTitle(document);
  return { title, byline: null, published: null, is_article: false, markdown: xmlText(document.documentElement, '- ') };
}

export function xmlLinks(
  xml = document,
  url = xml.URL,
): { href: string; text: string; title: string | null; rel: string | null }[] {
  return [...xml.querySelectorAll('link,loc,enclosure,[href]')].flatMap((link) => {
    const href = (link.getAttribute('href') ?? link.getAttribute('url') ?? link.textContent).trim();
    if (!href) return [];
    const label = link.namespaceURI === XHTML ? link : link.parentElement?.querySelector(':scope > title');
    return {
      href: URL.parse(href, baseOf(link, url))?.href ?? href,
      text: collapseSpace(label?.textContent ?? ''),
      title: link.getAttribute('title'),
      rel: link.getAttribute('rel'),
    };
  });
}

/** Atom feeds use `xml:base`, which the browser ignores. */
function baseOf(element: Element | null, url: string): string {
  if (!element) return url;
  const outer = baseOf(element.parentElement, url);
  return URL.parse(element.getAttribute('xml:base') ?? '', outer)?.href ?? outer;
}
