import { isTrue, localName } from '../../containers/xml.js';
import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { officeXmlProperties } from '../office/properties.js';
import { CHART_SHEET, LEFT_OUT, leftOutOfPackage, UNREADABLE_SHEET } from './left-out.js';
import { NumberFormats } from './numbers.js';
import { type Sheet, type SheetWriter, workbook } from './workbook.js';
import { eachWithText, formatsOfStyles, type Relations, relationsOf, SharedStrings, targetOf } from './xlsx-parts.js';
import { type Book, relationId, SheetHandler } from './xlsx-sheet.js';
import { decoded, parseAll, parsing } from './xml.js';

const WORKBOOK = 'xl/workbook.xml';

export const open: Reader = async (source, { note }) => {
  const parts = new Parts(source);
  const relations = await relationsOf(parts, WORKBOOK);
  const { sheets, date1904, isUncalculated } = await readWorkbook(parts);
  for (const sentence of await leftOutOfPackage(parts)) note(sentence);

  return workbook(sheets, await officeXmlProperties(parts), async function* (writer, first) {
    const book: Book = {
      strings: await SharedStrings.of(parts, targetOf(relations, 'sharedStrings') ?? 'xl/sharedStrings.xml'),
      styles: await formatsOfStyles(parts, targetOf(relations, 'styles') ?? 'xl/styles.xml'),
      numbers: new NumberFormats(date1904, note),
      isUncalculated,
      note,
    };
    const people = await readPeople(parts, targetOf(relations, 'person') ?? '');
    for (let index = first; index < sheets.length; index++) {
      const { kind, target = '' } = relations.get(sheets[index]?.id ?? '') ?? {};
      writer.begin(index);
      if (kind === 'chartsheet') writer.end(CHART_SHEET);
      else if (parts.has(target)) {
        if (kind?.endsWith('Macrosheet')) note(LEFT_OUT.macros);
        const own = await relationsOf(parts, target);
        yield* parsing(decoded(parts, target), new SheetHandler(book, own, writer));
        await writeComments(parts, own, people, writer);
        writer.end();
      } else {
        note(LEFT_OUT.unreadableSheets, 'unreadable');
        writer.end(UNREADABLE_SHEET);
      }
      yield;
    }
  });
};

async function readWorkbook(
  parts: Parts,
): Promise<{ sheets: (Sheet & { id: string })[]; date1904: boolean; isUncalculated: boolean }> {
  const sheets: (Sheet & { id: string })[] = [];
  let date1904 = false;
  let isUncalculated = false;
  await parseAll(decoded(parts, WORKBOOK), {
    open(tag, attributes) {
      const { name = '', state } = attributes;
      const hidden = state === 'veryHidden' ? 'very hidden' : state === 'hidden' ? state : undefined;
      if (localName(tag) === 'sheet') sheets.push({ name, hidden, id: relationId(attributes) });
      date1904 ||= isTrue(attributes.date1904);
      isUncalculated ||= isTrue(attributes.fullCalcOnLoad);
    },
  });
  return { sheets, date1904, isUncalculated };
}

async function readPeople(parts: Parts, part: string): Promise<Map<string | undefined, string | undefined>> {
  const people = new Map<string | undefined, string | undefined>();
  await parseAll(decoded(parts, part), { open: (_, { id, displayName }) => people.set(id, displayName) });
  return people;
}

/** A threaded comment is stored a second time as a plain one, inside a notice for older versions of Excel. */
async function writeComments(
  parts: Parts,
  relations: Relations,
  people: Map<string | undefined, string | undefined>,
  writer: SheetWriter,
): Promise<void> {
  const threaded = new Set<string>();
  await parseAll(
    decoded(parts, targetOf(relations, 'threadedComment') ?? ''),
    eachWithText('threadedComment', 'text', ({ ref = '', personId }, text) => {
      threaded.add(ref);
      writer.comment(ref, people.get(personId), text);
    }),
  );
  const plain = targetOf(relations, 'comments') ?? '';
  const authors: string[] = [];
  await parseAll(
    decoded(parts, plain),
    eachWithText('author', 'author', (_, name) => authors.push(name)),
  );
  await parseAll(
    decoded(parts, plain),
    eachWithText('comment', 't', ({ ref = '', authorId }, text) => {
      if (!threaded.has(ref)) writer.comment(ref, authors[Number(authorId)], text);
    }),
  );
}
