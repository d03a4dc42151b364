import { receivedNodes } from '../calls/dispatch.js';
import { frameEmbeddedIn, keepHolders } from '../calls/embedded-frames.js';
import { queryAll } from './tree.js';

const FRAME_SELECTOR = 'iframe,frame,object,embed';

/** What names the frame in an `iframe`, `frame`, `object` or `embed` to the server: its window, or else its id. */
export function frameIn(element: Element): Window | string | undefined {
  if (element.matches('object,embed')) return frameEmbeddedIn(element);
  return (element as Partial<HTMLIFrameElement>).contentWindow ?? undefined;
}

export function adoptEmbeddedFrames(examined: string[], held: string[]): void {
  keepHolders(examined, held, receivedNodes() as Element[]);
}

/** The elements that hold a document. */
export function frameElements(root?: Element): Element[] {
  return [...(root?.matches(FRAME_SELECTOR) ? [root] : []), ...queryAll(FRAME_SELECTOR, root)].filter(frameIn);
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
