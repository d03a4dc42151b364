// Elements whose markup says nothing to a reader, and the words that stand in for them.
import { collapseSpace } from '../../../common/text.js';
import { attributeOf, firstIn, hasAttributes, textOf } from '../../dom/quick-dom.js';
import { shadowOf } from '../../dom/tree.js';
import { isDrawn } from './hints.js';

/** The kind of content, such as `media`, that NoScript has put this placeholder in the place of. */
export function blockedKind(element: Element, tag: string): string | undefined {
  if (tag !== 'a' || !attributeOf(element, 'class')?.includes('__NoScript_PlaceHolder__')) return undefined;
  // A page can forge this markup, so only one plain word is accepted as the kind.
  return /^[a-z_]{1,12}$/.exec(attributeOf(element, 'data-policy-type') ?? '')?.[0] ?? 'content';
}

export function blockedRemark(kind: string): string {
  return `${kind} blocked by the security level`;
}

const HAS_MORE_TO_SAY = ':not(span,i,div,svg,svg *),[role],[tabindex],[onclick],[title],[aria-label]';
const WORDLESS = /^[\s★☆⭐♥♡\p{Co}]*$/u;
const VERDICT =
  /(?:^|[\s_-])(check(?:mark)?|tick|cross|xmark|times|x|close|ban|minus)(?:-(?:circle|square|lg|fill|solid))*(?:\s|$)/;

/** Words for an element that says something by its looks alone: a rating, or the tick or cross of a list item. */
export function standInFor(element: Element, tag: string): [kind: 'image' | 'icon', words: string] | undefined {
  if ((tag !== 'span' && tag !== 'i' && tag !== 'svg' && tag !== 'div') || !hasAttributes(element)) return undefined;
  const label = attributeOf(element, 'aria-label') ?? attributeOf(element, 'title') ?? '';
  const verdict = tag === 'div' ? undefined : VERDICT.exec(attributeOf(element, 'class') ?? '')?.[1];
  if (!verdict && !/\d/.test(label)) return undefined;
  if (!WORDLESS.test(textOf(element)) || shadowOf(element) || firstIn(element, HAS_MORE_TO_SAY)) return undefined;
  if (/\d/.test(label)) return element.checkVisibility() ? ['image', collapseSpace(label)] : undefined;
  const isInItem = !label && element.closest('li,a,button,label,td,[role]:not([role=img])')?.localName === 'li';
  return verdict && isInItem && isDrawn(element) ? ['icon', verdict] : undefined;
}
