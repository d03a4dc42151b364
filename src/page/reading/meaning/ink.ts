// Finds text whose box is in view but whose letters are invisible, such as white on white.
import { styleOf, styleValue } from '../../dom/quick-dom.js';
import { renderedParent } from '../../dom/tree.js';

export const CANVAS = 'rgb(255, 255, 255)';
export const TRANSPARENT = 'rgba(0, 0, 0, 0)';
export const FAR_OFF_PX = -999;
const SMALLEST_FONT_PX = 2;

/** Whether `text-indent` moves the text off the page, as pages do to show a picture in its place. */
export function isIndentedAway(style: CSSStyleDeclaration): boolean {
  return parseFloat(styleValue(style, 'text-indent')) <= FAR_OFF_PX;
}

export function hasNoInk(element: Element, style: CSSStyleDeclaration, backdrop: string): boolean {
  if (parseFloat(styleValue(style, 'font-size')) < SMALLEST_FONT_PX || isIndentedAway(style)) return true;
  const color = styleValue(style, 'color');
  if (!/^rgba\(.*, 0\)$/.test(color) && !(color === backdrop && liesRightOn(color, element))) return false;
  // Transparent letters are also how text is drawn as an outline, or filled with its own or an ancestor's background.
  for (let each: Element | undefined = element; each; each = renderedParent(each))
    if (styleOf(each).backgroundClip.includes('text')) return false;
  return style.textShadow === 'none' && style.webkitTextStrokeWidth === '0px';
}

/** False where something else could be painted between the text and a background of this colour. */
function liesRightOn(color: string, element: Element): boolean {
  if (!(element instanceof HTMLElement) || color.startsWith('rgba')) return false;
  for (let each: Element | undefined = element; each; each = renderedParent(each)) {
    const style = styleOf(each);
    const isPlain =
      [style.backgroundImage, style.borderImageSource, style.filter, style.transform].every(
        (value) => value === 'none',
      ) &&
      !style.boxShadow.includes('inset') &&
      style.mixBlendMode === 'normal' &&
      style.webkitTextFillColor === style.color &&
      !each.querySelector(':scope > :is(img,picture,video,canvas,svg)') &&
      styleOf(each, '::before').position !== 'absolute';
    if (!isPlain) return false;
    if (style.backgroundColor !== TRANSPARENT)
      return style.backgroundColor === color && (style.position === 'static' || each === element);
    if (style.position !== 'static' || style.display.includes('grid') || parseFloat(style.marginTop) < 0) return false;
    if (style.colorScheme.includes('dark')) return false;
  }
  // A frame with no background shows the page behind it.
  return color === CANVAS && window.parent === window;
}
