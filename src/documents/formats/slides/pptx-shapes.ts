// The shapes of a slide, a notes page or a master in a pptx.
import { asHidden, type Block, linked, type Paragraph, plainText, raised, struck, type Unread } from './deck.js';
import { chartRows } from './pptx-chart.js';
import type { Part } from './pptx-part.js';
import { childOf, elementsIn, isTrue, textOf, type XmlElement } from '../../containers/xml.js';
import { below, prefixed } from './xml.js';

/** Says by its type whether a placeholder is read. Other shapes always are. */
type Wanted = (placeholder: string) => boolean;

export function shapesOf(part: Part | undefined, isWanted: Wanted): Promise<Block[]> {
  return part ? blocksIn(childOf(part.root, 'cSld', 'spTree'), part, isWanted) : Promise.resolve([]);
}

export function backgroundOf(slide: Part): Block[] {
  const pictures = below(childOf(slide.root, 'cSld', 'bg'), 'blip');
  return pictures.map((picture) => ({
    kind: 'unread',
    label: 'Picture',
    member: slide.partName(prefixed(picture, 'embed')),
  }));
}

export function paragraphsOf(body: XmlElement | undefined, part: Part, hasBullets = false): Paragraph[] {
  const counts: number[] = [];
  return elementsIn(body, 'p').map((paragraph) => {
    const text = runsOf(paragraph, part);
    const style = childOf(paragraph, 'pPr');
    const level = Math.min(Number(style?.attributes.lvl) >>> 0, 8);
    const numbering = childOf(style, 'buAutoNum');
    if (!text.trim()) return { text };
    counts.length = numbering ? level + 1 : level;
    if (numbering) {
      counts[level] = (counts[level] ?? (Number(numbering.attributes.startAt) || 1) - 1) + 1;
      return { text, level, bullet: `${counts[level]}.` };
    }
    const isItem = childOf(style, 'buChar') ?? childOf(style, 'buBlip') ?? (hasBullets && !childOf(style, 'buNone'));
    return { text, level, bullet: isItem ? '-' : undefined };
  });
}

/** Newer content is stored twice, the second time for programs that do not know it. */
function contentOf(parent: XmlElement | undefined): XmlElement[] {
  return elementsIn(parent).flatMap((child) => {
    if (child.local !== 'AlternateContent') return child;
    const [choice, fallback] = [childOf(child, 'Choice'), childOf(child, 'Fallback')];
    return contentOf(fallback && below(choice, 't').length === 0 ? fallback : choice);
  });
}

function runsOf(paragraph: XmlElement, part: Part): string {
  const stretches: { text: string; address?: string }[] = [];
  for (const run of contentOf(paragraph)) {
    const style = childOf(run, 'rPr');
    let text =
      run.local === 'br'
        ? '\n'
        : below(run, 't')
            .map(textOf)
            .join(run.local === 'm' ? ' ' : '');
    if (parseFloat(style?.attributes.baseline ?? '') > 0) text = raised(text);
    if (/^(sng|dbl)/.test(style?.attributes.strike ?? '')) text = struck(text);
    if (run.local === 'm') text = `(formula, without its layout: ${text})`;
    const address = part.address(prefixed(childOf(style, 'hlinkClick'), 'id'));
    const last = stretches.at(-1);
    if (last && last.address === address) last.text += text;
    else stretches.push({ text, address });
  }
  return stretches.map(({ text, address }) => linked(text, address)).join('');
}

async function blocksIn(group: XmlElement | undefined, part: Part, isWanted: Wanted): Promise<Block[]> {
  const lists: Block[][] = [];
  for (const shape of contentOf(group)) {
    const facts = elementsIn(shape).find((child) => child.local.startsWith('nv'));
    const marked = childOf(facts, 'nvPr', 'ph');
    const placeholder = marked && (marked.attributes.type ?? 'body');
    if (placeholder && !isWanted(placeholder)) continue;
    const blocks = await (shape.local === 'grpSp'
      ? blocksIn(shape, part, isWanted)
      : blocksOf(shape, part, placeholder));
    const address = part.address(prefixed(childOf(facts, 'cNvPr', 'hlinkClick'), 'id'));
    if (address) blocks.push({ kind: 'text', paragraphs: [{ text: linked('Link', address) }] });
    lists.push(isTrue(childOf(facts, 'cNvPr')?.attributes.hidden) ? asHidden(blocks) : blocks);
  }
  return lists.flat();
}

async function blocksOf(shape: XmlElement, part: Part, placeholder = ''): Promise<Block[]> {
  const unread = (label: Unread, id: string | undefined): Block[] => {
    const description = below(shape, 'cNvPr')[0]?.attributes.descr;
    return [{ kind: 'unread', label, member: part.partName(id), description }];
  };
  const picture = below(shape, 'blip')[0];
  if (shape.local === 'graphicFrame') {
    const blocks = await graphicOf(childOf(shape, 'graphic', 'graphicData'), part);
    return blocks ?? unread('Embedded object', prefixed(below(shape, 'oleObj')[0], 'id'));
  }
  if (shape.local === 'contentPart') return unread('Embedded object', undefined);
  if (['videoFile', 'audioFile'].some((name) => below(shape, name).length > 0))
    return unread('Sound or video', undefined);
  const hasBullets = /^(body|obj)$/.test(placeholder) && part.root.local === 'sld';
  const paragraphs = paragraphsOf(childOf(shape, 'txBody'), part, hasBullets);
  const kind = /^(title|ctrTitle)$/.test(placeholder)
    ? 'title'
    : /^(hdr|ftr|dt)$/.test(placeholder)
      ? 'footer'
      : 'text';
  if (plainText(paragraphs)) return [{ kind, paragraphs }];
  return picture ? unread('Picture', prefixed(picture, 'embed')) : [];
}

async function graphicOf(data: XmlElement | undefined, part: Part): Promise<Block[] | undefined> {
  const table = childOf(data, 'tbl');
  if (table) {
    const cellText = (cell: XmlElement): string => plainText(paragraphsOf(childOf(cell, 'txBody'), part));
    return [{ kind: 'table', rows: elementsIn(table, 'tr').map((row) => elementsIn(row, 'tc').map(cellText)) }];
  }
  const diagram = await part.open(part.partName(prefixed(childOf(data, 'relIds'), 'dm')));
  if (diagram) {
    const points = below(diagram.root, 'pt').map((point) => plainText(paragraphsOf(childOf(point, 't'), diagram)));
    return [
      { kind: 'mark', label: 'Diagram' },
      { kind: 'text', paragraphs: points.map((text) => ({ text, bullet: '-' })) },
    ];
  }
  const chart = await part.open(part.partName(prefixed(childOf(data, 'chart'), 'id')));
  const tables = chart ? chartRows(chart.root) : [];
  if (!chart || tables.length === 0) return undefined;
  const titles = below(chart.root, 'title').flatMap((title) => paragraphsOf(below(title, 'rich')[0], chart));
  return [
    { kind: 'mark', label: 'Chart' },
    { kind: 'text', paragraphs: titles },
    ...tables.map((rows): Block => ({ kind: 'table', rows })),
  ];
}
