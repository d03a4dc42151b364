import { streamsOf } from '../../containers/compound-file.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { lockedOfficeFile } from '../office/anydoc.js';
import { compoundFileProperties } from '../office/properties.js';
import { type Block, type Comment, deckOf, type Slide } from './deck.js';
import { textBefore97 } from './ppt-before-97.js';
import { filesAsMembers, filesOf } from './ppt-files.js';
import { latestRecords, type PptRecord, recordIn, recordsIn, stringIn, TYPE } from './ppt-records.js';
import { type Page, shapesOf } from './ppt-shapes.js';
import type { Links } from './ppt-text.js';

const TOKEN = { plain: 0xe391c05f, encrypted: 0xf3d1c4df };
const LIST = { slides: 0, masters: 1, notes: 2 };
const SLIDE_FOOTERS = 3;
const HIDDEN_SLIDE = 0x4;
const SHOWS_MASTER = 0x1;
/** The bits that show a typed date, the header and the footer, in the order of their strings. */
const FOOTER_BITS = [0x4, 0x10, 0x20];

export const open: Reader = async (source, context) => {
  const streams = streamsOf(source);
  // A file that PowerPoint 95 can read too keeps the newer form in a folder.
  const streamOf = (name: string): Buffer | undefined =>
    streams.get(`PP97_DUALSTORAGE/${name}`) ??
    [...streams].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
  const [stream, user] = [streamOf('PowerPoint Document'), streamOf('Current User')];
  const token = user && user.length >= 20 ? user.readUInt32LE(12) : undefined;
  if (token === TOKEN.encrypted || streams.has('EncryptedSummary')) throw lockedOfficeFile();
  if (token !== TOKEN.plain && (streams.has('Header') || streams.has('PP40')))
    return { ...(await compoundFileProperties(streams)), ...textBefore97(streams, context) };
  if (!stream || !user) throw damaged();
  const { document, byId } = latestRecords(stream, user.readUInt32LE(16));
  if (document?.type !== TYPE.document) throw damaged();

  const links = linksOf(document);
  const files = filesOf(document, byId, streamOf('Pictures'));
  const pagesIn = (list: number): [number, Page][] => pagesOf(document, list, byId);
  const slides = pagesIn(LIST.slides);
  const notes = new Map(pagesIn(LIST.notes));
  const masters = new Map(pagesIn(LIST.masters).map(([id, page]) => [id, shapesOf(page, links, files, true)]));
  const usualFooters = recordsIn(document, TYPE.footers).find(({ instance }) => instance === SLIDE_FOOTERS);

  const slideAt = (index: number): Slide => {
    const page = slides[index]?.[1];
    const atom = recordIn(page?.record, TYPE.slideAtom)?.body;
    if (!page || !atom) throw new Error('The slide is missing.');
    const notesPage = notes.get(atom.readUInt32LE(16));
    return {
      isHidden: ((recordIn(page.record, TYPE.slideShowInfo)?.body.readUInt16LE(10) ?? 0) & HIDDEN_SLIDE) !== 0,
      blocks: [...shapesOf(page, links, files), footersOf(recordIn(page.record, TYPE.footers) ?? usualFooters)],
      master: (atom.readUInt16LE(20) & SHOWS_MASTER && masters.get(atom.readUInt32LE(12))) || [],
      notes: notesPage ? shapesOf(notesPage, links, files) : [],
      comments: commentsOf(page.record),
    };
  };
  return {
    ...(await compoundFileProperties(streams)),
    ...deckOf(slides.length, slideAt, context, filesAsMembers(files)),
  };
};

/** The pages of one of the document's lists, in their order, each with the id by which others refer to it. */
function pagesOf(document: PptRecord, list: number, byId: (id: number) => PptRecord | undefined): [number, Page][] {
  const pages: [number, Page][] = [];
  for (const record of recordsIn(recordsIn(document, TYPE.slideList).find(({ instance }) => instance === list))) {
    const { type, body } = record;
    const outline = pages.at(-1)?.[1].outline;
    if (type === TYPE.slidePersist)
      pages.push([body.readUInt32LE(12), { record: byId(body.readUInt32LE()), outline: [] }]);
    else if (type === TYPE.textHeader) outline?.push([record]);
    else outline?.at(-1)?.push(record);
  }
  return pages;
}

function linksOf(document: PptRecord): Links {
  const links = recordsIn(recordIn(document, TYPE.objectList), TYPE.hyperlink);
  return new Map(
    links.map((link) => [recordIn(link, TYPE.hyperlinkAtom)?.body.readUInt32LE() ?? -1, stringIn(link, 1)]),
  );
}

function footersOf(footers: PptRecord | undefined): Block {
  const shown = recordIn(footers, TYPE.footersAtom)?.body.readUInt16LE(2) ?? 0;
  const paragraphs = FOOTER_BITS.map((bit, index) => ({ text: (shown & bit && stringIn(footers, index)) || '' }));
  return { kind: 'footer', paragraphs };
}

function commentsOf(slide: PptRecord | undefined): Comment[] {
  return recordsIn(recordIn(slide, TYPE.tags), TYPE.binaryTag)
    .flatMap((tag) => recordsIn(recordIn(tag, TYPE.tagData), TYPE.comment))
    .map((comment) => {
      const atom = recordIn(comment, TYPE.commentAtom)?.body;
      const [year, month, day, ...time] = [4, 6, 10, 12, 14, 16].map((at) =>
        String(atom?.readUInt16LE(at) ?? 0).padStart(2, '0'),
      );
      const date = Number(year) > 0 ? `${year}-${month}-${day}T${time.join(':')}` : undefined;
      return { author: stringIn(comment, 0), date, text: stringIn(comment, 1) ?? '' };
    });
}
