import { Parser } from 'htmlparser2';
import { type MarkupElement, textIn } from '../../../common/markup.js';
import { parseHtml } from './html-tree.js';

/** This bounds every recursion over the tree, and the parser's own work for each tag. */
const DEEPEST = 256;
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();
const PREDEFINED = Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" });
/** Entities that refer to others or to a file are not expanded. */
const DECLARED = /<!ENTITY\s+([\w.-]+)\s+(?:"([^"&]{0,1000})"|'([^'&]{0,1000})')/g;

export interface XmlTree {
  /** Well-formed XML has exactly one root. */
  roots: MarkupElement[];
  isMalformed: boolean;
  /** Why the tree ends before its root does. */
  stop?: 'cut' | 'deep';
}

/** Reads what it can of XML that is not well-formed, as many feeds are not. */
export function parseXml(source: string): XmlTree {
  const xml = source.replace(/\r\n?/g, '\n');
  const tree: XmlTree = { roots: [], isMalformed: false };
  const decode = entityDecoder(xml, () => (tree.isMalformed = true));
  const open: MarkupElement[] = [];
  let attributes: Map<string, string> | undefined;
  let isInCdata = false;
  const parser: Parser = new Parser(
    {
      onattribute(name, value, quote) {
        tree.isMalformed ||= !quote;
        (attributes ??= new Map()).set(name, decode(value.replace(/[\t\n]/g, ' ')));
      },
      onopentag(name) {
        const element = { name, attributes: attributes ?? NO_ATTRIBUTES, children: [] };
        attributes = undefined;
        (open.at(-1)?.children ?? tree.roots).push(element);
        if (open.push(element) <= DEEPEST) return;
        tree.stop = 'deep';
        parser.pause();
      },
      onclosetag(_name, isImplied) {
        open.pop();
        tree.isMalformed ||= isImplied && !xml.startsWith('/>', parser.endIndex - 1);
      },
      oncdatastart: () => (isInCdata = true),
      oncdataend: () => (isInCdata = false),
      ontext(text) {
        tree.isMalformed ||= !isInCdata && text.includes('<');
        open.at(-1)?.children.push(isInCdata ? text : decode(text));
      },
    },
    { xmlMode: true, decodeEntities: false },
  );
  // The parser is not ended, since that would close the elements of a file that is cut off.
  parser.write(xml);
  tree.isMalformed ||= tree.roots.length !== 1;
  if (open.length === 0 || tree.stop) return tree;
  // The last text of a truncated file is dropped, since half an address or number would look like a whole one.
  if (open.at(-1)?.children.every((child) => typeof child === 'string')) open.at(-2)?.children.pop();
  return { ...tree, stop: 'cut' };
}

/** Feeds use the entities of HTML without declaring them, and leave a plain & as it is. */
function entityDecoder(xml: string, onMalformed: () => void): (text: string) => string {
  const prologue = xml.slice(0, xml.search(/<[^!?]/));
  const declared = Array.from(
    prologue.matchAll(DECLARED),
    ([, name = '', double, single = '']) => [name, double ?? single] as const,
  );
  const known = new Map([...declared, ...PREDEFINED]);
  const ofHtml = new Map<string, string>();
  return (text) =>
    text.replace(/&(?:(#?[\w.-]+);)?/g, (written, name = '') => {
      const value = known.get(name as string);
      if (value !== undefined) return value;
      if (!written.startsWith('&#')) onMalformed();
      if (!ofHtml.has(written)) {
        const decoded = textIn(parseHtml(written));
        // HTML also decodes the start of a longer name, such as the &copy of &copyright;.
        ofHtml.set(written, decoded.length > 1 && decoded.endsWith(';') ? written : decoded);
      }
      return ofHtml.get(written) ?? written;
    });
}
