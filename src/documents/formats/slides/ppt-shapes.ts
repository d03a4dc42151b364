// The shapes of a slide, a notes page or a master in a ppt.
import { tooLarge } from '../../faults.js';
import { asHidden, type Block, linked, plainText } from './deck.js';
import type { Files } from './ppt-files.js';
import { type PptRecord, recordIn, recordsIn, TYPE } from './ppt-records.js';
import { addressOf, type Links, textOfRecords } from './ppt-text.js';

export interface Page {
  record: PptRecord | undefined;
  /** The text of placeholders is often kept apart from their shapes, in the document's list of slides. */
  outline: PptRecord[][];
}

interface Surroundings {
  outline: PptRecord[][];
  unused: Set<PptRecord[]>;
  links: Links;
  files: Files;
  isMaster: boolean;
}

const OPTION = {
  wordArt: 0x00c0,
  picture: 0x0104,
  fillType: 0x0180,
  fillPicture: 0x0186,
  description: 0x0381,
  table: 0x039f,
  flags: 0x03bf,
};
/** The bit that hides a shape, and the one that says that this bit counts. */
const HIDDEN = 0x20002;
/** The placeholder types for the date, the slide's number, the footer and the header. */
const FOOTER_PLACEHOLDERS = [7, 8, 9, 10];
const PICTURE_FILL = 3;
const LINE_SHAPE = 20;
const MOST_CELLS = 1_000_000;

export function shapesOf({ record, outline }: Page, links: Links, files: Files, isMaster = false): Block[] {
  const surroundings = { outline, unused: new Set(outline), links, files, isMaster };
  const tree = recordIn(record, TYPE.drawing, TYPE.shapeTree);
  const background = recordsIn(tree, TYPE.shape).flatMap((shape) => blocksOfShape(shape, surroundings));
  const blocks = [...background, ...recordsIn(tree, TYPE.group).flatMap((group) => blocksOfGroup(group, surroundings))];
  return isMaster ? blocks : [...blocks, ...[...surroundings.unused].map((records) => textOfRecords(records, links))];
}

/** The first shape of a group describes the group itself. */
function blocksOfGroup(group: PptRecord, surroundings: Surroundings): Block[] {
  const [own, ...members] = recordsIn(group);
  const options = optionsOf(own);
  if (Number(options.get(OPTION.table)) & 1) return markedIfHidden([tableOf(members, surroundings)], options);
  const blocks = members.flatMap((member) =>
    member.type === TYPE.group ? blocksOfGroup(member, surroundings) : blocksOfShape(member, surroundings),
  );
  return markedIfHidden(blocks, options);
}

function markedIfHidden(blocks: Block[], options: Map<number, number | string>): Block[] {
  return (Number(options.get(OPTION.flags)) & HIDDEN) === HIDDEN ? asHidden(blocks) : blocks;
}

function textOfShape(shape: PptRecord, { outline, unused, links }: Surroundings): ReturnType<typeof textOfRecords> {
  const box = recordIn(shape, TYPE.textBox);
  const reference = recordIn(box, TYPE.outlineReference);
  const records = (reference && outline[reference.body.readUInt32LE()]) ?? recordsIn(box);
  unused.delete(records);
  return textOfRecords(records, links);
}

function blocksOfShape(shape: PptRecord, surroundings: Surroundings): Block[] {
  const data = recordIn(shape, TYPE.clientData);
  const text = textOfShape(shape, surroundings);
  if (
    surroundings.isMaster &&
    (recordIn(data, TYPE.placeholder) || recordIn(data, TYPE.footerPlaceholder) || text.kind === 'title')
  )
    return [];
  const options = optionsOf(shape);
  const textOption = (id: number): string => (typeof options.get(id) === 'string' ? String(options.get(id)) : '');
  const isFooter =
    recordIn(data, TYPE.footerPlaceholder) ??
    FOOTER_PLACEHOLDERS.includes(recordIn(data, TYPE.placeholder)?.body[4] ?? 0);
  const blocks: Block[] = plainText(text.paragraphs) ? [isFooter ? { ...text, kind: 'footer' } : text] : [];
  const objectId = recordIn(data, TYPE.objectReference)?.body.readUInt32LE();
  const isFilledWithPicture = options.get(OPTION.fillType) === PICTURE_FILL;
  const picture = options.get(OPTION.picture) ?? (isFilledWithPicture ? options.get(OPTION.fillPicture) : undefined);
  if (objectId !== undefined || picture !== undefined) {
    const { objects, pictures } = surroundings.files;
    const file = objectId === undefined ? pictures.get(Number(picture)) : objects.get(objectId);
    const label = objectId === undefined ? 'Picture' : 'Embedded object';
    blocks.push({ kind: 'unread', label, member: file?.name, description: textOption(OPTION.description) });
  }
  const address = addressOf(recordIn(data, TYPE.action), surroundings.links);
  for (const line of [textOption(OPTION.wordArt), address && linked('Link', address)])
    if (line) blocks.push({ kind: 'text', paragraphs: [{ text: line }] });
  return markedIfHidden(blocks, options);
}

/** A table is a group of boxes and lines, so the place of a box gives its row and column. */
function tableOf(shapes: PptRecord[], surroundings: Surroundings): Block {
  const cells = shapes.flatMap((shape) => {
    const anchor = recordIn(shape, TYPE.childAnchor)?.body;
    if (!anchor || recordIn(shape, TYPE.shapeAtom)?.instance === LINE_SHAPE) return [];
    const text = plainText(textOfShape(shape, surroundings).paragraphs);
    return { left: anchor.readInt32LE(0), top: anchor.readInt32LE(4), text };
  });
  const edges = (side: 'left' | 'top'): number[] =>
    [...new Set(cells.map((cell) => cell[side]))].sort((one, other) => one - other);
  const [lefts, tops] = [edges('left'), edges('top')];
  if (lefts.length * tops.length > MOST_CELLS) throw tooLarge('has a table of over a million cells');
  const texts = new Map<string, string>();
  for (const { left, top, text } of cells) {
    const place = `${left} ${top}`;
    texts.set(place, [texts.get(place), text].filter(Boolean).join('\n'));
  }
  return { kind: 'table', rows: tops.map((top) => lefts.map((left) => texts.get(`${left} ${top}`) ?? '')) };
}

/** An option is a number, or the length of data that follows the list. All such data that is used here is text. */
function optionsOf(shape: PptRecord | undefined): Map<number, number | string> {
  const options = new Map<number, number | string>();
  for (const { instance, body } of [...recordsIn(shape, TYPE.options), ...recordsIn(shape, TYPE.moreOptions)]) {
    let dataAt = instance * 6;
    for (let at = 0; at < instance * 6 && at + 6 <= body.length; at += 6) {
      const [key, value] = [body.readUInt16LE(at), body.readUInt32LE(at + 2)];
      const hasData = (key & 0x8000) !== 0;
      options.set(key & 0x3fff, hasData ? body.toString('utf16le', dataAt, dataAt + value) : value);
      if (hasData) dataAt += value;
    }
  }
  return options;
}
