import { asRead } from '../../common/phrases.js';
import { clip, collapseSpace } from '../../common/text.js';
import { refOf } from '../calls/element-refs.js';
import { attributeOf, rootOf, textOf } from '../dom/quick-dom.js';
import { isShown, pageBody, queryAll, renderedParent } from '../dom/tree.js';
import { describe } from '../reading/outline-walk.js';
import { openerOf } from './folded.js';
import { likelyPlaces } from './likely-places.js';
import { imageOf } from './pointer/image-maps.js';
import { elementsShowing } from './shown-words.js';
import { CONTROLS, isInSight, withBox } from './sight.js';

/** How well an element fits, the best first. */
const FIT = { whole: 0, wholeInOtherCase: 1, name: 2, folded: 3, part: 4, partOfName: 10 };
/** A penalty that is added to the rank of an element that is rendered, but that nobody can see or use. */
const OUT_OF_SIGHT = 5;
const MOST_DESCRIBED = 8;
const NAMING_ATTRIBUTES = ['aria-label', 'placeholder', 'alt', 'title'];
const NAMED = [...NAMING_ATTRIBUTES, 'aria-labelledby'].map((name) => `[${name}]`).join();

export interface TextMatches {
  /** A lower rank is a better match. Ranks can be compared between frames. */
  rank: number;
  count: number;
  first: { ref: string; description: string }[];
}

/** The innermost elements that show `wanted` and fit it best. With `exact`, only those that show nothing else. */
export function findByText(wanted: string, exact: boolean, alsoFolded: boolean): TextMatches {
  const ranked = [...fitsOf(wanted)]
    .filter(([, fit]) => !exact || fit < FIT.part)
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

/** The visible elements whose whole text is `wanted`. */
export function elementsWithText(wanted: string): Element[] {
  return [...fitsOf(wanted)].filter(([each, fit]) => fit < FIT.name && isInSight(each)).map(([each]) => each);
}

/** Links and buttons with this text in a closed menu or section that something on the page unfolds. */
function foldedControls(wanted: string): Element[] {
  const lower = asRead(wanted).toLowerCase();
  return queryAll(CONTROLS).filter((each) => asRead(textOf(each)).toLowerCase() === lower && openerOf(each));
}

function fitsOf(given: string): Map<Element, number> {
  const wanted = asRead(given);
  const lower = wanted.toLowerCase();
  const fits = new Map<Element, number>();
  const offer = (element: Element, fit: number): void => {
    if (fit < (fits.get(element) ?? Infinity) && isShown(imageOf(element) ?? element)) fits.set(element, fit);
  };
  if (wanted === '') return fits;
  const places = likelyPlaces(wanted);
  const likely = places.length > 0 ? elementsShowing(wanted, places) : undefined;
  // A visible element with exactly this text cannot be beaten, so the rest of the page need not be read.
  const isSettled = likely?.written.some(
    ({ element, words }) => words.toLowerCase() === lower && isInSight(withBox(element)),
  );
  const { written, all } = likely && isSettled ? likely : elementsShowing(wanted, [pageBody()]);
  for (const { element, words } of written)
    offer(
      withBox(element),
      words === wanted ? FIT.whole : words.toLowerCase() === lower ? FIT.wholeInOtherCase : FIT.part,
    );
  for (const { element, words } of all)
    offer(withBox(element), words.toLowerCase() === lower ? FIT.name : FIT.partOfName);
  for (const element of queryAll(NAMED)) {
    for (const [attribute, name] of namesOf(element)) {
      if (name === lower) offer(element, FIT.name);
      // A title is often a sentence of help, which the outline does not show.
      else if (attribute !== 'title' && name.includes(lower)) offer(element, FIT.partOfName);
    }
  }
  return fits;
}

function namesOf(element: Element): [attribute: string, lowerCaseName: string][] {
  const labels = attributeOf(element, 'aria-labelledby')
    ?.split(/\s+/)
    .map((id) => rootOf(element).getElementById(id)?.textContent);
  return NAMING_ATTRIBUTES.flatMap((attribute) => {
    const name = (attribute === 'aria-label' && labels?.join(' ').trim()) || attributeOf(element, attribute);
    return name ? [[attribute, asRead(name).toLowerCase()] as [string, string]] : [];
  });
}

function controlAround(element: Element): Element {
  for (let outer: Element | undefined = element; outer; outer = renderedParent(outer))
    if (outer.matches(CONTROLS)) return outer === element || !element.matches('[aria-label],[title]') ? outer : element;
  return element;
}

/** Describes an element with the text around it, to tell it from similar matches. */
function placed(element: Element): string {
  const textIn = (each: Element): string => collapseSpace((each as Partial<HTMLElement>).innerText ?? '');
  let around = renderedParent(element);
  while (around && textIn(around).length <= textIn(element).length) around = renderedParent(around);
  return `${describe(element)}${around ? ` in ${JSON.stringify(clip(textIn(around), 80))}` : ''}`;
}
