import { isInside, isShown, renderedChildren, renderedParent, shadowOf } from '../../dom/tree.js';
import { describe } from '../../reading/outline-walk.js';
import { fieldsIn } from '../forms/fields.js';
import { imageOf, pointsInArea } from './image-maps.js';
import { hasMoved, isAnimated } from './motion.js';
import { coveredBy, disabledObstacle, hiddenObstacle, type Obstacle } from '../obstacles.js';
import { CONTROLS, isInSight, withBox } from '../sight.js';

export interface Point {
  x: number;
  y: number;
}

/** Where in each of an element's boxes to try, as fractions. */
const SPOTS = [
  [0.5, 0.5],
  [0.15, 0.5],
  [0.85, 0.5],
  [0.5, 0.15],
  [0.5, 0.85],
] as const;
const TALLEST_FIELD = 80;

/** Scrolls to an element and finds a point of the viewport at which the pointer really hits it, or its label. */
export function pointAt(element: Element, mustBeEnabled: boolean, forceScroll: boolean): Point | Obstacle {
  const disabled = mustBeEnabled && disabledObstacle(element);
  if (disabled) return disabled;
  const stands = standsFor(element);
  if (stands.some(isAnimated)) return movingObstacle(element);
  let cover: Element | undefined;
  for (const block of forceScroll
    ? (['center', 'end', 'start'] as const)
    : ([undefined, 'center', 'end', 'start'] as const)) {
    for (const stand of stands) {
      if (block) withBox(stand).scrollIntoView({ block, inline: 'center', behavior: 'instant' });
      for (const point of element instanceof HTMLAreaElement ? pointsInArea(element, stand) : pointsIn(stand)) {
        const hit = elementAt(point);
        if (isHitOn(element, hit, stands)) return hasMoved(element) ? movingObstacle(element) : point;
        cover ??= hit;
      }
    }
  }
  const inSight = stands.some((stand) => isInSight(withBox(stand)) && boxesOf(stand).length > 0);
  return cover && (inSight || !isInside(element, cover)) && !hiddenObstacle(element).opener
    ? coveredBy(cover, element)
    : hiddenObstacle(element);
}

export function movingObstacle(element: Element): Obstacle {
  return { code: 'element_moving', reason: `${describe(element)} is still moving` };
}

export function isHitOn(element: Element, hit: Element | undefined, stands = standsFor(element)): boolean {
  return hit === element || stands.some((stand) => isInside(hit, stand));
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
  // An icon or a caption may leave the pointer to the control that holds it.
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

function pointsIn(element: Element): Point[] {
  const boxes = boxesOf(element);
  return (boxes.length > 0 ? boxes : drawnBoxesOf(element)).slice(0, 5).flatMap((box) => {
    const [left, top] = [Math.max(box.left, 0), Math.max(box.top, 0)];
    const [width, height] = [Math.min(box.right, innerWidth) - left, Math.min(box.bottom, innerHeight) - top];
    if (width < 1 || height < 1) return [];
    return SPOTS.map(([across, down]) => ({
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
