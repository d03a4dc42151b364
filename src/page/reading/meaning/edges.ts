// Where an inline element meets its neighbours, position alone may set two words or numbers apart.
import {
  attributeOf,
  nextSiblingOf,
  previousSiblingOf,
  styleOf,
  styleValue,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../../dom/quick-dom.js';
import { grouped } from './formulas.js';
import type { Look } from './look.js';

const COMMENT_NODE = 8;
const READS_WELL_IN_LINE = /^(st|nd|rd|th|er|re|e|[®™©°*†‡]+|\[.*\]|)$/;
/** Lower-case letters do not count, since a padded highlight may end in the middle of a word. */
const STARTS_WORD = /^[\p{Lu}\d$€£¥]/u;
const ENDS_WORD = /[\p{L}\d%€]$/u;
const NARROWEST_GAP_PX = 3;
/** Text counts as raised if it rises by this share of a letter's height. */
const LEAST_RISE = 0.2;

type Edges = [before: string, after: string];

/** What goes around an element's text, so that ten cubed reads `10^3`, and 90 beside 60 is not `9060`. */
export function edgesOf({ element, style, display }: Look, tag: string): Edges | undefined {
  if (tag === 'rt') return ['(', ')'];
  if (tag === 'q' && !hasOwnQuotes(element)) return ['“', '”'];
  if (tag === 'text' || (tag === 'tspan' && attributeOf(element, 'dy') !== null && attributeOf(element, 'x') !== null))
    return [' ', ' '];
  const shift = tag === 'sup' || tag === 'sub' ? tag : display === 'inline' && styleValue(style, 'vertical-align');
  if (shift === 'sup' || shift === 'super' || shift === 'sub') return shifted(element, shift === 'sub');
  if (display !== 'inline') return undefined;
  const [previous, next] = [neighbour(element, previousSiblingOf), neighbour(element, nextSiblingOf)];
  const before = previous ? jointOf(previous, element) : '';
  const after = next && typeOf(next) === TEXT_NODE ? jointOf(element, next) : '';
  return before || after ? [before, after] : undefined;
}

function hasOwnQuotes(quotation: Element): boolean {
  return /^\s*\p{Quotation_Mark}/u.test(textOf(quotation)) || /^"[^"]/.test(styleOf(quotation, '::before').content);
}

function shifted(element: Element, lowered: boolean): Edges | undefined {
  const text = textOf(element).trim();
  if (lowered ? text === '' : READS_WELL_IN_LINE.test(text) && !isExponent(element, text)) return undefined;
  const sign = lowered ? '_' : '^';
  const runsOn = /^[\p{L}\d]/u.test(element.nextSibling?.textContent ?? '');
  return grouped(text) === text && !runsOn ? [sign, ''] : [`${sign}(`, ')'];
}

/** Raised letters are an exponent, unless they follow a digit and so end an ordinal such as "1st". */
function isExponent(element: Element, text: string): boolean {
  return /^[a-z]/.test(text) && !/\d$/.test(element.previousSibling?.textContent ?? '');
}

function neighbour(node: Node, step: (node: Node) => Node | null): Node | null {
  let other = step(node);
  while (other && (typeOf(other) === COMMENT_NODE || textOf(other) === '')) other = step(other);
  return other;
}

/** What goes between two nodes. Layout is slow, so it is measured only where two words touch in the source. */
function jointOf(left: Node, right: Node): string {
  const [end, start] = [textOf(left).slice(-1), textOf(right).charAt(0)];
  if (!ENDS_WORD.test(end) || !STARTS_WORD.test(start)) return '';
  const [one, other] = [letterBox(left, true), letterBox(right, false)];
  // A line break is no word break here, since a long address wraps even where it has no space.
  if (!one || !other || other.top >= one.bottom - 1 || other.top - one.top > one.height / 2) return '';
  const isRaised = other.height < one.height && one.bottom - other.bottom > one.height * LEAST_RISE;
  if (isRaised && /\d\d/.test(end + start)) return '^';
  return other.left - one.right >= NARROWEST_GAP_PX ? ' ' : '';
}

function letterBox(node: Node, last: boolean): DOMRect | undefined {
  const text = node instanceof Element ? endTextIn(node, last) : node;
  if (!(text instanceof Text) || text.length === 0) return undefined;
  const range = new Range();
  range.setStart(text, last ? text.length - 1 : 0);
  range.setEnd(text, range.startOffset + 1);
  return range.getClientRects()[0];
}

function endTextIn(element: Element, last: boolean): Node | null {
  const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  return last ? texts.lastChild() : texts.firstChild();
}
