import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { officeXmlProperties } from '../office/properties.js';
import { type Block, type Comment, deckOf, partsAsMembers, plainText, type Slide } from './deck.js';
import { Part } from './pptx-part.js';
import { backgroundOf, paragraphsOf, shapesOf } from './pptx-shapes.js';
import { childOf, elementsIn, isTrue, textOf, type XmlElement } from '../../containers/xml.js';
import { below, prefixed } from './xml.js';

type Authors = Map<string | undefined, string | undefined>;

export const open: Reader = async (source, context) => {
  const parts = new Parts(source);
  const presentation = await Part.of(parts, 'ppt/presentation.xml');
  if (!presentation) throw damaged();
  const names = elementsIn(childOf(presentation.root, 'sldIdLst')).map((id) =>
    presentation.partName(prefixed(id, 'id')),
  );
  const authors = await authorsOf(presentation);
  const layouts = new Map<string | undefined, Block[]>();

  const slideAt = async (index: number): Promise<Slide> => {
    const slide = await presentation.open(names[index]);
    if (!slide) throw new Error('The slide is missing.');
    const [layout] = slide.namesOfType('slideLayout');
    if (!layouts.has(layout)) layouts.set(layout, await masterShapes(await slide.open(layout)));
    const notes = await slide.open(slide.namesOfType('notesSlide')[0]);
    return {
      isHidden: !isTrue(slide.root.attributes.show ?? '1'),
      blocks: [...backgroundOf(slide), ...(await shapesOf(slide, (type) => type !== 'sldNum'))],
      master: (showsMaster(slide) && layouts.get(layout)) || [],
      notes: await shapesOf(notes, (type) => type !== 'sldNum' && type !== 'sldImg'),
      comments: await commentsOf(slide, authors),
    };
  };
  return {
    ...(await officeXmlProperties(parts)),
    ...deckOf(names.length, slideAt, context, partsAsMembers(parts)),
  };
};

function showsMaster({ root }: Part): boolean {
  return isTrue(root.attributes.showMasterSp ?? '1');
}

/** The placeholders of a layout and a master hold only prompts, such as "Click to add a title". */
async function masterShapes(layout: Part | undefined): Promise<Block[]> {
  const master = layout && showsMaster(layout) ? await layout.open(layout.namesOfType('slideMaster')[0]) : undefined;
  return [...(await shapesOf(master, () => false)), ...(await shapesOf(layout, () => false))];
}

async function authorsOf(presentation: Part): Promise<Authors> {
  const authors: Authors = new Map();
  for (const type of ['commentAuthors', 'authors']) {
    const list = await presentation.open(presentation.namesOfType(type)[0]);
    for (const { attributes } of elementsIn(list?.root)) authors.set(attributes.id, attributes.name);
  }
  return authors;
}

/** Reads both the old form of comments and the newer one, which has replies. */
async function commentsOf(slide: Part, authors: Authors): Promise<Comment[]> {
  const lists: Comment[][] = [];
  for (const name of new Set(slide.namesOfType('comments'))) {
    const part = await slide.open(name);
    if (!part) continue;
    const commentOf = (element: XmlElement): Comment => ({
      author: authors.get(element.attributes.authorId),
      date: (element.attributes.dt ?? element.attributes.created)?.replace(/\.\d+/, ''),
      text: textOf(childOf(element, 'text')) || plainText(paragraphsOf(childOf(element, 'txBody'), part)),
    });
    lists.push(elementsIn(part.root, 'cm').flatMap((first) => [first, ...below(first, 'reply')].map(commentOf)));
  }
  return lists.flat();
}
