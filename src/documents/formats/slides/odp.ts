import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { lockedOfficeFile } from '../office/anydoc.js';
import { openDocumentProperties } from '../office/properties.js';
import { type Block, deckOf, partsAsMembers, plainText, type Slide } from './deck.js';
import { paragraphsIn, shapesIn, type Surroundings } from './odp-shapes.js';
import { childOf, elementsIn, textOf, type XmlElement } from '../../containers/xml.js';
import { below, prefixed, rootOf } from './xml.js';

export const open: Reader = async (source, context) => {
  const parts = new Parts(source);
  if ((await parts.text('META-INF/manifest.xml'))?.includes('encryption-data')) throw lockedOfficeFile();
  const content = await rootOf(parts, 'content.xml');
  const [body] = elementsIn(childOf(content, 'body'));
  if (!body) throw damaged();
  const surroundings: Surroundings = { parts, styles: byName(elementsIn(childOf(content, 'automatic-styles'))) };
  const declarations = byName(elementsIn(body).filter((child) => child.local.endsWith('-decl')));
  const masters = await mastersOf(parts);
  const pages = elementsIn(body, 'page');

  const styleOf = (page: XmlElement | undefined): XmlElement | undefined =>
    childOf(surroundings.styles.get(prefixed(page, 'style-name')), 'drawing-page-properties');
  const blocksOf = async (page: XmlElement | undefined): Promise<Block[]> => {
    const style = styleOf(page);
    const background: Block[] = prefixed(style, 'fill') === 'bitmap' ? [{ kind: 'unread', label: 'Picture' }] : [];
    const shapes = await shapesIn(page, surroundings, (placeholder) => placeholder !== 'page-number');
    const footers = ['header', 'footer', 'date-time']
      .filter((kind) => prefixed(style, `display-${kind}`) !== 'false')
      .map((kind) => ({ text: textOf(declarations.get(prefixed(page, `use-${kind}-name`))) }));
    return [...background, ...shapes, { kind: 'footer', paragraphs: footers }];
  };
  const slideAt = async (index: number): Promise<Slide> => {
    const page = pages[index];
    const showsMaster = prefixed(styleOf(page), 'background-objects-visible') !== 'false';
    return {
      isHidden: prefixed(styleOf(page), 'visibility') === 'hidden',
      blocks: await blocksOf(page),
      master: (showsMaster && masters.get(prefixed(page, 'master-page-name'))) || [],
      notes: await blocksOf(childOf(page, 'notes')),
      comments: below(page, 'annotation').map((comment) => ({
        author: textOf(childOf(comment, 'creator')),
        date: textOf(childOf(comment, 'date')).replace(/\.\d+/, ''),
        text: plainText(paragraphsIn(comment, surroundings)),
      })),
    };
  };
  return {
    ...(await openDocumentProperties(parts)),
    ...deckOf(pages.length, slideAt, context, partsAsMembers(parts)),
  };
};

function byName(elements: XmlElement[]): Map<string | undefined, XmlElement> {
  return new Map(elements.map((element) => [prefixed(element, 'name') ?? '', element]));
}

async function mastersOf(parts: Parts): Promise<Map<string | undefined, Block[]>> {
  const root = await rootOf(parts, 'styles.xml');
  const surroundings = { parts, styles: byName(elementsIn(childOf(root, 'automatic-styles'))) };
  const masters = new Map<string | undefined, Block[]>();
  // A footer may be written into the master itself. Its other placeholders hold only prompts.
  for (const [name, master] of byName(elementsIn(childOf(root, 'master-styles'), 'master-page')))
    masters.set(name, await shapesIn(master, surroundings, (placeholder) => placeholder === 'footer'));
  return masters;
}
