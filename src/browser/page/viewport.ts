import { elementAt } from './pointing.js';
import { renderedParent } from './tree.js';

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** An area of the document in CSS pixels: an element's box, the whole page, or the viewport. */
export function areaOf(element: Element | undefined, fullPage: boolean): Box {
  if (element) {
    element.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
    const { x, y, width, height } = element.getBoundingClientRect();
    return { x: x + scrollX, y: y + scrollY, width, height };
  }
  if (!fullPage) return { x: scrollX, y: scrollY, width: innerWidth, height: innerHeight };
  const { scrollWidth, scrollHeight, clientWidth } = document.scrollingElement ?? document.documentElement;
  // A right-to-left page overflows to the left of the origin.
  const x = getComputedStyle(document.documentElement).direction === 'rtl' ? clientWidth - scrollWidth : 0;
  return { x, y: 0, width: scrollWidth, height: Math.max(scrollHeight, innerHeight) };
}

/** Scrolls the nearest scrollable box around `element`. With none given: the window, or in an app layout the middle pane. */
export function scroll(
  element: Element | undefined,
  left: number,
  top: number,
): { scrollX: number; scrollY: number; at_end: boolean } {
  const page = document.scrollingElement ?? document.documentElement;
  const overflows = (box: Element): boolean =>
    (top !== 0 && box.scrollHeight > box.clientHeight) || (left !== 0 && box.scrollWidth > box.clientWidth);
  let box = element ?? (overflows(page) ? page : elementAt({ x: innerWidth / 2, y: innerHeight / 2 }));
  while (box && box !== page && !(overflows(box) && /auto|scroll/.test(getComputedStyle(box).overflow)))
    box = renderedParent(box);
  box ??= page;
  box.scrollBy({ left, top, behavior: 'instant' });
  const { scrollLeft, scrollTop, scrollHeight, clientHeight } = box;
  return {
    scrollX: Math.round(scrollLeft),
    scrollY: Math.round(scrollTop),
    at_end: scrollTop + clientHeight >= scrollHeight - 1,
  };
}
