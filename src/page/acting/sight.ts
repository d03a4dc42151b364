import { isInside, renderedParent } from '../dom/tree.js';

export const CONTROLS =
  'a[href],button,label,summary,[role=button],[role=link],[role=tab],[role=option],[role^=menuitem],[role=checkbox],[role=radio]';

/** False for what is faded out, folded away, meant for screen readers or behind a modal dialog. */
export function isInSight(element: Element): boolean {
  if (!element.checkVisibility({ opacityProperty: true, visibilityProperty: true })) return false;
  if (element.closest('[inert]') || element.getBoundingClientRect().right + scrollX < 0) return false;
  const modals = [...document.getElementsByTagName('dialog'), document.fullscreenElement ?? []]
    .flat()
    .filter((each) => each.matches(':modal'));
  if (modals.length > 0 && !modals.some((modal) => isInside(element, modal))) return false;
  for (let box: Element | undefined = element; box && box !== document.body; box = renderedParent(box)) {
    const { overflow, display, position } = getComputedStyle(box);
    const { width, height } = box.getBoundingClientRect();
    if (overflow !== 'visible' && display !== 'contents' && Math.min(width, height) <= 1) return false;
    if (position === 'fixed') break;
  }
  return true;
}

/** The element, or its nearest ancestor that has a box. A slot, like any `display: contents` element, has none. */
export function withBox(element: Element): Element {
  const parent = getComputedStyle(element).display === 'contents' && renderedParent(element);
  return parent ? withBox(parent) : element;
}
