// Forums quote in many ways. All of them become block quotations, so that nobody is given another's words.
import { block, type Block, blocksIn, type Child, remembered, textOf } from '../blocks.js';
import { isBlock, named } from './measures.js';

const isNamedQuote = named(
  '\\w*quote(d|box|main|top|header|content|text|body)?|quotation|citation|zitat|cita|cytat|greentext',
);
const isNamedOtherwise = named('(to|multi|has|no|quick|selectable) ?quote|button|btn|link|icon|action|enabled');
const isNamedOwnText = named(
  'post ?(content|message|body|text)|message ?(text|body|content)|comment (text|body)|signature',
);
/** On image boards, `>>123` points at another post. */
const QUOTED_LINE = /^\s*>(?!>+\d|[_.]?<|=)/;
const LONGEST_LABEL = 12;

export const isQuotation = remembered((each): boolean => {
  // Some programs indent the poster's own words with `blockquote`.
  if (each.tag === 'blockquote') return isNamedQuote(each) || !isNamedOwnText(each);
  if (each.size === each.linkSize || /^(a|button|li|body)$/.test(each.tag)) return false;
  return (isNamedQuote(each) && !isNamedOtherwise(each)) || isBoxedQuotation(each);
});

/** Old forums quote in a box under a label that ends in a colon. The box is a table of one cell, or links to its source. */
function isBoxedQuotation(each: Block): boolean {
  if (each.tag !== 'div' || each.children.length > 7) return false;
  const [label, box, ...rest] = blocksIn(each);
  if (!label || !box || rest.length > 0 || label.size + box.size < each.size) return false;
  if (label.size === 0 || label.size > LONGEST_LABEL || !textOf(label).endsWith(':')) return false;
  let inner = blocksIn(box);
  while (inner.length === 1 && inner[0] && /^(tbody|tr)$/.test(inner[0].tag)) inner = blocksIn(inner[0]);
  const [first] = inner;
  if (!first) return false;
  if (box.tag === 'table') return inner.length === 1 && blocksIn(first)[0]?.tag !== 'pre';
  return (
    first.tag === 'div' &&
    first.size < 90 &&
    blocksIn(first).some(({ attributes }) => /#\D*\d/.test(attributes.href ?? ''))
  );
}

/** A copy of a part of a post, in which every quotation, and nothing else, is a `blockquote`. */
export function withQuotations(each: Block, keeps: (each: Block) => boolean, isInBox = false): Block {
  const opens = isQuotation(each) && !isPartOfOuter(each) && !(each.inline && QUOTED_LINE.test(textOf(each)));
  const isLayout = /^(table|tbody|thead|tr|td|th)$/.test(each.tag) && (opens || isInBox);
  const laysOut = (opens && isBoxedQuotation(each)) || (isLayout && !/^t[dh]$/.test(each.tag));
  const children = each.children.flatMap((child): Child[] => {
    if (!isBlock(child)) return [child];
    return keeps(child) ? [withQuotations(child, keeps, laysOut)] : [];
  });
  if (/^(pre|code)$/.test(each.tag)) return block(each.tag, children, each);
  // A line that is all of an inline element is quoted together with its neighbours, by the block around them.
  const isOneLine = each.inline && !blocksIn(each).some(({ tag }) => tag === 'br');
  const lines = isOneLine ? children : withQuotedLines(children);
  if (opens) return block('blockquote', lines);
  return block(isLayout || each.tag === 'blockquote' ? 'div' : each.tag, lines, each);
}

/**
 * Whether a block is only part of an outer quotation, whose head and text are often both named as quotations. A truly
 * nested quotation repeats the outer one's markup.
 */
function isPartOfOuter(inner: Block): boolean {
  const around: Block[] = [];
  for (let each = inner.parent; each; each = each.parent) if (isQuotation(each)) around.push(each);
  const outermost = around.at(-1);
  if (!outermost) return false;
  const markupOf = ({ tag, attributes }: Block): string =>
    tag === 'blockquote' ? tag : `${tag} ${attributes.class?.split(' ')[0]}`;
  return markupOf(inner) !== markupOf(outermost);
}

/** Lines that begin with `>`, as in mail, gathered into block quotations. */
function withQuotedLines(children: Child[]): Child[] {
  if (!children.some(beginsWithAngle)) return children;
  const result: Child[] = [];
  let quoted: Child[] = [];
  for (const line of [...linesOf(children), []]) {
    const start = line.findIndex((child) => isBlock(child) || child.trim() !== '');
    const first = line[start];
    if (first !== undefined && beginsWithAngle(first)) {
      quoted.push(withoutAngle(first), ...line.slice(start + 1));
    } else {
      if (quoted.length > 0) result.push(block('blockquote', withQuotedLines(quoted)));
      quoted = [];
      result.push(...line);
    }
  }
  return result;
}

function beginsWithAngle(child: Child): boolean {
  if (!isBlock(child)) return QUOTED_LINE.test(child);
  return child.inline && child.tag !== 'code' && QUOTED_LINE.test(textOf(child));
}

function linesOf(children: Child[]): Child[][] {
  const lines: Child[][] = [[]];
  for (const child of children) {
    if (isBlock(child) && !child.inline) lines.push([child], []);
    else lines.at(-1)?.push(child);
    if (isBlock(child) && child.tag === 'br') lines.push([]);
  }
  return lines;
}

function withoutAngle(child: Child): Child {
  if (!isBlock(child)) return child.replace(/^\s*> ?/, '');
  const first = child.children.find(beginsWithAngle);
  const at = first === undefined ? -1 : child.children.indexOf(first);
  return block(
    child.tag,
    child.children.map((each, index) => (index === at ? withoutAngle(each) : each)),
    child,
  );
}
