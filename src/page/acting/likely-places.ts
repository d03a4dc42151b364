// Reading all of a large page is slow, while the browser gives an element's raw text at once.
import { asRead } from '../../common/phrases.js';
import { ELEMENT_NODE, TEXT_NODE, textOf, typeOf } from '../dom/quick-dom.js';
import { childrenOf, pageBody, shadowRootsIn } from '../dom/tree.js';

const LARGE_PAGE_ELEMENTS = 1500;
const SHORT_TEXT_CHARS = 300;
const MOST_PLACES = 200;

/**
 * The small parts of a large page whose raw text has every word of a phrase. An element that shows just that phrase
 * lies in one of them. There are none where reading the whole page is as quick, or where shadow roots keep text apart.
 */
export function likelyPlaces(phrase: string): Element[] {
  const words = phrase.toLowerCase().match(/[\p{L}\p{N}]+/gu);
  if (!words || document.getElementsByTagName('*').length < LARGE_PAGE_ELEMENTS) return [];
  if (shadowRootsIn(document).length > 0) return [];
  const placesIn = (element: Element): Element[] => {
    const text = asRead(textOf(element)).toLowerCase();
    if (!words.every((word) => text.includes(word))) return [];
    if (text.length <= SHORT_TEXT_CHARS + phrase.length) return [element];
    const children = childrenOf(element);
    // The rest of a long text may be hidden, as a closed menu is.
    const begins = (child: Node): boolean =>
      typeOf(child) === TEXT_NODE && asRead(textOf(child)).toLowerCase().startsWith(words[0]);
    if (children.some(begins)) return [element];
    return children.flatMap((child) => (typeOf(child) === ELEMENT_NODE ? placesIn(child as Element) : []));
  };
  const places = placesIn(pageBody());
  return places.length > MOST_PLACES ? [] : places;
}
