// Which elements the outline lists as something to operate.
import { attributeOf, childCountOf, firstIn, matches, styleValue, textOf } from '../dom/quick-dom.js';
import { focusedElement, isShown, shadowOf } from '../dom/tree.js';
import type { Look } from './meaning/look.js';
import { CONTROL_SELECTOR } from './roles.js';

/** A link or button with more text than this is listed as a container of it, and not named by it. */
const LONGEST_NAME = 300;
/** Matches an element that is hidden from both screen readers and the keyboard. */
const FOR_NOBODY = '[aria-hidden=true][tabindex^="-"]';

export function isOnlyText(element: Element): boolean {
  if (shadowOf(element)?.querySelector(CONTROL_SELECTOR)) return false;
  return hasShortText(element) && (childCountOf(element) === 0 || !firstIn(element, `${CONTROL_SELECTOR},blockquote`));
}

export function hasShortText(element: Element): boolean {
  if (textOf(element).length <= LONGEST_NAME) return true;
  // Source indentation and inline styles or icons can make a short name's textContent long.
  return ((element as Partial<HTMLElement>).innerText ?? textOf(element)).length <= LONGEST_NAME;
}

/** The link that is all of a heading and leads to another page, as the title of a result or a product does. */
export function titleLinkOf(heading: Element): Element | undefined {
  const [link, ...others] = heading.querySelectorAll(CONTROL_SELECTOR);
  if (!(link instanceof HTMLAnchorElement) || others.length > 0 || !matches(link, '[href]:not([role],[href*="#"])'))
    return undefined;
  const isAll = textOf(link).trim() === textOf(heading).trim() && isOnlyText(link) && isShown(link);
  return isAll && [...heading.querySelectorAll('img,svg')].every((each) => link.contains(each)) ? link : undefined;
}

export function hasOnlyHiddenLinks(heading: Element): boolean {
  if (shadowOf(heading) || textOf(heading).length > LONGEST_NAME) return false;
  return [...heading.querySelectorAll(CONTROL_SELECTOR)].every((each) => each.localName === 'a' && !isShown(each));
}

/** An image with no name is listed only if it is too large to be decoration. */
export function isNotable(image: Element, tag: string): boolean {
  return tag === 'img' && image.getAttribute('alt') === null && image.clientWidth >= 50 && image.clientHeight >= 30;
}

export function namesAnother(element: Element, tag: string): boolean {
  if (tag === 'legend' || tag === 'caption')
    return !element.parentElement?.matches('[aria-label],[aria-labelledby],[role]');
  if (tag !== 'label') return false;
  const { control } = element as HTMLLabelElement;
  if (!control || control.hasAttribute('aria-labelledby')) return false;
  const ownName = attributeOf(control, 'aria-label');
  return (
    (ownName === null || ownName.trim() === textOf(element).trim()) &&
    (isShown(control) || control.matches('[type=checkbox],[type=radio],[type=file]'))
  );
}

/**
 * Whether an element is hidden and unusable. A merely transparent one can still be clicked, and often fades in on
 * hover.
 */
export function isOutOfReach({ element, fold, fadedBy, style }: Look): boolean {
  if (fold || !fadedBy) return fold !== undefined;
  if (styleValue(style, 'pointer-events') === 'none' || matches(element, FOR_NOBODY)) return true;
  return element instanceof HTMLInputElement && (parseFloat(style.zIndex) < 0 || parseFloat(style.width) === 0);
}

/** A field that is kept out of sight while the page draws it in its own way, as styled checkboxes and editors do. */
export function isDrawnByPage({ element, fold, fadedBy }: Look, tag: string): boolean {
  if (tag !== 'input' && tag !== 'textarea' && tag !== 'select') return false;
  if (element === focusedElement()) return true;
  const hiders = [fold?.element, fadedBy].filter((each) => each !== undefined);
  if (hiders.some((each) => each !== element && (each !== element.parentElement || each.childElementCount > 1)))
    return false;
  if (element.matches(FOR_NOBODY)) return false;
  return element.matches('select,[type=checkbox],[type=radio],[type=file],[type=range],[role],textarea[tabindex="0"]');
}

/** An empty element of no size, which takes the focus only to pass it on. */
export function isFocusGuard(element: Element): boolean {
  if (childCountOf(element) > 0 || shadowOf(element) || textOf(element).trim() !== '') return false;
  const { width, height } = element.getBoundingClientRect();
  return width <= 1 || height <= 1;
}

/** The links of an image map. */
export function areasOf(image: Element): Element[] {
  const name = attributeOf(image, 'usemap')?.split('#')[1];
  if (!name) return [];
  const maps = [...(image.getRootNode() as ParentNode).querySelectorAll('map')];
  return [...(maps.find((map) => map.name === name || map.id === name)?.querySelectorAll('area[href]') ?? [])];
}

/** Whether a part of the page takes no input, and not because a dialog is open. */
export function hasInertParts(): boolean {
  return !!document.querySelector('[inert]') && ![...document.querySelectorAll('dialog,[role$=dialog]')].some(isShown);
}

/** The option or cell that the arrow keys have reached while the focus stays in a field or on a list. */
export function activeDescendant(): Element | undefined {
  const focused = focusedElement();
  return focused?.ariaActiveDescendantElement ?? undefined;
}
