import { fault } from './fault.js';
import { sharedAmongScripts } from './shared-state.js';

const elements = sharedAmongScripts('elements', new Map<string, WeakRef<Element>>());
const refs = sharedAmongScripts('refs', new WeakMap<Element, string>());

/** The next free number. The server owns the count, since refs are unique across all frames and tabs. */
export const counter = sharedAmongScripts('refCounter', { next: 0 });

export function refOf(element: Element): string {
  let ref = refs.get(element);
  if (ref === undefined) {
    ref = `e${counter.next++}`;
    refs.set(element, ref);
    elements.set(ref, new WeakRef(element));
  }
  return ref;
}

export function hasRef(ref: string): boolean {
  return elements.get(ref)?.deref()?.isConnected ?? false;
}

export function elementOf(ref: string): Element {
  const element = elements.get(ref)?.deref();
  if (element?.isConnected) return element;
  throw fault(
    'stale_ref',
    `The element ${ref} is not on the page any more. Take a new browser_snapshot for current refs.`,
  );
}

/** Takes back numbers that the server had meanwhile given to another frame. */
export function forgetRefs(first: number, end: number): void {
  for (let number = first; number < end; number++) {
    const element = elements.get(`e${number}`)?.deref();
    if (element) refs.delete(element);
    elements.delete(`e${number}`);
  }
}
