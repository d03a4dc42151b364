import type { Point } from '../../page/acting/pointer/pointing.js';
import type { Travel } from '../../page/acting/pointer/wheel-distance.js';
import { Frame, type PageElement } from '../frame.js';
import { awaitFrames } from './drawing.js';
import { moveTo, performPointer } from './pointer.js';
import { lookUntil, unlessGone } from './readiness.js';

/**
 * Firefox drops a person's input until a document is this old (`dom.input_events.security.*`), against clickjacking.
 * WebDriver's clicks and keys are exempt, but its wheel is not.
 */
const DEAF_FRAMES = 3;
const DEAF_MS = 100;
const SCROLL_PATIENCE_MS = 2000;
const STILL_FRAMES = 3;

async function turnWheel(frame: Frame, point: Point, deltaX: number, deltaY: number): Promise<void> {
  await performPointer(frame, [moveTo(point)]);
  await awaitFrames(frame, DEAF_FRAMES, DEAF_MS);
  await frame.page.send('input.performActions', {
    context: frame.id,
    actions: [{ type: 'wheel', id: 'wheel', actions: [{ type: 'scroll', x: point.x, y: point.y, deltaX, deltaY }] }],
  });
}

/**
 * Turns the wheel once, scrolls the rest of `delta` if the browser stopped short, and gives the distance moved. Gives
 * undefined if the page was replaced.
 */
export async function wheelBy(frame: Frame, point: Point, delta: Point): Promise<Travel | undefined> {
  const frames = [frame];
  for (let outer = frame.parent; outer; outer = outer.parent) frames.push(outer);
  for (const each of frames) await each.call('beginTravel', each === frame ? point : undefined, delta);
  await turnWheel(frame, point, delta.x, delta.y);
  const travel = await travelAtRest(frame, frames);
  if (!travel || travel.taken || (travel.x === delta.x && travel.y === delta.y)) return travel;
  for (const each of frames) await unlessGone(each.call('completeTravel'));
  return travel.x || travel.y ? travelAtRest(frame, frames) : travel;
}

/** Waits for scrolling to stop. It is smooth and may begin late, and a screenshot taken halfway gives wrong points. */
async function travelAtRest(frame: Frame, frames: Frame[]): Promise<Travel | undefined> {
  const giveUpAt = frame.page.patienceUntil(SCROLL_PATIENCE_MS);
  for (let still = 0, last: Travel | undefined; ;) {
    await awaitFrames(frame);
    const [inner, ...outer] = await Promise.all(frames.map((each) => unlessGone(each.call('travelSoFar'))));
    if (!inner) return undefined;
    const now = outer.reduce<Travel>(
      (sum, each) => ({
        ...sum,
        x: sum.x || (each?.x ?? 0),
        y: sum.y || (each?.y ?? 0),
        hasRoom: sum.hasRoom || !!each?.hasRoom,
      }),
      inner,
    );
    const isDue = now.hasRoom && !now.taken && !now.x && !now.y;
    still = !isDue && now.x === last?.x && now.y === last.y ? still + 1 : 0;
    if (still >= STILL_FRAMES || Date.now() >= giveUpAt) return now;
    last = now;
  }
}

/** Scrolls the pane in or around `element`, or else the main one, and returns the frame in which that was found. */
export async function scroll(
  frame: Frame,
  element: PageElement | undefined,
  left: number,
  top: number,
): Promise<Frame> {
  const { value: wheelAt, attached } = await frame.exchange('scroll', [element, left, top]);
  const inner = frame.child(attached[0]);
  if (inner) return scroll(inner, undefined, left, top);
  if (wheelAt) {
    await turnWheel(frame, wheelAt, left, top);
    await lookUntil(frame.page, () => frame.call('wheelHasTurned'), Boolean);
    await frame.call('finishScroll', left, top);
  }
  await awaitFrames(frame);
  return frame;
}
