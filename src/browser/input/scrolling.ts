import type { Point } from '../../page/acting/pointer/pointing.js';
import { Frame, type PageElement } from '../frame.js';
import { awaitFrames } from './drawing.js';
import { moveTo, performPointer } from './pointer.js';
import { lookUntil } from './readiness.js';

/**
 * Firefox drops a person's input until a document is this old (`dom.input_events.security.*`), against clickjacking.
 * WebDriver's clicks and keys are exempt, but its wheel is not.
 */
const DEAF_FRAMES = 3;
const DEAF_MS = 100;

export async function turnWheel(frame: Frame, point: Point, deltaX: number, deltaY: number): Promise<void> {
  await performPointer(frame, [moveTo(point)]);
  await awaitFrames(frame, DEAF_FRAMES, DEAF_MS);
  await frame.page.send('input.performActions', {
    context: frame.id,
    actions: [{ type: 'wheel', id: 'wheel', actions: [{ type: 'scroll', x: point.x, y: point.y, deltaX, deltaY }] }],
  });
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
