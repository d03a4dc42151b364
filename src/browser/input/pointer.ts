import type { Input } from 'webdriver-bidi-protocol';
import { invalidArgument } from '../../support/errors.js';
import type { Frame, PageElement } from '../frame.js';
import type { Obstacle, Point } from '../page/pointing.js';
import { keysDown, keysUp } from './keyboard.js';
import { whenReady } from './readiness.js';

export const BUTTONS = { left: 0, middle: 1, right: 2 } as const;
export type Button = keyof typeof BUTTONS;

const DRAG_STEPS = 5;

export function moveTo({ x, y }: Point): Input.PointerSourceAction {
  return { type: 'pointerMove', x, y };
}

export function pressAndRelease(button: Button): Input.PointerSourceAction[] {
  return [
    { type: 'pointerDown', button: BUTTONS[button] },
    { type: 'pointerUp', button: BUTTONS[button] },
  ];
}

/** Pages tell a drag from a click by the moves in between. */
export function dragActions(from: Point, to: Point, button: Button): Input.PointerSourceAction[] {
  const steps = Array.from({ length: DRAG_STEPS }, (_, step) => (step + 1) / DRAG_STEPS).map((share) =>
    moveTo({ x: Math.round(from.x + (to.x - from.x) * share), y: Math.round(from.y + (to.y - from.y) * share) }),
  );
  return [
    moveTo(from),
    { type: 'pointerDown', button: BUTTONS[button] },
    ...steps,
    { type: 'pointerUp', button: BUTTONS[button] },
  ];
}

/** Sends real pointer input, in the frame's own coordinates, while `modifiers` are held. */
export async function performPointer(
  frame: Frame,
  actions: Input.PointerSourceAction[],
  modifiers: string[] = [],
): Promise<void> {
  const idle = (ticks: unknown[]): Input.PauseAction[] => ticks.map(() => ({ type: 'pause' }));
  const sources: Input.SourceActions[] = [{ type: 'pointer', id: 'mouse', actions: [...idle(modifiers), ...actions] }];
  if (modifiers.length > 0) {
    sources.push({
      type: 'key',
      id: 'keyboard',
      actions: [...keysDown(modifiers), ...idle(actions), ...keysUp(modifiers)],
    });
  }
  await frame.page.send('input.performActions', { context: frame.id, actions: sources });
}

/** Waits until the pointer can reach an element, through every frame around it, and returns the point in its own frame. */
export function reach(element: PageElement, mustBeEnabled = true): Promise<Point> {
  const { frame } = element;
  return whenReady(frame.page, async () => {
    const point = await frame.call('pointAt', element, mustBeEnabled, frame.parent !== undefined);
    return 'reason' in point ? point : ((await obstacleAround(frame, point)) ?? point);
  });
}

async function obstacleAround(frame: Frame, point: Point): Promise<Obstacle | undefined> {
  const { parent } = frame;
  if (!parent) return undefined;
  const { attached } = await parent.exchange('attachFrameWindows', []);
  const index = attached.findIndex((window) => window.type === 'window' && window.value.context === frame.id);
  const { obstacle, ...outer } = await parent.call('pointThroughFrame', index, point);
  return obstacle ?? obstacleAround(parent, outer);
}

export async function click(
  element: PageElement,
  point: Point,
  how: { button?: Button; count?: number; modifiers?: string[] } = {},
): Promise<void> {
  const presses = Array.from({ length: how.count ?? 1 }, () => pressAndRelease(how.button ?? 'left'));
  await performPointer(element.frame, [moveTo(point), ...presses.flat()], how.modifiers);
}

export async function drag(start: PageElement, end: PageElement): Promise<void> {
  const { frame } = start;
  if (frame.id !== end.frame.id) throw invalidArgument('A drag must start and end in the same frame.');
  const from = await reach(start);
  if (await frame.call('isNativelyDraggable', start))
    return frame.call('dragAndDrop', start, from, await reach(end, false));
  const [grab, press] = dragActions(from, from, 'left');
  await performPointer(
    frame,
    [grab, press].filter((action) => action !== undefined),
  );
  // Reaching the end may scroll, so it is found with the button already down. The button comes up whatever happens.
  let to = from;
  try {
    const point = await frame.call('pointAt', end, false, false);
    to = 'reason' in point ? await reach(end, false) : point;
  } finally {
    await performPointer(frame, dragActions(from, to, 'left').slice(2));
  }
}
