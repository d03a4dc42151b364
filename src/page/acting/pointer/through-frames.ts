import { attach } from '../../calls/dispatch.js';
import { frameElements, frameIn } from '../../dom/frames.js';
import { isShown } from '../../dom/tree.js';
import { coveredBy, hiddenObstacle, type Obstacle } from '../obstacles.js';
import { elementAt, type Point } from './pointing.js';

const shownFrames = (): HTMLElement[] => frameElements().filter(isShown) as HTMLElement[];

/** Attaches each displayed frame, in the order that the other functions here index them by. */
export function attachFramesInOrder(): void {
  for (const inner of shownFrames().map(frameIn)) if (inner) attach(inner);
}

/** Translates a point of a child frame's viewport to this one's, and says what keeps it from being hit there. */
export function pointThroughFrame(index: number, inner: Point): Point & { obstacle?: Obstacle } {
  const frame = shownFrames()[index];
  if (!frame) return { ...inner, obstacle: { code: 'element_hidden', reason: 'its frame is hidden or gone' } };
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
