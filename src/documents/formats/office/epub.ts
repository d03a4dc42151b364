import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import { lookToken, PLAIN } from './marks.js';
import { convertPackage, partAt } from './package.js';
import { textDocument } from './text-document.js';
import { attribute, child, descendants, elementsIn, parseXml, textOf, type XmlElement } from '../../containers/xml.js';

/** Books without DRM may scramble their fonts in these two ways. */
const FONT_SCRAMBLING = /^http:\/\/(www\.idpf\.org\/2008\/embedding|ns\.adobe\.com\/pdf\/enc#RC)$/;
const FACTS = {
  Title: 'title',
  Author: 'creator',
  Contributor: 'contributor',
  Publisher: 'publisher',
  Subject: 'subject',
  Description: 'description',
  Identifier: 'identifier',
  Language: 'language',
  Date: 'date',
};
const LOADED =
  /<(?:img|image|script|link|iframe|audio|video|source|embed)\s[^<>]*?\b(?:src|href)\s*=\s*["']((?:https?:)?\/\/[^"'<>]+)/gi;
/** The XML declaration may name a charset that the decoded text no longer has. */
const DECLARATION = /^\s*<\?xml[^>]*>/;
const HIDING = /display\s*:\s*none/i;

export const open: Reader = async (source, context) => {
  const parts = new Parts(source);
  const [root] = descendants(parseXml(await parts.text('META-INF/container.xml')), /^rootfile$/);
  const path = attribute(root, 'full-path');
  if (!path) throw damaged();
  const book = parseXml(await parts.text(path));
  const items = elementsIn(child(book, 'manifest'), 'item').map(({ attributes }) => ({
    id: attributes.id,
    name: partAt(path, attributes.href ?? ''),
    type: attributes['media-type'] ?? '',
  }));
  const spine = new Set(elementsIn(child(book, 'spine'), 'itemref').map(({ attributes }) => attributes.idref));
  const chapters = items.filter(({ id }) => spine.has(id)).map(({ name }) => name);
  const locked = await lockedParts(parts);
  if (chapters.some((name) => locked.has(name)))
    throw new Fault('document_encrypted', 'is locked with DRM, so only the program of its seller can open it');

  const sheets = new Set(items.filter(({ type }) => type === 'text/css').map(({ name }) => name));
  const addresses: string[] = [];
  const rewritten = new Map<string, string>();
  let hides = false;
  for (const name of [...chapters, ...sheets]) {
    const text = await parts.text(name);
    if (text === undefined) continue;
    hides ||= HIDING.test(text);
    for (const [, address = ''] of text.matchAll(LOADED)) addresses.push(address.replaceAll('&amp;', '&'));
    rewritten.set(name, withRaisedMarked(text).replace(DECLARATION, ''));
  }
  if (hides) context.note('Any text that its styles hide is left out.');

  const needed = new Set(['META-INF/container.xml', path, ...chapters, ...sheets]);
  const furniture = new Set(items.filter(({ type }) => /font|opentype|dtbncx/.test(type)).map(({ name }) => name));
  const converted = await convertPackage(source, {
    format: 'epub',
    rewritten,
    isNeeded: (name) => needed.has(name),
    isEnclosure: (name) => !needed.has(name) && !furniture.has(name) && !/^(mimetype$|META-INF\/)/.test(name),
  });
  // anydoc skips a chapter that it cannot read, and puts an anchor with its name before each of the others.
  const anchors = new Set(converted.model.blocks.map(({ content }) => content?.[0]?.anchor));
  const unread = chapters.filter((name) => !anchors.has(name)).length;
  if (unread > 0)
    context.note(`${unread} of its ${chapters.length} chapters could not be read, and their text is left out.`);
  return textDocument({ ...converted, metadata: metadataOf(child(book, 'metadata') ?? book), addresses }, context);
};

function withRaisedMarked(html: string): string {
  return html
    .replace(/<sup(\s[^<>]*)?(?<!\/)>/g, `$&${lookToken({ raised: true })}`)
    .replaceAll('</sup>', `${PLAIN}</sup>`);
}

async function lockedParts(parts: Parts): Promise<Set<string>> {
  const locks = descendants(parseXml(await parts.text('META-INF/encryption.xml')), /^EncryptedData$/);
  return new Set(
    locks
      .filter((lock) => !FONT_SCRAMBLING.test(attribute(child(lock, 'EncryptionMethod'), 'Algorithm') ?? ''))
      .flatMap((lock) => descendants(lock, /^CipherReference$/))
      .map((reference) => partAt('', attribute(reference, 'URI') ?? '')),
  );
}

function metadataOf(metadata: XmlElement): Record<string, string | undefined> {
  const all = (local: string): XmlElement[] => descendants(metadata, new RegExp(`^${local}$`));
  return {
    ...Object.fromEntries(Object.entries(FACTS).map(([label, local]) => [label, all(local).map(textOf).join('; ')])),
    Program: all('meta').find(({ attributes }) => attributes.name === 'generator')?.attributes.content,
    Modified: textOf(all('meta').find(({ attributes }) => attributes.property === 'dcterms:modified')),
  };
}
