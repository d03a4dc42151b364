import { type Block, DATA_TABLE, isLink, remembered, sizeOf, unlinkedSizeOf } from './blocks.js';

/** This is about nine words. Labels, menu items and headings are mostly shorter. */
const SHORTEST_SENTENCE = 45;
const MOST_LINKED_IN_SENTENCE = 0.6;

/** What a block holds. A passage is a run of text between two boxes, such as a paragraph or a label. */
export interface Tally {
  /** The size of its sentences, code and data tables, without their links. */
  prose: number;
  passages: number;
  links: number;
  pictures: number;
  fields: number;
  /** The block is part of a line. An inline element around paragraphs, as custom elements often are, is not. */
  runsOn: boolean;
}

export const tallyOf: (root: Block) => Tally = remembered(count);

export function proseOf(root: Block): number {
  return tallyOf(root).prose;
}

export function runsOn(root: Block): boolean {
  return tallyOf(root).runsOn;
}

function count(root: Block): Tally {
  const { tag } = root;
  const tally: Tally = {
    prose: 0,
    passages: 0,
    links: Number(isLink(root)),
    pictures: Number(tag === 'img'),
    fields: Number(/^(input|select|textarea)$/.test(tag)),
    runsOn: root.inline,
  };
  let size = 0;
  let linkSize = 0;
  const endPassage = (): void => {
    if (size > 0) tally.passages++;
    if (size - linkSize >= SHORTEST_SENTENCE && linkSize < size * MOST_LINKED_IN_SENTENCE)
      tally.prose += size - linkSize;
    size = linkSize = 0;
  };
  for (const child of root.children) {
    if (typeof child === 'string') {
      size += sizeOf(child);
      continue;
    }
    const inner = tallyOf(child);
    tally.links += inner.links;
    tally.pictures += inner.pictures;
    tally.fields += inner.fields;
    if (inner.runsOn) {
      size += child.size;
      linkSize += child.linkSize;
    } else {
      endPassage();
      tally.runsOn = false;
      tally.passages += inner.passages;
      tally.prose += inner.prose;
    }
  }
  endPassage();
  if (isLink(root) || tally.runsOn) tally.prose = 0;
  else if (tag === 'pre' || DATA_TABLE in root.attributes) tally.prose = unlinkedSizeOf(root);
  return tally;
}
