import { attach } from './dispatch.js';
import { describe } from './outline.js';
import { isInside, isShown, queryAll, renderedParent, shadowOf } from './tree.js';

export interface Point {
  x: number;
  y: number;
}

/** Why an element cannot take input yet. */
export interface Obstacle {
  code: 'element_hidden' | 'element_disabled' | 'element_covered' | 'element_moving' | 'element_not_editable';
  reason: string;
}

/** Where in each of an element's boxes to try, as fractions. */
const SPOTS = [
  [0.5, 0.5],
  [0.15, 0.5],
  [0.85, 0.5],
  [0.5, 0.15],
  [0.5, 0.85],
] as const;

export function disabledObstacle(element: Element): Obstacle | undefined {
  const disabled = element.matches(':disabled') || element.closest('[aria-disabled=true]');
  return disabled ? { code: 'element_disabled', reason: `${describe(element)} is disabled` } : undefined;
}

export function hiddenObstacle(element: Element): Obstacle {
  return { code: 'element_hidden', reason: `${describe(element)} is not visible` };
}

/** Scrolls to an element and finds a point of the viewport at which the pointer really hits it, or its label. */
export function pointAt(element: Element, mustBeEnabled: boolean, forceScroll: boolean): Point | Obstacle {
  const disabled = mustBeEnabled && disabledObstacle(element);
  if (disabled) return disabled;
  const stands = [element, ...((element as Partial<HTMLInputElement>).labels ?? [])].filter(
    (each) => isShown(each) && boxesOf(each).length > 0,
  );
  if (stands.some(isMoving)) return { code: 'element_moving', reason: `${describe(element)} is still moving` };
  let cover: Element | undefined;
  for (const block of forceScroll
    ? (['center', 'end', 'start'] as const)
    : ([undefined, 'center', 'end', 'start'] as const)) {
    for (const stand of stands) {
      if (block) stand.scrollIntoView({ block, inline: 'center', behavior: 'instant' });
      for (const point of pointsIn(stand)) {
        const hit = elementAt(point);
        if (stands.some((each) => isInside(hit, each))) return point;
        cover ??= hit;
      }
    }
  }
  return cover ? coveredBy(cover, element) : hiddenObstacle(element);
}

function coveredBy(cover: Element, element: Element): Obstacle {
  // The hit is often some inner span, and the overlay that holds it is what the agent has to deal with.
  let overlay = cover;
  for (let outer: Element | undefined = cover; outer && !isInside(element, outer); outer = renderedParent(outer)) {
    if (/fixed|sticky|absolute/.test(getComputedStyle(outer).position)) overlay = outer;
  }
  return { code: 'element_covered', reason: `${describe(element)} is covered by ${describe(overlay)}` };
}

function boxesOf(element: Element): DOMRect[] {
  const boxes = [...element.getClientRects()].filter(({ width, height }) => width > 0 && height > 0);
  // An inline link around a floated or positioned child has no box of its own.
  return boxes.length > 0 ? boxes : [...element.children].flatMap(boxesOf);
}

function pointsIn(element: Element): Point[] {
  return boxesOf(element)
    .slice(0, 5)
    .flatMap((box) => {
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

function isMoving(element: Element): boolean {
  return document.getAnimations().some(({ playState, effect }) => {
    const { target } = (effect ?? {}) as Partial<KeyframeEffect>;
    if (
      playState !== 'running' ||
      !target ||
      !isInside(element, target) ||
      effect?.getComputedTiming().endTime === Infinity
    )
      return false;
    return (effect as KeyframeEffect)
      .getKeyframes()
      .some((frame) =>
        Object.keys(frame).some((key) => /^(transform|translate|scale|top|left|right|bottom|margin)/.test(key)),
      );
  });
}

function frameElements(): HTMLIFrameElement[] {
  return (queryAll('iframe,frame') as HTMLIFrameElement[]).filter((frame) => frame.contentWindow);
}

/** Attaches each frame's window, in the order that the other functions here index them by. */
export function attachFrameWindows(): void {
  for (const { contentWindow } of frameElements()) if (contentWindow) attach(contentWindow);
}

/** Translates a point of a child frame's viewport to this one's, and says what keeps it from being hit there. */
export function pointThroughFrame(index: number, inner: Point): Point & { obstacle?: Obstacle } {
  const frame = frameElements()[index];
  if (!frame) return { ...inner, obstacle: { code: 'element_hidden', reason: 'its frame is gone' } };
  const translate = (): Point => {
    const [box, style] = [frame.getBoundingClientRect(), getComputedStyle(frame)];
    const scale = box.width / (frame.offsetWidth || 1);
    return {
      x: box.left + (frame.clientLeft + parseFloat(style.paddingLeft) + inner.x) * scale,
      y: box.top + (frame.clientTop + parseFloat(style.paddingTop) + inner.y) * scale,
    };
  };
  if (elementAt(translate()) !== frame) {
    frame.scrollIntoView({ block: 'nearest', inline: 'nearest', behavior: 'instant' });
    scrollBy({ top: translate().y - innerHeight / 2, behavior: 'instant' });
  }
  const point = translate();
  const hit = elementAt(point);
  return hit === frame ? point : { ...point, obstacle: hit ? coveredBy(hit, frame) : hiddenObstacle(frame) };
}
