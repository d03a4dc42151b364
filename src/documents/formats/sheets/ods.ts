import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { lockedOfficeFile } from '../office/anydoc.js';
import { openDocumentProperties } from '../office/properties.js';
import { LEFT_OUT } from './left-out.js';
import { ContentHandler } from './ods-content.js';
import { type Sheet, workbook } from './workbook.js';
import { decoded, parseAll, parsing } from './xml.js';

const CONTENT = 'content.xml';
const OUTLINE_TAG =
  /<\/?(?:table:table|table:dde-links|style:style|style:table-properties)(?=[\s/>])(?:[^<>"']|"[^<"]*"|'[^<']*')*>/g;
const PAGE_HEADER = /^style:(header|footer)(-left|-first)?$/;

export const open: Reader = async (source, { note }) => {
  const parts = new Parts(source);
  if (/[<:]encryption-data\b/.test((await parts.text('META-INF/manifest.xml')) ?? '')) throw lockedOfficeFile();
  if (parts.names.some((name) => /^(basic|scripts)\/.+\/(?!script-lb\.xml)/.test(name))) note(LEFT_OUT.macros);
  if (await hasPageHeaders(parts)) note(LEFT_OUT.pageHeaders);
  return workbook(await listSheets(parts), await openDocumentProperties(parts), (writer, first) =>
    parsing(decoded(parts, CONTENT), new ContentHandler(writer, first, note)),
  );
};

/** All sheets lie in one part. To list them quickly, only the few tags that say something of a sheet are parsed. */
async function listSheets(parts: Parts): Promise<Sheet[]> {
  const sheets: Sheet[] = [];
  const hiddenStyles = new Set<string | undefined>();
  let style: string | undefined;
  let depth = 0;
  await parseAll(outlineTags(decoded(parts, CONTENT)), {
    open(name, attributes) {
      if (name === 'style:style') style = attributes['style:name'];
      if (attributes['table:display'] === 'false') hiddenStyles.add(style);
      const hidden = hiddenStyles.has(attributes['table:style-name'] ?? '') ? 'hidden' : undefined;
      if (depth++ === 0 && name === 'table:table') sheets.push({ name: attributes['table:name'] ?? '', hidden });
    },
    close: () => depth--,
  });
  return sheets;
}

async function* outlineTags(xml: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = '';
  for await (const text of xml) {
    const lastTag = text.lastIndexOf('<');
    if (lastTag >= 0) yield (rest + text.slice(0, lastTag)).match(OUTLINE_TAG)?.join('') ?? '';
    rest = lastTag >= 0 ? text.slice(lastTag) : rest + text;
  }
  yield rest.match(OUTLINE_TAG)?.join('') ?? '';
}

/** LibreOffice gives every file headers of fields and the word "Page", which say nothing. */
async function hasPageHeaders(parts: Parts): Promise<boolean> {
  let isInHeader = false;
  let isInField = false;
  let found = false;
  await parseAll(decoded(parts, 'styles.xml'), {
    open(name, attributes) {
      if (PAGE_HEADER.test(name)) isInHeader = attributes['style:display'] !== 'false';
      isInField = name !== 'text:p' && name !== 'text:span';
    },
    text: (text) => (found ||= isInHeader && !isInField && /[\p{L}\p{N}]/u.test(text.replace('Page', ''))),
    close(name) {
      if (PAGE_HEADER.test(name)) isInHeader = false;
      isInField = false;
    },
  });
  return found;
}
