import { sharedAmongScripts } from '../calls/shared-state.js';

const PRESSES = ['click', 'mousedown', 'pointerdown', 'mouseup', 'pointerup', 'dblclick'];

/** Filled in by `privileged/tabs/listeners.ts`. It stays empty where scripts are off. */
const lent = sharedAmongScripts<{ hasListener?: (element: Element, ...types: string[]) => boolean }>('listeners', {});

if (!lent.hasListener) dispatchEvent(new CustomEvent(sharedAmongScripts('mark', ''), { detail: lent }));

/** Whether the element itself has a listener for a press of the pointer. */
export function hearsPresses(element: Element): boolean {
  if (!lent.hasListener?.(element, ...PRESSES)) return false;
  // React listens for every type of event on the root of an application, and that root is no control.
  return !(lent.hasListener(element, 'copy') && lent.hasListener(element, 'animationend'));
}
