import { invalidArgument } from '../../common/errors.js';
import { Frame, type PageElement } from '../frame.js';
import { discoverClosedRoots } from '../reading/outline.js';
import type { Page } from '../page.js';
import type { Point } from '../../page/acting/pointer/pointing.js';

/** Where a frame's viewport lies in the tab's. */
export interface Placement {
  origin: Point;
  scale: number;
  width: number;
  height: number;
}

/** A point of the tab's viewport, as the innermost frame there knows it. */
export interface Spot {
  frame: Frame;
  point: Point;
  placement: Placement;
  element?: PageElement;
  description?: string;
}

/** The point in a frame's own coordinates that is nearest to a point of the tab's viewport. */
export function pointIn({ origin, scale, width, height }: Placement, { x, y }: Point): Point {
  const within = (value: number, size: number): number => Math.max(Math.min(Math.round(value), size - 1), 0);
  return { x: within((x - origin.x) / scale, width), y: within((y - origin.y) / scale, height) };
}

export async function viewportOf(page: Page): Promise<{ width: number; height: number }> {
  const { width, height } = await page.top.call('areaOf', undefined, false);
  return { width, height };
}

export async function checkInViewport(page: Page, { x, y }: Point): Promise<void> {
  const { width, height } = await viewportOf(page);
  if (x < width && y < height) return;
  throw invalidArgument(`(${x}, ${y}) is outside the ${width}x${height} viewport. Scroll, then take a new screenshot.`);
}

/**
 * Follows a point down through frames, each of which the URL policy must pass. Input has to be sent to the frame itself,
 * since one of another site is in another process.
 */
export async function spotAt(page: Page, target: Point): Promise<Spot> {
  await checkInViewport(page, target);
  let [frame, origin, scale] = [page.top, { x: 0, y: 0 }, 1];
  for (let probed = false; ;) {
    const local = { x: (target.x - origin.x) / scale, y: (target.y - origin.y) / scale };
    const { value, attached } = await frame.exchange('hitTest', [local]);
    const { viewport, element, child, mayBeHost } = value;
    const inner = frame.child(attached[0]);
    if (child && inner) {
      frame = inner;
      origin = { x: origin.x + child.x * scale, y: origin.y + child.y * scale };
      scale *= child.scale;
      probed = false;
    } else if (mayBeHost && !probed) {
      await discoverClosedRoots(frame);
      probed = true;
    } else {
      const placement = { origin, scale, ...viewport };
      const found = element && { element: { frame, ref: element.ref }, description: element.description };
      return { frame, placement, point: pointIn(placement, target), ...found };
    }
  }
}
