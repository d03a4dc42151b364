import { attach } from '../../calls/dispatch.js';
import { describe } from '../../reading/outline-walk.js';
import { elementAt, type Point } from './pointing.js';
import { refOf } from '../../calls/element-refs.js';
import { frameIn } from '../../dom/frames.js';
import { canHostShadow, isBlank, shadowOf } from '../../dom/tree.js';

export interface Hit {
  viewport: { width: number; height: number };
  /** The element under the point. There is none over a scrollbar. */
  element?: { ref: string; description: string };
  /** The element may hide the real target in a closed shadow root. */
  mayBeHost?: boolean;
  /** For a point inside a child frame: the origin of that frame's viewport, and its scale relative to this one. */
  child?: Point & { scale: number };
}

/** What lies under a point of the viewport. If that is the inside of a frame, the frame is attached. */
export function hitTest(point: Point): Hit {
  const viewport = { width: innerWidth, height: innerHeight };
  const hit = elementAt(point);
  if (!hit) return { viewport };
  const innerFrame = frameIn(hit);
  const child = innerFrame ? contentBoxAround(hit as HTMLElement, point) : undefined;
  if (innerFrame && child) attach(innerFrame);
  return {
    viewport,
    element: { ref: refOf(hit), description: describe(hit) },
    mayBeHost: canHostShadow(hit.localName) && !shadowOf(hit) && (isBlank(hit) || hit.localName.includes('-')),
    child,
  };
}

function contentBoxAround(frame: HTMLElement, point: Point): Hit['child'] {
  const [box, style] = [frame.getBoundingClientRect(), getComputedStyle(frame)];
  const scale = box.width / (frame.offsetWidth || 1);
  const [left, top] = [parseFloat(style.paddingLeft), parseFloat(style.paddingTop)];
  const x = box.left + (frame.clientLeft + left) * scale;
  const y = box.top + (frame.clientTop + top) * scale;
  const width = (frame.clientWidth - left - parseFloat(style.paddingRight)) * scale;
  const height = (frame.clientHeight - top - parseFloat(style.paddingBottom)) * scale;
  const inside = point.x >= x && point.x < x + width && point.y >= y && point.y < y + height;
  return inside ? { x, y, scale } : undefined;
}
