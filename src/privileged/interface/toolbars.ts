/**
 * A headless browser repaints its toolbars in software at each step of a load, for nobody. Transparent ones are not
 * painted but keep their size, so the viewport that pages see is unchanged.
 */
export function stopPaintingToolbars(): void {
  for (const bar of document.querySelectorAll<HTMLElement>('#navigator-toolbox, #statuspanel')) bar.style.opacity = '0';
}
