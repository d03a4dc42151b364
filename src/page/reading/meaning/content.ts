import { showsFallback } from '../../dom/frames.js';
import {
  attributeOf,
  childCountOf,
  ELEMENT_NODE,
  styleOf,
  styleValue,
  tagOf,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../../dom/quick-dom.js';
import { canHostShadow, childrenOf, renderedChildren, shadowOf } from '../../dom/tree.js';
import type { Look } from './look.js';
import type { Notation } from './notation.js';

/** The children of these elements are fallback content, for browsers that cannot show the element itself. */
const REPLACED = new Set(['iframe', 'video', 'audio', 'canvas', 'textarea', 'progress', 'meter', 'noframes']);

/** The child nodes that the browser draws, through shadow roots and slots. */
export function shownChildren(look: Look, tag: string, notation: Notation): Node[] {
  const { element, style, display } = look;
  if (REPLACED.has(tag) || (tag === 'object' && !showsFallback(element))) return [];
  if (display === 'block' && styleValue(style, 'content-visibility') === 'hidden') return [];
  if (look.closed) return childrenOf(element).filter(isSummary);
  if (tag !== 'slot' && !(canHostShadow(tag) && shadowOf(element))) return inShownOrder(childrenOf(element), look);
  notation.enterShadow();
  return renderedChildren(element);
}

/** The child nodes that a closed `details` would draw if it were open. */
export function collapsedChildren({ element, closed }: Look): Node[] {
  return closed ? childrenOf(element).filter((child) => !isSummary(child)) : [];
}

function isSummary(node: Node): boolean {
  return typeOf(node) === ELEMENT_NODE && tagOf(node as Element) === 'summary';
}

/** Chats stack their messages from the bottom, and editors and virtual lists place their lines in any order. */
function inShownOrder(children: Node[], { element, style, display }: Look): Node[] {
  if (children.length < 2 || childCountOf(element) < 2) return children;
  if (display.endsWith('flex') && styleValue(style, 'flex-direction') === 'column-reverse') return children.reverse();
  const isPlaced = (child: Node): boolean =>
    typeOf(child) === ELEMENT_NODE
      ? /top:|translate/.test(attributeOf(child as Element, 'style') ?? '') &&
        styleOf(child as Element).position === 'absolute'
      : typeOf(child) !== TEXT_NODE || textOf(child).trim() === '';
  if (!children.every(isPlaced)) return children;
  const placed = children
    .filter((child) => child instanceof Element)
    .map((child) => ({ child, top: child.getBoundingClientRect().top }));
  return placed.sort((a, b) => a.top - b.top).map(({ child }) => child);
}
