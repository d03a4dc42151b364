// Forums quote in many ways. All of them become block quotations, so that nobody is given another's words.
import { block, type Block, blocksIn, type Child, nameOf, textOf } from '../blocks.js';

const NAMED_QUOTE = / (\w*quote(d|box|main|content|text|body)?|citation|zitat|cita|cytat|greentext) /;
const NAMED_OTHERWISE = / (to quote|multi ?quote|button|btn|link|icon|action|has quote|no quote) /;
const QUOTED_LINE = /^\s*>(?!>?\d+\s*$|>\d)/;

export function isQuotation(each: Block): boolean {
  if (each.tag === 'blockquote') return !isPostText(each);
  if (each.size === 0 || /^(a|button|li|body)$/.test(each.tag) || each.size === each.linkSize) return false;
  const name = nameOf(each);
  return NAMED_QUOTE.test(name) && !NAMED_OTHERWISE.test(name);
}

/** Some programs indent the poster's own words with `blockquote`. */
function isPostText(each: Block): boolean {
  const name = nameOf(each);
  return (
    / (post ?(content|message|body|text)|message ?(text|body|content)|comment (text|body)|signature) /.test(name) &&
    !NAMED_QUOTE.test(name)
  );
}

/** A copy of a part of a post, in which every quotation, and nothing else, is a `blockquote`. */
export function withQuotations(each: Block, keeps: (each: Block) => boolean, justQuoted = false): Block {
  const quotes = isQuotation(each) && !(each.inline && QUOTED_LINE.test(textOf(each)));
  // The head and the text of one quotation are often both named as quotations.
  const opens = quotes && !(justQuoted && !beginsAnother(each));
  const children = each.children.flatMap((child): Child[] => {
    if (typeof child === 'string') return [child];
    return keeps(child) ? [withQuotations(child, keeps, quotes || (justQuoted && !quotes))] : [];
  });
  if (/^(pre|code)$/.test(each.tag)) return block(each.tag, children, each);
  const lines = withQuotedLines(children);
  if (opens) return block('blockquote', TABLE_PARTS.test(each.tag) || !isTable(each) ? lines : [block('table', lines)]);
  return block(each.tag === 'blockquote' ? 'div' : each.tag, lines, each);
}

const TABLE_PARTS = /^(tr|td|th|tbody|thead)$/;

function isTable({ tag }: Block): boolean {
  return tag === 'table';
}

/** Whether a quotation inside a quotation is one of its own, rather than a part of the outer one's markup. */
function beginsAnother(inner: Block): boolean {
  for (let outer = inner.parent; outer; outer = outer.parent) {
    if (!isQuotation(outer)) continue;
    if (outer.tag === inner.tag && outer.attributes.class === inner.attributes.class) return true;
    if (inner.tag === 'blockquote' && outer.tag === 'blockquote' && outer === inner.parent) return true;
    if (blocksIn(outer).length === 0) return false;
    return false;
  }
  return false;
}

/** Lines that begin with `>`, as in mail, gathered into block quotations. */
function withQuotedLines(children: Child[]): Child[] {
  const begins = (child: Child | undefined): boolean =>
    child !== undefined && QUOTED_LINE.test(typeof child === 'string' ? child : child.inline ? textOf(child) : '');
  if (!children.some(begins)) return children;
  const result: Child[] = [];
  let quoted: Child[] = [];
  const close = (): void => {
    if (quoted.length > 0) result.push(block('blockquote', withQuotedLines(quoted)));
    quoted = [];
  };
  for (const line of linesOf(children)) {
    const at = line.findIndex((child) => typeof child !== 'string' || child.trim() !== '');
    const first = line[at];
    if (first !== undefined && begins(first)) {
      quoted.push(withoutAngle(first), ...line.slice(at + 1));
    } else {
      close();
      result.push(...line);
    }
  }
  close();
  return result;
}

function linesOf(children: Child[]): Child[][] {
  const lines: Child[][] = [[]];
  for (const child of children) {
    lines.at(-1)?.push(child);
    if (typeof child !== 'string' && (child.tag === 'br' || !child.inline)) lines.push([]);
  }
  return lines;
}

function withoutAngle(child: Child): Child {
  if (typeof child === 'string') return child.replace(/^\s*> ?/, '');
  const at = child.children.findIndex((each) => (typeof each === 'string' ? each : textOf(each)).trim() !== '');
  return block(
    child.tag,
    child.children.map((each, index) => (index === at ? withoutAngle(each) : each)),
    child,
  );
}
