import { lent } from './lent.js';
import { hasAttributes } from './quick-dom.js';

const PRESSES = ['click', 'mousedown', 'pointerdown', 'mouseup', 'pointerup', 'dblclick'];

/** Whether the element itself has a listener for a press of the pointer. */
export function hearsPresses(element: Element): boolean {
  // `hasAnyListener` is one call instead of six. It compiles inline handlers, whose syntax errors the page would see,
  // so it is used only on elements with no attributes.
  if (!hasAttributes(element) && !lent.hasAnyListener?.(element)) return false;
  if (!lent.hasListener?.(element, ...PRESSES)) return false;
  // React listens for every type of event on the root of an application, and that root is no control.
  return !(lent.hasListener(element, 'copy') && lent.hasListener(element, 'animationend'));
}
