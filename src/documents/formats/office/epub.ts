import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged, Fault } from '../../faults.js';
import { convertPackage, partAt } from './package.js';
import { textDocument } from './text-document.js';
import { attribute, child, descendants, elementsIn, parseXml, textOf, type XmlElement } from './xml.js';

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
const HIDING = /display\s*:\s*none/i;

export const open: Reader = async (source, context) => {
  const parts = await Parts.of(source);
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
  let [unread, hides] = [0, false];
  for (const name of [...chapters, ...sheets]) {
    const text = (await parts.text(name)) ?? '';
    if (!/<(\w+:)?body[\s/>]/.test(text) && !sheets.has(name)) unread++;
    hides ||= HIDING.test(text);
    for (const [, address = ''] of text.matchAll(LOADED)) addresses.push(address.replaceAll('&amp;', '&'));
  }
  if (unread > 0)
    context.note(`${unread} of its ${chapters.length} chapters are missing or are not HTML, and are left out.`);
  if (hides) context.note('Any text that its styles hide is left out.');

  const needed = new Set(['META-INF/container.xml', path, ...chapters, ...sheets]);
  const furniture = new Set(items.filter(({ type }) => /font|opentype|dtbncx/.test(type)).map(({ name }) => name));
  const converted = await convertPackage(source, {
    format: 'epub',
    rewritten: new Map(),
    isNeeded: (name) => needed.has(name),
    isEnclosure: (name) => !needed.has(name) && !furniture.has(name) && !/^(mimetype$|META-INF\/)/.test(name),
  });
  return textDocument({ ...converted, metadata: metadataOf(child(book, 'metadata') ?? book), addresses }, context);
};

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
