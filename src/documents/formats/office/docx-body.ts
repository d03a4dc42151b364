// Most paragraphs of a docx need no marks. They pass to anydoc unparsed, which halves the time and memory for a long one.
import { descendants, parseXml, type XmlElement } from '../../containers/xml.js';

/** Layout makes up most of a document's XML, and says nothing about its text. */
const LAYOUT = 'rFonts|sz|szCs|spacing|ind|jc|lang|color|shd|tabs|noProof|pBdr|cnfStyle|proofErr|lastRenderedPageBreak';
const UNWANTED = new RegExp(
  `^(${LAYOUT}|tcW|tcMar|vAlign|tcBorders|tblPr|tblGrid|latentStyles|sdtPr|sdtEndPr|customXmlPr|smartTagPr|binData)$`,
);
const UNMARKED =
  'pPr|pStyle|rPr|r|t|b|bCs|i|iCs|u|br|tab|bidi|rtl|kern|numPr|numId|ilvl|keepNext|keepLines|widowControl';
const OTHER_TAG = new RegExp(`<(?!/?w:(${LAYOUT}|${UNMARKED}|contextualSpacing|bookmarkStart|bookmarkEnd)[ />])`);
const LAYOUT_TAG = new RegExp(`<w:(${LAYOUT})( [^>]*)?/>`, 'g');
const [START, END] = [/^<w:p( [^<>]*[^<>/])?>/, '</w:p>'];

export function parsePart(xml: string | undefined): XmlElement {
  return parseXml(xml, UNWANTED);
}

/** Like `parsePart`, but a plain paragraph has only its `source`. */
export function parseBody(xml = ''): XmlElement {
  if (xml.includes('<![CDATA[')) return parsePart(xml);
  const sources = new Map<string | undefined, string>();
  const pieces = xml.split(END).map((piece, index, { length }) => {
    if (index === length - 1) return piece;
    const at = Math.max(piece.lastIndexOf('<w:p>'), piece.lastIndexOf('<w:p '), 0);
    const start = START.exec(piece.slice(at))?.[0] ?? '';
    const content = piece.slice(at + start.length);
    if (!start || OTHER_TAG.test(content)) return piece + END;
    sources.set(String(index), `<w:p>${content.replace(LAYOUT_TAG, '')}${END}`);
    return `${piece.slice(0, at)}<w:p unparsed="${index}"/>`;
  });
  const tree = parsePart(pieces.join(''));
  for (const paragraph of descendants(tree, /^p$/)) {
    paragraph.source = sources.get(paragraph.attributes.unparsed);
    // Each source is used once, so that a file cannot multiply its text by writing that attribute itself.
    sources.delete(paragraph.attributes.unparsed);
  }
  return tree;
}

/** The id of an unparsed paragraph's style. */
export function styleIn(source: string): string | undefined {
  return /<w:pStyle w:val=["']([^"']*)/.exec(source)?.[1];
}
