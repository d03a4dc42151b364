import { Readable } from 'node:stream';
import type { Block } from '@firecrawl/anydoc-wasm';
import WordOleExtractor from 'word-extractor/lib/word-ole-extractor.js';
import { streamsOf } from '../../containers/compound-file.js';
import type { Reader, ReadingContext } from '../../document.js';
import { damaged } from '../../faults.js';
import { lockedOfficeFile, modelByAnydoc } from './anydoc.js';
import { DocFile, TABLES } from './doc-file.js';
import { type Insertion, surveyed, withTokens } from './doc-marks.js';
import { numbersOf } from './doc-numbers.js';
import { word95Text } from './doc-word-95.js';
import { compoundFile } from './embedded.js';
import { CHOICE_FIELD, templateAddresses } from './fields.js';
import { markerToken, splitAtTokens } from './marks.js';
import { compoundFileProperties } from './properties.js';
import { enclosure, type Enclosure, NOTES, picturesOf, textDocument } from './text-document.js';

const WORD_97 = 0xa5ec;
const [ENCRYPTED, SECOND_TABLE] = [0x0100, 0x0200];
const SIDE_STORIES = ['headers', 'comments', 'boxes', 'headerBoxes'] as const;
/** The type of the record that holds each kind of picture, and the picture's own first bytes. */
const PICTURES = [
  { ending: 'jpg', type: 0xf01d, start: Buffer.from('ffd8ff', 'hex') },
  { ending: 'png', type: 0xf01e, start: Buffer.from('89504e47', 'hex') },
];

export const open: Reader = async (source, context) => {
  const streams = streamsOf(source);
  const stream = (wanted: string): Buffer | undefined =>
    [...streams].find(([name]) => name.toLowerCase() === wanted)?.[1];
  const main = stream('worddocument');
  if (!main) throw damaged();
  const flags = main.readUInt16LE(10);
  if (flags & ENCRYPTED) throw lockedOfficeFile();
  const { metadata } = await compoundFileProperties(streams);
  if (main.readUInt16LE(0) !== WORD_97) {
    const model = { blocks: paragraphsOf(word95Text(main, context)), notes: [], assets: [] };
    return textDocument({ model, enclosures: [], metadata }, context);
  }

  const tableName = flags & SECOND_TABLE ? '1Table' : '0Table';
  const file = new DocFile(main, stream(tableName.toLowerCase()) ?? Buffer.alloc(0));
  const { insertions, addresses } = surveyed(file);
  const all = [...readableNumbers(file, context), ...insertions].sort((one, other) => one.position - other.position);
  const changed = withTokens(file, all);
  // Without the lists' definitions anydoc gives bullets, and no numbers of its own.
  changed.main.writeUInt32LE(0, TABLES.lists + 4);
  const copy = { WordDocument: changed.main, [tableName]: changed.tables, Data: stream('data') ?? Buffer.alloc(0) };
  const model = modelByAnydoc(compoundFile(Object.entries(copy)), 'doc');
  model.blocks = model.blocks.concat(await sideStories(file, insertions, context));

  if (file.table('floatingShapes').length > 0)
    context.note('Of its floating drawings and pictures, only text boxes and JPEG and PNG pictures are given.');
  if ([...streams.keys()].some((name) => name.startsWith('Macros/'))) context.note(NOTES.macros);
  if (CHOICE_FIELD.test(file.text)) context.note(NOTES.choices);
  if (file.mayHaveOtherMarks) context.note('It may have hidden or changed text that is not marked as such.', 'remark');
  const content = {
    model,
    enclosures: [...picturesOf(model), ...floatingPictures(main), ...embeddedFiles(streams)],
    metadata: { ...metadata, 'Comments by': file.texts('commentAuthors').join('; ') },
    addresses: [...templateAddresses(file.texts('associatedTexts')[1]), ...addresses],
  };
  return textDocument(content, context);
};

function readableNumbers(file: DocFile, { note }: ReadingContext): Insertion[] {
  try {
    return numbersOf(file);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    note('The numbers of its lists and headings could not be read, and are left out.');
    return [];
  }
}

/** Page headers and footers, text boxes and comments, none of which anydoc reads. */
async function sideStories(file: DocFile, insertions: Insertion[], { note }: ReadingContext): Promise<Block[]> {
  const stories = SIDE_STORIES.map((name) => file.story(name));
  if (!stories.some(({ start, end }) => /[!-\uffff]/.test(file.text.slice(start, end)))) return [];
  const isMarked = ({ position, token }: Insertion): boolean =>
    stories.some(({ start, end }) => position >= start && position < end) &&
    splitAtTokens(token).some((part) => typeof part === 'object' && 'label' in part && part.label);
  if (insertions.some(isMarked))
    note(
      'In its headers, footers, text boxes and comments, deleted text is left out, and inserted or hidden text is not marked.',
    );
  try {
    const found = await new WordOleExtractor().extractWordDocument(
      { stream: () => Readable.from([file.tables]) },
      file.main,
    );
    const options = { filterUnicode: false, includeFooters: false } as const;
    return Object.entries({
      'Text boxes': found.getTextboxes(options),
      'Page header': found.getHeaders(options),
      'Page footer': found.getFooters(options),
      Comments: found.getAnnotations(options),
    }).flatMap(([marker, text]) => (text.trim() ? paragraphsOf(`${markerToken(marker)}\n${text}`) : []));
  } catch {
    note('Its headers, footers, text boxes and comments could not be read, and are left out.');
    return [];
  }
}

function paragraphsOf(text: string): Block[] {
  const lines = text.split('\n').map((line) => line.replace(/[^\P{Cc}\t]/gu, ''));
  return lines.map((line) => ({ kind: 'paragraph', content: [{ kind: 'text', text: line }] }));
}

/** A picture that text flows around is a record of the main stream, with one or two ids before its bytes. */
function floatingPictures(main: Buffer): Enclosure[] {
  const found: Enclosure[] = [];
  for (const { ending, type, start } of PICTURES)
    for (let at = main.indexOf(start); at >= 0; at = main.indexOf(start, at + 1)) {
      const record = [at - 25, at - 41].find((place) => place >= 0 && main.readUInt16LE(place + 2) === type);
      if (record === undefined) continue;
      found.push(
        enclosure(
          `floating${found.length + 1}.${ending}`,
          main.subarray(at, record + 8 + main.readUInt32LE(record + 4)),
        ),
      );
    }
  return found;
}

function embeddedFiles(streams: Map<string, Buffer>): Enclosure[] {
  const objects = new Map<string, [string, Buffer][]>();
  for (const [path, bytes] of streams) {
    const [, folder, name] = /^ObjectPool\/([^/]+)\/(.+)/s.exec(path) ?? [];
    if (!folder || !name) continue;
    if (!objects.has(folder)) objects.set(folder, []);
    objects.get(folder)?.push([name, bytes]);
  }
  return [...objects.values()].map((own, index) => ({ name: `object${index + 1}`, bytes: () => compoundFile(own) }));
}
