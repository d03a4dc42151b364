import { clip, collapseSpace } from '../../common/text.js';
import { refOf } from '../calls/element-refs.js';
import {
  attributeOf,
  ELEMENT_NODE,
  hasAttributes,
  styleOf,
  styleValue,
  tagOf,
  TEXT_NODE,
  textOf,
  typeOf,
} from '../dom/quick-dom.js';
import { isShown, pageBody, queryAll, renderedChildren, renderedParent } from '../dom/tree.js';
import { describe } from '../reading/outline-walk.js';
import { openerOf } from './folded.js';
import { areasOf, imageOf } from './pointer/image-maps.js';
import { CONTROLS, isInSight, withBox } from './sight.js';

/** How well an element fits, the best first. */
const FIT = { whole: 0, wholeInOtherCase: 1, name: 2, folded: 3, part: 4 };
/** Added for an element that is rendered, but that nobody can see or use. */
const OUT_OF_SIGHT = 5;
const MOST_DESCRIBED = 8;
const WITHOUT_OWN_TEXT = new Set('script style select textarea iframe object title desc'.split(' '));
const NAMING_ATTRIBUTES = ['aria-label', 'placeholder', 'alt', 'title'];

export interface TextMatches {
  /** Lower is better, and comparable between frames. */
  rank: number;
  count: number;
  first: { ref: string; description: string }[];
}

/** The innermost elements that show `wanted` and fit it best. With `exact`, only those that show nothing else. */
export function findByText(wanted: string, exact: boolean, alsoFolded: boolean): TextMatches {
  const ranked = [...fitsOf(wanted)]
    .filter(([, fit]) => !exact || fit !== FIT.part)
    .map(([element, fit]) => ({
      element: controlAround(element),
      rank: fit + (isInSight(imageOf(element) ?? element) ? 0 : OUT_OF_SIGHT),
    }));
  if (alsoFolded && !ranked.some((each) => each.rank < FIT.folded))
    ranked.push(...foldedControls(wanted).map((element) => ({ element, rank: FIT.folded })));
  const rank = ranked.reduce((best, each) => Math.min(best, each.rank), Number.MAX_SAFE_INTEGER);
  const best = [...new Set(ranked.filter((each) => each.rank === rank).map(({ element }) => element))];
  const first = best
    .slice(0, MOST_DESCRIBED)
    .map((element) => ({ ref: refOf(element), description: best.length > 1 ? placed(element) : describe(element) }));
  return { rank, count: best.length, first };
}

/** What is in sight and shows just this text. */
export function elementsWithText(wanted: string): Element[] {
  return [...fitsOf(wanted)].filter(([each, fit]) => fit < FIT.name && isInSight(each)).map(([each]) => each);
}

/** Links and buttons with this text in a closed menu or section that something on the page unfolds. */
function foldedControls(wanted: string): Element[] {
  const lower = wanted.toLowerCase();
  return queryAll(CONTROLS).filter((each) => collapseSpace(textOf(each)).toLowerCase() === lower && openerOf(each));
}

function fitsOf(wanted: string): Map<Element, number> {
  const lower = wanted.toLowerCase();
  const fits = new Map<Element, number>();
  /** Gives an element's text, or nothing once something inside it has matched. */
  const visit = (element: Element): string | undefined => {
    const style = styleOf(element);
    const [tag, display] = [tagOf(element), styleValue(style, 'display')];
    if (display === 'none' || display === '') return '';
    if (tag === 'img')
      for (const area of areasOf(element)) if (namesOf(area, 'area').includes(lower)) fits.set(area, FIT.name);
    const visible = styleValue(style, 'visibility') === 'visible';
    const pieces = (WITHOUT_OWN_TEXT.has(tag) ? [] : renderedChildren(element)).map((child) => {
      if (typeOf(child) === ELEMENT_NODE) return visit(child as Element);
      return visible && typeOf(child) === TEXT_NODE ? textOf(child) : '';
    });
    if (visible && namesOf(element, tag).includes(lower) && isShown(element)) fits.set(element, FIT.name);
    if (pieces.includes(undefined)) return undefined;
    const text = pieces.join('');
    const shown = collapseSpace(text);
    if (!shown.toLowerCase().includes(lower))
      return tag !== 'br' && (display === 'inline' || display === 'contents') ? text : ` ${text} `;
    const boxed = withBox(element);
    if (!isShown(boxed)) return '';
    if (shown.length > wanted.length) fits.set(boxed, fits.get(boxed) ?? FIT.part);
    else fits.set(boxed, shown === wanted ? FIT.whole : FIT.wholeInOtherCase);
    return undefined;
  };
  visit(pageBody());
  return fits;
}

function namesOf(element: Element, tag: string): string[] {
  if (!hasAttributes(element)) return [];
  const isButton = tag === 'input' && /^(button|submit|reset)$/.test((element as HTMLInputElement).type);
  return [...NAMING_ATTRIBUTES, ...(isButton ? ['value'] : [])].map((name) =>
    collapseSpace(attributeOf(element, name) ?? '').toLowerCase(),
  );
}

function controlAround(element: Element): Element {
  for (let outer: Element | undefined = element; outer; outer = renderedParent(outer))
    if (outer.matches(CONTROLS)) return outer === element || !element.matches('[aria-label],[title]') ? outer : element;
  return element;
}

/** An element with the text around it, which tells it from its like. */
function placed(element: Element): string {
  const textIn = (each: Element): string => collapseSpace((each as Partial<HTMLElement>).innerText ?? '');
  let around = renderedParent(element);
  while (around && textIn(around).length <= textIn(element).length) around = renderedParent(around);
  return `${describe(element)}${around ? ` in ${JSON.stringify(clip(textIn(around), 80))}` : ''}`;
}
