// The metadata and outside addresses that text documents, sheets and slides store alike.
import type { Parts } from '../../containers/zip.js';
import type { Document } from '../../document.js';
import { propertySet } from './property-set.js';
import { attribute, child, descendants, elementsIn, parseXml, textOf, type XmlElement } from '../../containers/xml.js';

export type Properties = Pick<Document, 'metadata' | 'addresses'>;

/** Each label with its element in Office Open XML and in OpenDocument, and its number in a property set. */
const FACTS: { label: string; officeXml: string; openDocument?: string; summary?: number; more?: number }[] = [
  { label: 'Title', officeXml: 'title', openDocument: 'title', summary: 2 },
  { label: 'Subject', officeXml: 'subject', openDocument: 'subject', summary: 3 },
  { label: 'Author', officeXml: 'creator', openDocument: 'initial-creator', summary: 4 },
  { label: 'Last saved by', officeXml: 'lastModifiedBy', openDocument: 'creator', summary: 8 },
  { label: 'Manager', officeXml: 'Manager', more: 14 },
  { label: 'Company', officeXml: 'Company', more: 15 },
  { label: 'Keywords', officeXml: 'keywords', openDocument: 'keyword', summary: 5 },
  { label: 'Category', officeXml: 'category', more: 2 },
  { label: 'Description', officeXml: 'description', openDocument: 'description', summary: 6 },
  { label: 'Program', officeXml: 'Application', openDocument: 'generator', summary: 18 },
  { label: 'Template', officeXml: 'Template', summary: 7 },
  { label: 'Created', officeXml: 'created', openDocument: 'creation-date', summary: 12 },
  { label: 'Modified', officeXml: 'modified', openDocument: 'date', summary: 13 },
  { label: 'Printed', officeXml: 'lastPrinted', openDocument: 'print-date', summary: 11 },
];

const LINKING_TAG = /<[^<\s]+\s[^<]*?:(?:href|dde-topic)\s*=[^<]*/g;
const LONGEST_TAG = 64 * 1024;
/** These elements of OpenDocument are followed only on a click. */
const CLICKED = /^(a|area-\w+|event-listener|button|image-map)$/;

export async function officeXmlProperties(parts: Parts): Promise<Properties> {
  const [core, app, custom] = await Promise.all([
    optionalXml(parts, 'docProps/core.xml'),
    optionalXml(parts, 'docProps/app.xml'),
    optionalXml(parts, 'docProps/custom.xml'),
  ]);
  const metadata = Object.fromEntries([
    ...FACTS.map(({ label, officeXml }) => fact(label, textOf(child(core, officeXml) ?? child(app, officeXml)))),
    ...elementsIn(custom).map((each) => customFact(attribute(each, 'name'), textOf(each))),
  ]);
  const addresses: string[][] = [];
  for (const name of parts.names) {
    if (name.endsWith('.rels')) addresses.push(outsideTargets(await optionalXml(parts, name)));
    if (name === 'xl/connections.xml') addresses.push(dataSources(await optionalXml(parts, name)));
  }
  return { metadata, addresses: addresses.flat() };
}

export async function openDocumentProperties(parts: Parts): Promise<Properties> {
  const meta = child(await optionalXml(parts, 'meta.xml'), 'meta');
  const metadata = Object.fromEntries([
    ...FACTS.map(({ label, openDocument = '' }) => fact(label, elementsIn(meta, openDocument).map(textOf).join(', '))),
    ...elementsIn(meta, 'user-defined').map((each) => customFact(attribute(each, 'name'), textOf(each))),
  ]);
  const addresses = new Set<string>();
  for (const name of parts.names.filter((each) => /(^|\/)(content|styles|meta)\.xml$/.test(each))) {
    try {
      for await (const tag of linkingTags(parts.chunks(name) ?? [])) {
        const address = attribute(tag, 'href') ?? attribute(tag, 'dde-topic') ?? '';
        // Only a URL, an absolute path or one that begins with ../ leads outside. Any other names a part of the
        // package.
        if (!CLICKED.test(tag.local) && /^([a-z][\w+.-]*:|\.\.\/|[/\\])/i.test(address)) addresses.add(address);
      }
    } catch {
      // The format's reader says what is wrong with the part, after the text that it can read.
    }
  }
  return { metadata, addresses: [...addresses] };
}

/** The metadata of a doc, xls or ppt. It has no addresses, since each format keeps those in records of its own. */
export function compoundFileProperties(streams: Map<string, Buffer>): Promise<Properties> {
  const second = streams.get('\x05DocumentSummaryInformation');
  const first = propertySet(streams.get('\x05SummaryInformation'), 0);
  const [further, custom] = [propertySet(second, 0), propertySet(second, 1)];
  const metadata = Object.fromEntries([
    ...FACTS.map(({ label, summary = -1, more = -1 }) =>
      fact(label, first.values.get(summary) ?? further.values.get(more)),
    ),
    ...[...custom.names].map(([id, name]) => customFact(name, custom.values.get(id))),
  ]);
  return Promise.resolve({ metadata });
}

function fact(label: string, value = ''): [string, string | undefined] {
  // Office writes the first day of its calendar for a time that was never set.
  return [label, /^(1601-01-01|0000-00-00)T/.test(value) ? undefined : value.trim() || undefined];
}

/** The label keeps a property that a user has named from passing for a standard one. */
function customFact(name = '', value?: string): [string, string | undefined] {
  return fact(`Property ${name}`, value);
}

/** Damage to a part that only describes the file must not keep its text from being read. */
async function optionalXml(parts: Parts, name: string): Promise<XmlElement> {
  return parseXml(await parts.text(name).catch(() => undefined));
}

function outsideTargets(relationships: XmlElement): string[] {
  return elementsIn(relationships)
    .filter(({ attributes }) => attributes.TargetMode === 'External' && !attributes.Type?.endsWith('/hyperlink'))
    .flatMap(({ attributes: { Target } }) => (Target && Target !== 'NULL' ? Target : []));
}

function dataSources(connections: XmlElement): string[] {
  return descendants(connections, /^(webPr|dbPr|textPr)$/).flatMap(
    ({ attributes: { url, connection, sourceFile } }) => url ?? connection ?? sourceFile ?? [],
  );
}

/** A sheet's content may be too large to hold, and slow to parse twice. So only the tags with an address are parsed. */
async function* linkingTags(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): AsyncGenerator<XmlElement> {
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const chunk of chunks) {
    const text = unfinished + decoder.decode(chunk, { stream: true });
    if (/:(href|dde-topic)/.test(text)) for (const [tag] of text.matchAll(LINKING_TAG)) yield parseXml(tag);
    const last = text.lastIndexOf('<');
    unfinished = last >= 0 && text.length - last < LONGEST_TAG ? text.slice(last) : '';
  }
}
