// What a person can click although its markup makes it no control, judged by listeners, the cursor and attributes.
import { hearsPresses } from '../dom/listeners.js';
import { childCountOf, firstIn, matches, styleOf, styleValue, tagOf, textOf } from '../dom/quick-dom.js';
import { hasWordsOutside, isShown, renderedChildren, renderedParent } from '../dom/tree.js';
import { hasShortText } from './controls.js';
import { hintOf } from './meaning/hints.js';
import { CONTROL_SELECTOR, isWidget, NATIVE_CONTROLS } from './roles.js';

const TEXT_FIELDS = 'textarea,select,[contenteditable],input:not([type=checkbox],[type=radio],[type=hidden])';
const DISMISSES = /delete|remove|close|clear|cancel/i;
const ROW_ACTION = /\b(trash|star|fav\w*|like|heart|flag|pin|bookmark|archive|reply|forward|edit|copy|share|more)\b/i;
/** A part that covers this share of an element cannot be told from it by eye. */
const FILLING_SHARE = 0.7;
/** An element up to this many times as high as its part is only padding around it. */
const PADDED_HEIGHTS = 3;

export function takesInput(element: Element): boolean {
  return matches(element, '[onclick],[ondblclick],[draggable=true],[tabindex]:not([tabindex^="-"])');
}

export function handlesClicks(element: Element): boolean {
  return hearsPresses(element) || matches(element, '[onclick],[ondblclick]');
}

export function hasPointerCursor(element: Element | undefined): boolean {
  return !!element && styleValue(styleOf(element), 'cursor') === 'pointer';
}

/**
 * Whether an element with a listener is itself a control. Pages also listen on whole sections, and on wrappers of
 * controls.
 */
export function listensForItself(element: Element): boolean {
  if (matches(element, 'html,body,ul,ol,thead,tbody') || firstIn(element, TEXT_FIELDS)) return false;
  const isLikeIt = (other: Element | null): boolean =>
    other?.localName === element.localName && other.className === element.className && hearsPresses(other);
  if (!hasShortText(element) && ![element.previousElementSibling, element.nextElementSibling].some(isLikeIt))
    return false;
  return !firstIn(element, CONTROL_SELECTOR) || hasWordsOutside(element, (inner) => matches(inner, CONTROL_SELECTOR));
}

/** An icon under its row's pointer cursor whose markup names an action, which a listener far above may carry out. */
export function isActionIcon(element: Element, tag: string): boolean {
  const isIcon = tag === 'svg' || (/^(img|i|span|div)$/.test(tag) && childCountOf(element) <= (tag === 'div' ? 0 : 1));
  if (!isIcon || !/^[×✕✖]?$/.test(textOf(element).trim())) return false;
  const hint = hintOf(element).replaceAll('_', ' ');
  // An icon that leads a text only illustrates it.
  const leadsText = !element.previousElementSibling && textOf(element.parentElement ?? element).trim() !== '';
  return DISMISSES.test(hint) || (ROW_ACTION.test(hint) && !leadsText);
}

/** Whether an element inside `whole` does something of its own when it is clicked. */
export function actsInside(element: Element, whole: Element): boolean {
  if (hearsPresses(element) && listensForItself(element)) return true;
  if (matches(whole, NATIVE_CONTROLS)) return matches(element, '[onclick],[ondblclick]');
  if (takesInput(element)) return true;
  if (!hasPointerCursor(element)) return false;
  return !hasPointerCursor(renderedParent(element)) || isActionIcon(element, tagOf(element));
}

/** Whether a person takes `part` and the element around it for one control, as with a link in a menu item. */
export function isAllOf(part: Element, whole: Element): boolean {
  if (hasWordsOutside(whole, (inner) => inner === part)) return false;
  const [inner, outer] = [part.getBoundingClientRect(), whole.getBoundingClientRect()];
  if (inner.width * inner.height >= FILLING_SHARE * outer.width * outer.height) return true;
  if (outer.height > PADDED_HEIGHTS * inner.height) return false;
  if (!hasWordsOutside(whole, () => false) && !isOnlyChildOf(part, whole)) return false;
  const isNative = matches(part, NATIVE_CONTROLS);
  if (matches(whole, NATIVE_CONTROLS)) return !isNative;
  return isWidget(whole) || !(handlesClicks(whole) || (isNative && hasPointerCursor(whole)));
}

function isOnlyChildOf(part: Element, whole: Element): boolean {
  const [child, ...others] = renderedChildren(whole).filter((node) => node instanceof Element && isShown(node));
  return child instanceof Element && others.length === 0 && (child === part || isOnlyChildOf(part, child));
}

/** The outermost things inside a control that do something of their own, such as the icon that removes a chip. */
export function partsOf(control: Element, isHeading = false): Element[] {
  const partsIn = (parent: Element): Element[] =>
    [...parent.children].flatMap((child) =>
      actsInside(child, control) && isShown(child) && (isHeading || !isAllOf(child, control)) ? child : partsIn(child),
    );
  return childCountOf(control) === 0 ? [] : partsIn(control);
}
