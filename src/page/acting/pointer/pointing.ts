import { isInside, isShown, renderedChildren, renderedParent, shadowOf } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { fieldsIn } from '../forms/fields.js';
import { imageOf, pointsInArea } from './image-maps.js';
import { hasMoved, isAnimated } from './motion.js';
import { OtherControls } from './other-controls.js';
import { coveredBy, disabledObstacle, hiddenObstacle, type Obstacle, takenBy } from '../obstacles.js';
import { CONTROLS, isInSight, withBox } from '../sight.js';

export interface Point {
  x: number;
  y: number;
}

/** A place in a box, as fractions of its width and height. */
type Spot = readonly [across: number, down: number];

const SPOTS: Spot[] = [
  [0.5, 0.5],
  [0.15, 0.5],
  [0.85, 0.5],
  [0.5, 0.15],
  [0.5, 0.85],
];
const FINE_STEPS = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9, 0.04, 0.96, 0.01, 0.99];
const FINE_SPOTS = FINE_STEPS.flatMap((across) => FINE_STEPS.map((down): Spot => [across, down]));
const MOST_TEXTS = 5;
const TALLEST_FIELD = 80;

/** Only a press must keep clear of other controls, and only a hover may go to what is disabled. */
export type Purpose = 'press' | 'grab' | 'hover';

/** Scrolls to an element and finds a point of the viewport at which the pointer really hits it, or its label. */
export function pointAt(element: Element, purpose: Purpose, forceScroll: boolean): Point | Obstacle {
  const disabled = purpose !== 'hover' && disabledObstacle(element);
  if (disabled) return disabled;
  const stands = standsFor(element);
  if (stands.some(isAnimated)) return movingObstacle(element);
  const misses: Misses = {};
  for (const block of forceScroll
    ? (['center', 'end', 'start'] as const)
    : ([undefined, 'center', 'end', 'start'] as const)) {
    for (const stand of stands) {
      if (block) withBox(stand).scrollIntoView({ block, inline: 'center', behavior: 'instant' });
      const found =
        freePointOf(element, stand, purpose, misses) ?? (purpose === 'grab' ? misses.taken?.point : undefined);
      if (found) return !('reason' in found) && hasMoved(element) ? movingObstacle(element) : found;
    }
  }
  const { cover, taken } = misses;
  if (taken) return takenBy(taken.control, element);
  const inSight = stands.some((stand) => isInSight(withBox(stand)) && boxesOf(stand).length > 0);
  return cover && (inSight || !isInside(element, cover)) && !hiddenObstacle(element).opener
    ? coveredBy(cover, element)
    : hiddenObstacle(element);
}

/** What the first unusable points hit: a covering element, or another control. */
interface Misses {
  cover?: Element;
  taken?: { control: Element; point: Point };
}

function freePointOf(element: Element, stand: Element, purpose: Purpose, misses: Misses): Point | Obstacle | undefined {
  const others = purpose === 'hover' ? undefined : new OtherControls(element, stand);
  const firstFree = (points: Point[]): Point | Obstacle | undefined => {
    for (const point of points) {
      const hit = elementAt(point);
      if (!hit || !isHitOn(element, hit)) {
        misses.cover ??= hit;
        continue;
      }
      const control = others?.at(hit);
      if (!control) return others?.controlsAt(hit).map(disabledObstacle).find(Boolean) ?? point;
      misses.taken ??= { control, point };
    }
    return undefined;
  };
  if (element instanceof HTMLAreaElement) return firstFree(pointsInArea(element, stand));
  const core = others?.core();
  const found = firstFree([...(core ? pointsIn(core) : []), ...pointsIn(stand)]);
  // A shape need not fill its box, and a control's own words are where a person would click.
  if (found || !(misses.taken || stand instanceof SVGElement)) return found;
  return firstFree([...wordsIn(stand).flatMap((words) => pointsIn(words)), ...pointsIn(stand, FINE_SPOTS)]);
}

export function movingObstacle(element: Element): Obstacle {
  return { code: 'element_moving', reason: `${describe(element)} is still moving` };
}

export function isHitOn(element: Element, hit: Element | undefined): boolean {
  return hit === element || standsFor(element).some((stand) => isInside(hit, stand));
}

export function hitsOtherControl(element: Element, hit: Element): boolean {
  return standsFor(element).some((stand) => new OtherControls(element, stand).at(hit));
}

function wordsIn(element: Element): Text[] {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const found: Text[] = [];
  for (let node; found.length < MOST_TEXTS && (node = walker.nextNode() as Text | null);)
    if (node.data.trim() !== '') found.push(node);
  return found;
}

/** What a person would aim at to operate an element. */
function standsFor(element: Element): Element[] {
  const labels = (element as Partial<HTMLInputElement>).labels ?? [];
  const stands = [imageOf(element) ?? element, ...widgetAround(element), ...labels];
  return stands.filter((each) => isShown(withBox(each)));
}

function widgetAround(element: Element): Element[] {
  const parent = renderedParent(element);
  if (!parent) return [];
  // The field of a combobox is often a sliver under the text that it shows.
  if (element.matches('input[role=combobox]'))
    return [parent, renderedParent(parent) ?? parent].filter((box) => fieldsIn(box).length === 1 && isSnug(box));
  // An icon or caption with `pointer-events: none` is clicked through the control that holds it.
  if (element.matches(`${CONTROLS},input,select,textarea`) || getComputedStyle(element).pointerEvents !== 'none')
    return [];
  for (let outer: Element | undefined = parent; outer; outer = renderedParent(outer)) {
    const { pointerEvents, cursor } = getComputedStyle(outer);
    if (pointerEvents !== 'none') return outer.matches(CONTROLS) || cursor === 'pointer' ? [outer] : [];
    if (outer.matches(CONTROLS)) break;
  }
  return [];
}

function isSnug(box: Element): boolean {
  return box.getBoundingClientRect().height <= TALLEST_FIELD && !box.querySelector('a[href],button,[role=button]');
}

function boxesOf(node: Node): DOMRect[] {
  const range = new Range();
  if (node instanceof Text) range.selectNodeContents(node);
  const boxes = [...(node instanceof Element ? node : range).getClientRects()].filter(
    ({ width, height }) => width > 0 && height > 0,
  );
  // A link around a floated or positioned child has no box of its own, and neither has `display: contents`.
  return boxes.length > 0 || !(node instanceof Element) ? boxes : renderedChildren(node).flatMap(boxesOf);
}

/** Where the `::before` or `::after` of an element with no size may be drawn: at its place, or over what holds it. */
function drawnBoxesOf(element: Element): DOMRect[] {
  const drawn = ['::before', '::after'].map((part) => getComputedStyle(element, part));
  const { x, y } = element.getBoundingClientRect();
  const holder = (element as Partial<HTMLElement>).offsetParent?.getBoundingClientRect();
  return drawn
    .filter(({ content }) => content !== 'none' && content !== 'normal')
    .flatMap(({ left, top, width, height }) => {
      const [across, down] = [parseFloat(left) || 0, parseFloat(top) || 0];
      return [{ x, y }, ...(holder ? [holder] : [])].map(
        (origin) => new DOMRect(origin.x + across, origin.y + down, parseFloat(width) || 0, parseFloat(height) || 0),
      );
    });
}

function pointsIn(node: Node, spots: readonly Spot[] = SPOTS): Point[] {
  const boxes = boxesOf(node);
  return (boxes.length > 0 || !(node instanceof Element) ? boxes : drawnBoxesOf(node)).slice(0, 5).flatMap((box) => {
    const [left, top] = [Math.max(box.left, 0), Math.max(box.top, 0)];
    const [width, height] = [Math.min(box.right, innerWidth) - left, Math.min(box.bottom, innerHeight) - top];
    if (width < 1 || height < 1) return [];
    return spots.map(([across, down]) => ({
      x: Math.floor(left + width * across),
      y: Math.floor(top + height * down),
    }));
  });
}

export function elementAt({ x, y }: Point): Element | undefined {
  let hit = document.elementFromPoint(x, y) ?? undefined;
  for (let inner; hit && (inner = shadowOf(hit)?.elementFromPoint(x, y)) && inner !== hit && isInside(inner, hit);)
    hit = inner;
  return hit;
}
