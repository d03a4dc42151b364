// The one place that says what a file is. The bytes decide, and a name only tells kinds of plain text apart.
import { fileTypeFromBuffer } from 'file-type';
import { tarHeader } from './formats/archives/tar-entries.js';
import { FORMATS, isReadable, type ReadableType } from './formats.js';
import { HEAD_BYTES, startsAsPdf } from './pdf-signature.js';
import type { Source } from './source.js';
import { decodeFile } from './text.js';

export interface FileType {
  /** A key of `FORMATS`, or else the usual ending of such a file. */
  type: string;
  name: string;
}

const RENAMED: Record<string, ReadableType> = { jpg: 'jpeg', apng: 'png', 'tar.gz': 'gz' };
const BY_PART: [RegExp, ReadableType | FileType][] = [
  [/^word\/document\d*\.xml$/, 'docx'],
  [/^xl\/workbook\.xml$/, 'xlsx'],
  [/^xl\/workbook\.bin$/, 'xls'],
  [/^ppt\/presentation\.xml$/, 'pptx'],
];
const BY_MIMETYPE_PART: [RegExp, ReadableType][] = [
  [/^application\/epub\+zip/, 'epub'],
  [/opendocument\.text/, 'odt'],
  [/opendocument\.spreadsheet/, 'ods'],
  [/opendocument\.(presentation|graphics)/, 'odp'],
];
const BY_STREAM: [RegExp, ReadableType | FileType][] = [
  [/^EncryptedPackage$/i, { type: 'encrypted-office', name: 'Office file' }],
  [/^WordDocument$/i, 'doc'],
  [/^(Workbook|Book)$/i, 'xls'],
  [/^(PowerPoint Document|PP40)$/i, 'ppt'],
  [/^__properties_version1\.0$/, 'msg'],
];

/** Excel 2 to 4 write their records with no container. This matches the first record of a sheet or a workbook. */
const BARE_WORKBOOK = /^09(0004|0206|0406)00....(1000|0001)/;
const PROLOGUE = /^(\s|<\?[^>]*>|<!--[^]*?-->|<!DOCTYPE (?!html)[^>[]*(\[[^\]]*\]\s*)?>)*/i;
const HEADER_LINES = /^([!-9;-~]+:.*\r?\n([ \t].*\r?\n)*)+/;
const MAIL_HEADER = /^(from|to|date|subject|received|message-id|mime-version|return-path):/gim;

export async function identify(source: Source): Promise<FileType> {
  const found = await typeOf(source);
  return typeof found === 'string' ? { type: found, name: FORMATS[found].name } : found;
}

async function typeOf(source: Source): Promise<ReadableType | FileType> {
  const head = source.read(0, HEAD_BYTES);
  const start = head.toString('latin1', 0, 8);
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) return typeOfZip(source);
  // A tar begins with its first member's name, which can look like any signature.
  if (tarHeader(head)) return 'tar';
  // file-type wants a TIFF's directory, which most programs write last.
  if (/^(II[*+]\0|MM\0[*+])/.test(start)) return 'tiff';
  if (BARE_WORKBOOK.test(head.toString('hex', 0, 8))) return 'xls';
  const signed = await fileTypeFromBuffer(head).catch(() => undefined);
  if (signed?.ext === 'cfb') return typeOfCompoundFile(source);
  const type = signed && (RENAMED[signed.ext] ?? signed.ext);
  // Many signatures are a few letters with which a text may begin too, as a table of BMW dealers does.
  const text = type === 'rtf' ? undefined : startOfText(head, source);
  if (type && text === undefined && isReadable(type)) return type;
  if (startsAsPdf(head, source.name)) return 'pdf';
  if (text !== undefined) return typeOfText(text, source);
  return signed
    ? { type: signed.ext, name: `${signed.ext.toUpperCase()} file (${signed.mime})` }
    : { type: 'binary', name: 'binary file of an unknown format' };
}

function startOfText(head: Buffer, { contentType, size }: Source): string | undefined {
  // Whatever its real name, a file counts as text if it reads as text.
  return decodeFile(head, { name: 'any.txt', contentType, cut: head.length < size })?.text;
}

async function typeOfZip(source: Source): Promise<ReadableType | FileType> {
  const { Parts } = await import('./containers/zip.js');
  try {
    const parts = new Parts(source);
    const declared = (await parts.text('mimetype')) ?? '';
    const byPart = parts.has('[Content_Types].xml') ? firstFit(BY_PART, parts.names) : undefined;
    return byPart ?? firstFit(BY_MIMETYPE_PART, [declared]) ?? 'zip';
  } catch {
    // The archive's reader says what is wrong with it.
    return 'zip';
  }
}

async function typeOfCompoundFile(source: Source): Promise<ReadableType | FileType> {
  const { streamsOf } = await import('./containers/compound-file.js');
  const type = firstFit(BY_STREAM, [...streamsOf(source).keys()]);
  return type ?? { type: 'cfb', name: 'Microsoft compound file, such as an installer or a drawing,' };
}

function firstFit<Type>(table: [RegExp, Type][], names: string[]): Type | undefined {
  return table.find(([pattern]) => names.some((name) => pattern.test(name)))?.[1];
}

function typeOfText(text: string, { name, contentType = '' }: Source): ReadableType {
  const markup = text.replace(PROLOGUE, '');
  if (/^<(\w+:)?(rss|feed|urlset|sitemapindex|RDF)[\s>]/.test(markup)) return 'feed';
  if (/^<(!doctype html|html|head|body)[\s>]/i.test(markup)) return 'html';
  if (/^From \S.*\r?\n/.test(text) && isMail(text.slice(text.indexOf('\n') + 1))) return 'mbox';
  if (isMail(text.trimStart())) return 'eml';
  if (markup.startsWith('<')) {
    if (/\/(x-)?(rss|atom|rdf)\+xml/i.test(contentType)) return 'feed';
    if (/\.x?html?$/i.test(name) || /html/i.test(contentType) || /^<(table|div|p|h1|meta|title)[\s>]/i.test(markup))
      return 'html';
  }
  return /\.[ct]sv$/i.test(name) || /^text\/(csv|tab-separated-values)/i.test(contentType) ? 'csv' : 'text';
}

function isMail(text: string): boolean {
  const headers = HEADER_LINES.exec(text)?.[0].match(MAIL_HEADER) ?? [];
  return new Set(headers.map((header) => header.toLowerCase())).size >= 2;
}
