// Feeds, sitemaps and other XML data. The browser draws its own view of these and lays out none of their elements, so
// they are read from the tree.
import type { MarkupElement, MarkupNode } from '../../common/markup.js';
import {
  feedLinks,
  feedTitle,
  fieldLine,
  fieldsOf,
  inside,
  type XmlContext,
  type XmlLink,
} from '../../common/xml-fields.js';
import { childrenOf } from '../dom/tree.js';
import type { OutlineWriter } from './outline-writer.js';

const DRAWN = new Set([
  'http://www.w3.org/1999/xhtml',
  'http://www.w3.org/2000/svg',
  'http://www.w3.org/1998/Math/MathML',
]);
const PARSER_ERROR = 'http://www.mozilla.org/newlayout/xml/parsererror.xml';

export function isXmlData(): boolean {
  const root = document.firstElementChild;
  return root !== null && !DRAWN.has(root.namespaceURI ?? '') && document.contentType !== 'text/html';
}

/** False where the browser shows an error in place of the fields, or a page that a style sheet made of them. */
export function showsXmlFields(): boolean {
  return isXmlData() && document.documentElement.namespaceURI !== PARSER_ERROR;
}

/** Its content is looked at only when it is asked for, since an outline stops early. */
function markupOf(element: Element): MarkupElement {
  if (element.namespaceURI === PARSER_ERROR)
    return { name: 'The XML is not well-formed', attributes: new Map(), children: [element.textContent] };
  let children: MarkupNode[] | undefined;
  return {
    name: element.nodeName,
    attributes: new Map(Array.from(element.attributes, ({ name, value }) => [name, value])),
    get children() {
      return (children ??= childrenOf(element).flatMap((child): MarkupNode[] => {
        if (child.nodeType === Node.ELEMENT_NODE) return [markupOf(child as Element)];
        return child.nodeType === Node.TEXT_NODE || child.nodeType === Node.CDATA_SECTION_NODE
          ? [(child as Text).data]
          : [];
      }));
    },
  };
}

/** A parsed document has no window, so it loads and runs nothing. */
function parseHtml(html: string): MarkupElement {
  return markupOf(new DOMParser().parseFromString(html, 'text/html').body);
}

function contextOf({ parentElement: parent }: Element): XmlContext {
  if (parent) return inside(markupOf(parent), contextOf(parent));
  return { rootName: document.documentElement.localName, base: document.URL, parseHtml };
}

export function writeXml(writer: OutlineWriter, root: Element): void {
  const fields = fieldsOf(markupOf(root), contextOf(root));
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

/** A line for each field. */
export function xmlText(root: Element, bullet = ''): string {
  return Array.from(fieldsOf(markupOf(root), contextOf(root)), (field) => fieldLine(field, bullet)).join('\n');
}

export function xmlTitle(): string {
  return feedTitle(markupOf(document.documentElement), contextOf(document.documentElement));
}

export function xmlLinks(): XmlLink[] {
  return feedLinks(markupOf(document.documentElement), contextOf(document.documentElement));
}
