import { queryAll } from './tree.js';

export const FRAME_SELECTOR = 'iframe,frame,object,embed';

/** The window of the document that an `iframe`, `frame`, `object` or `embed` shows. */
export function windowOf(element: Element): Window | undefined {
  if (!element.matches('object,embed')) return (element as Partial<HTMLIFrameElement>).contentWindow ?? undefined;
  // These do not tell their window, and one of another origin does not tell its element: those are paired in order.
  const windows = Array.from({ length: window.length }, (_, index) => window[index]).filter((each) => !!each);
  const own = windows.find((each) => ownerOf(each) === element);
  if (own) return own;
  const taken = new Set([...document.querySelectorAll('iframe,frame')].map(windowOf));
  const owners = new Set(windows.map(ownerOf));
  const foreign = windows.filter((each) => !taken.has(each) && !ownerOf(each));
  const embeds = [...document.querySelectorAll('object[data],embed[src]')].filter(
    (each) => !owners.has(each) && each.checkVisibility() && !drawsChildren(each),
  );
  return embeds.length === foreign.length ? foreign[embeds.indexOf(element)] : undefined;
}

function ownerOf(child: Window): Element | null {
  try {
    return child.frameElement;
  } catch {
    return null;
  }
}

/** The elements that hold a document. */
export function frameElements(root?: Element): Element[] {
  return [...(root?.matches(FRAME_SELECTOR) ? [root] : []), ...queryAll(FRAME_SELECTOR, root)].filter(windowOf);
}

/** An `object` shows its children only when it has nothing else to show. */
export function showsFallback(object: Element): boolean {
  return !object.hasAttribute('data') || drawsChildren(object);
}

function drawsChildren(element: Element): boolean {
  const range = document.createRange();
  range.selectNodeContents(element);
  return range.getClientRects().length > 0;
}
