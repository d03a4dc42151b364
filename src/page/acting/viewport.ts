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
