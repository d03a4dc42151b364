import { posix } from 'node:path';
import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { parseBody, parsePart } from './docx-body.js';
import { DocxMarker, OWN_NAMESPACE, paragraphOf } from './docx-marks.js';
import { DocxNumberer, plainNumbering } from './docx-numbers.js';
import { Styles } from './docx-styles.js';
import { commentToken, markerToken } from './marks.js';
import { convertPackage, partAt } from './package.js';
import { officeXmlProperties } from './properties.js';
import { NOTES, textDocument } from './text-document.js';
import {
  attribute,
  child,
  descendants,
  element,
  elementsIn,
  parseXml,
  textOf,
  writeXml,
  type XmlElement,
} from '../../containers/xml.js';

const RELATIONSHIPS = 'http://schemas.openxmlformats.org/package/2006/relationships';
const ENCLOSURE = /(^|\/)(media|embeddings)\//i;

/** The parts of one document. anydoc reads no headers, footers or comments, so they are moved to the end of its body. */
class Docx {
  readonly rewritten = new Map<string, string>();

  constructor(
    private readonly parts: Parts,
    private readonly main: string,
    private readonly relationships: XmlElement[],
  ) {}

  related(type: string): string[] {
    const fitting = this.relationships.filter(({ attributes }) => attributes.Type?.endsWith(`/${type}`));
    const names = fitting.map(({ attributes }) => partAt(this.main, attributes.Target ?? ''));
    return [...new Set(names.length > 0 ? names : [partAt(this.main, `${type}.xml`)])].filter((name) =>
      this.parts.has(name),
    );
  }

  async tree(name: string | undefined): Promise<XmlElement> {
    return parsePart(name && (await this.parts.text(name)));
  }

  /** A part's tree, with its links and pictures made to work from the main part. */
  async adopted(name: string): Promise<XmlElement> {
    const tree = await this.tree(name);
    const own = new Map((await relationshipsOf(this.parts, name)).map((each) => [each.attributes.Id, each]));
    for (const { attributes } of own.size > 0 ? descendants(tree, /./) : [])
      for (const [key, id] of Object.entries(attributes))
        if (key.includes(':') && own.has(id)) attributes[key] = `${name}:${id}`;
    for (const { attributes } of own.values())
      this.relationships.push(element('Relationship', [], { ...attributes, Id: `${name}:${attributes.Id}` }));
    return tree;
  }

  replace(name: string, tree: XmlElement): void {
    Object.assign(tree.attributes, OWN_NAMESPACE);
    this.rewritten.set(name, writeXml(tree));
  }

  replaceMain(tree: XmlElement): void {
    this.replace(this.main, tree);
    const all = this.relationships.map(({ attributes }) => element('Relationship', [], attributes));
    this.rewritten.set(relationshipsPart(this.main), writeXml(element('Relationships', all, { xmlns: RELATIONSHIPS })));
  }
}

export const open: Reader = async (source, context) => {
  const parts = new Parts(source);
  const start = (await relationshipsOf(parts, '')).find(({ attributes }) =>
    attributes.Type?.endsWith('/officeDocument'),
  );
  const main = partAt('', start?.attributes.Target ?? 'word/document.xml');
  const docx = new Docx(parts, main, await relationshipsOf(parts, main));
  const [[stylesPart], [numberingPart]] = [docx.related('styles'), docx.related('numbering')];
  const styles = new Styles(await docx.tree(stylesPart));
  const marker = new DocxMarker(styles);
  const numberer = new DocxNumberer(await docx.tree(numberingPart), styles);
  await rewrite(docx, parseBody(await parts.text(main)), marker, numberer, context.note);
  if (numberingPart) docx.replace(numberingPart, plainNumbering());

  const chunks = new Set(docx.related('aFChunk'));
  const needed = new Set(['_rels/.rels', stylesPart]);
  const converted = await convertPackage(source, {
    format: 'docx',
    rewritten: docx.rewritten,
    isNeeded: (name) => needed.has(name) || /notes\d*\.xml\.rels$|\/(chart|data)\d*\.xml$/.test(name),
    isEnclosure: (name) => chunks.has(name) || (ENCLOSURE.test(name) && !name.endsWith('.rels')),
  });
  if (marker.hasChangedFormula) context.note('Formulas are given as they are after their tracked changes.', 'remark');
  if (parts.has('word/vbaProject.bin')) context.note(NOTES.macros);
  if (parts.names.some((name) => name.includes('/chartex'))) context.note(NOTES.charts);
  if (parts.names.some((name) => name.includes('/activex/'))) context.note(NOTES.choices);
  const { metadata, addresses = [] } = await officeXmlProperties(parts);
  return textDocument({ ...converted, metadata, addresses: [...addresses, ...marker.addresses] }, context);
};

async function rewrite(
  docx: Docx,
  tree: XmlElement,
  marker: DocxMarker,
  numberer: DocxNumberer,
  note: (sentence: string) => void,
): Promise<void> {
  const body = child(tree, 'body');
  if (!body) throw damaged();
  if (tree.isCut) note(NOTES.cut);
  const prepared = (content: XmlElement, story: string): XmlElement => marker.mark(numberer.number(content, story));
  prepared(body, 'body');
  for (const name of [...docx.related('footnotes'), ...docx.related('endnotes')])
    docx.replace(name, prepared(await docx.tree(name), name));
  // The wrapper brings along the namespaces of the part that the content comes from.
  const append = (token: string, content: XmlElement, { attributes }: XmlElement): void =>
    void body.children.push(paragraphOf(token), element('own:customXml', content.children, attributes));

  for (const type of ['header', 'footer']) {
    const seen = new Set(['']);
    for (const name of docx.related(type)) {
      const story = prepared(await docx.adopted(name), name);
      const gist = [...descendants(story, /^t$/).map(textOf), ...descendants(story, /^(blip|imagedata)$/).map(writeXml)]
        .join('')
        .trim();
      if (!seen.has(gist)) append(markerToken(`Page ${type}`), story, story);
      seen.add(gist);
    }
  }
  for (const name of docx.related('comments')) {
    const all = await docx.adopted(name);
    const comments = elementsIn(all, 'comment').map((each) => ({
      each,
      number: marker.commentNumber(attribute(each, 'id')),
    }));
    for (const { each, number } of comments.sort((one, other) => one.number - other.number))
      // Word writes the local time of a comment, and calls it UTC.
      append(
        commentToken(number, attribute(each, 'author'), attribute(each, 'date')?.replace(/Z$/, '')),
        prepared(each, name),
        all,
      );
  }
  docx.replaceMain(tree);
}

function relationshipsPart(name: string): string {
  return posix.join(posix.dirname(name), '_rels', `${posix.basename(name)}.rels`);
}

async function relationshipsOf(parts: Parts, name: string): Promise<XmlElement[]> {
  return elementsIn(parseXml(await parts.text(relationshipsPart(name))));
}
