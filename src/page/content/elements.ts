// Turndown reads a DOM. This builds one of blocks, with only the tags and attributes that Markdown can say.
import { type Block, type Child, DATA_TABLE, descendants, isHeading, isLink, LIST_LABEL, textOf } from './blocks.js';

export const LABEL_ATTRIBUTE = 'data-label';
const XHTML = 'http://www.w3.org/1999/xhtml';
const SAID_TAGS = /^(a|b|blockquote|br|code|em|h[1-6]|hr|i|img|li|ol|p|pre|strong|ul)$/;
const TABLE_PARTS = /^(caption|table|tbody|td|th|thead|tr)$/;
/** These tags stay inline even where a style sheet makes boxes of them to set them side by side. */
const PHRASES = /^(abbr|bdi|button|cite|font|label|mark|picture|small|span|time)$/;

export function elementOf(content: Block): HTMLElement {
  // A document with no window loads no pictures.
  const inert = document.implementation.createHTMLDocument();
  const worded = new Set(
    descendants(content).flatMap((each) => (isLink(each) && each.size > 0 ? each.attributes.href : [])),
  );
  const linksOfTitles = new Map<Block, Block>();
  const build = (child: Child, isInData: boolean): Node | string => {
    if (typeof child === 'string') return child;
    if (isPadding(child, worded)) return '';
    const inData = isInData || DATA_TABLE in child.attributes;
    const title = isLink(child) ? titleOfCard(child) : undefined;
    if (title) linksOfTitles.set(title, child);
    const element = inert.createElementNS(XHTML, title ? 'div' : tagOf(child, inData));
    const link = linksOfTitles.get(child);
    const holder = link ? element.appendChild(described(inert.createElementNS(XHTML, 'a'), link)) : element;
    for (const inner of child.children) holder.append(build(inner, inData));
    return title ? element : described(element, child);
  };
  const root = inert.createElement('div');
  root.append(build(content, false));
  root.normalize();
  return root;
}

function tagOf({ tag, inline }: Block, inData: boolean): string {
  if (SAID_TAGS.test(tag) || (inData && TABLE_PARTS.test(tag))) return tag;
  return inline || PHRASES.test(tag) ? 'span' : 'div';
}

function described(element: HTMLElement, source: Block): HTMLElement {
  const { href, src, alt, title, 'aria-label': label, [LIST_LABEL]: number } = source.attributes;
  if (isLink(source) && isWordless(source)) element.replaceChildren(title ?? label ?? '');
  const repeats = title !== undefined && title === element.textContent.trim();
  const said = { href, src, alt, title: repeats ? undefined : title, [LABEL_ATTRIBUTE]: number };
  for (const [name, value] of Object.entries(said)) if (value !== undefined) element.setAttribute(name, value);
  return element;
}

function isWordless(link: Block): boolean {
  return link.size === 0 && textOf(link) === '' && !descendants(link).some(({ tag }) => tag === 'img');
}

/**
 * Whether a block adds nothing: a decorative picture, or a link with no text whose target is this page or has a text
 * link too.
 */
function isPadding(each: Block, worded: Set<string | undefined>): boolean {
  const { alt, width, height, role, href = '' } = each.attributes;
  if (each.tag === 'img') return alt === '' && (width === '1' || height === '1' || role === 'presentation');
  return isLink(each) && (href.startsWith('#') || worded.has(href)) && isWordless(each);
}

/** A Markdown link cannot span paragraphs, so a link around a whole card moves to the card's title. */
function titleOfCard(link: Block): Block | undefined {
  const isBox = (each: Block): boolean => !each.inline && !PHRASES.test(each.tag) && each.tag !== 'img';
  const boxes = descendants(link).filter((each) => each !== link && isBox(each));
  const lines = boxes.filter((box) => !descendants(box).slice(1).some(isBox));
  const worded = lines.filter(({ size }) => size > 0);
  return worded.find(isHeading) ?? worded[0] ?? (link.size === 0 ? lines.find((box) => !isWordless(box)) : lines[0]);
}
