import { readFileSync } from 'node:fs';
import { zipSync } from 'fflate';
import type { Sample } from '../reader.js';
import { BODY, META, ODF_NAMESPACES, STYLES } from './minutes.js';

type Files = Record<string, string | Uint8Array>;

const OOXML = 'http://schemas.openxmlformats.org';
const WORD_NAMESPACES = [
  `xmlns:w="${OOXML}/wordprocessingml/2006/main" xmlns:r="${OOXML}/officeDocument/2006/relationships"`,
  `xmlns:mc="${OOXML}/markup-compatibility/2006" xmlns:a="${OOXML}/drawingml/2006/main"`,
  'xmlns:wps="http://schemas.microsoft.com/office/word/2010/wordprocessingShape"',
  'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"',
].join(' ');

const zip = (files: Files) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]))),
  );

export const run = (text: string, properties = '') =>
  `<w:r><w:rPr>${properties}</w:rPr><w:t xml:space="preserve">${text}</w:t></w:r>`;
export const paragraph = (...content: string[]) => `<w:p>${content.join('')}</w:p>`;
export const wordPart = (root: string, content: string) => `<w:${root} ${WORD_NAMESPACES}>${content}</w:${root}>`;

/** Each is a type and a target, and has the id `r1`, `r2` and so on. */
export function relationships(...all: [string, string][]) {
  const each = all.map(
    ([type, target], index) =>
      `<Relationship Id="r${index + 1}" Type="${OOXML}/officeDocument/2006/relationships/${type}" Target="${target}"${target.includes(':') ? ' TargetMode="External"' : ''}/>`,
  );
  return `<Relationships xmlns="${OOXML}/package/2006/relationships">${each.join('')}</Relationships>`;
}

export const docx = (body: string, more: Files = {}) =>
  zip({
    '[Content_Types].xml': `<Types xmlns="${OOXML}/package/2006/content-types"/>`,
    '_rels/.rels': relationships(['officeDocument', 'word/document.xml']),
    'word/document.xml': wordPart('document', `<w:body>${body}</w:body>`),
    ...more,
  });

export const odfContent = (type: string, body: string) =>
  `<office:document-content ${ODF_NAMESPACES}><office:body><office:${type}>${body}</office:${type}></office:body></office:document-content>`;
export const odfManifest = (entries: string) =>
  `<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0">${entries}</manifest:manifest>`;

export const odt = (body: string, more: Files = {}) =>
  zip({ mimetype: 'application/vnd.oasis.opendocument.text', 'content.xml': odfContent('text', body), ...more });

export const MINUTES_ODT = odt(BODY, {
  'styles.xml': `<office:document-styles ${ODF_NAMESPACES}>${STYLES}</office:document-styles>`,
  'meta.xml': `<office:document-meta ${ODF_NAMESPACES}>${META}</office:document-meta>`,
});

export const MINUTES_DOC = readFileSync(new URL('fixtures/minutes.doc', import.meta.url));

export const rtf = (content: string) =>
  Buffer.from(String.raw`{\rtf1\ansi\ansicpg1251{\fonttbl{\f0 Arial;}}${content}}`, 'latin1');

/** A chapter that is undefined is named by the book, and missing from it. */
export function epub(chapters: (string | undefined)[], more: Files = {}) {
  const each = (write: (index: number) => string) => chapters.map((_, index) => write(index)).join('');
  const files = chapters.flatMap((body, index) =>
    body ? [[`book/${index}.xhtml`, `<html xmlns="http://www.w3.org/1999/xhtml"><body>${body}</body></html>`]] : [],
  );
  return zip({
    mimetype: 'application/epub+zip',
    'META-INF/container.xml': '<container><rootfiles><rootfile full-path="book/book.opf"/></rootfiles></container>',
    'book/book.opf': `<package xmlns:dc="http://purl.org/dc/elements/1.1/">
<metadata><dc:title>Tides</dc:title><dc:creator>Åse Berg</dc:creator></metadata>
<manifest>${each((index) => `<item id="c${index}" href="${index}.xhtml" media-type="application/xhtml+xml"/>`)}</manifest>
<spine>${each((index) => `<itemref idref="c${index}"/>`)}</spine></package>`,
    ...Object.fromEntries(files),
    ...more,
  });
}

export const SAMPLES: Sample[] = [
  { name: 'dues.docx', type: 'docx', make: () => docx(paragraph(run('Dues rise to 417'))), words: 'Dues rise to 417' },
  { name: 'minutes.doc', type: 'doc', make: () => MINUTES_DOC, words: 'Dues rise to' },
  { name: 'minutes.odt', type: 'odt', make: () => MINUTES_ODT, words: 'Dues rise to' },
  { name: 'dues.rtf', type: 'rtf', make: () => rtf(String.raw`Dues rise to 417\par`), words: 'Dues rise to 417' },
  { name: 'tides.epub', type: 'epub', make: () => epub(['<p>Dues rise to 417</p>']), words: 'Dues rise to 417' },
];
