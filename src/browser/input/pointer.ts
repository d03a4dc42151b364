import type { Input } from 'webdriver-bidi-protocol';
import type { Frame, PageElement } from '../frame.js';
import type { Obstacle } from '../../page/acting/obstacles.js';
import type { Landing } from '../../page/acting/pointer/press-guard.js';
import type { Point, Purpose } from '../../page/acting/pointer/pointing.js';
import { keysDown, keysUp } from './keyboard.js';
import { unlessGone, whenReady } from './readiness.js';

export const BUTTONS = { left: 0, middle: 1, right: 2 } as const;
export type Button = keyof typeof BUTTONS;

export function moveTo({ x, y }: Point): Input.PointerSourceAction {
  return { type: 'pointerMove', x, y };
}

export function pressAndRelease(button: Button): Input.PointerSourceAction[] {
  return [
    { type: 'pointerDown', button: BUTTONS[button] },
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

async function aim(element: PageElement, purpose: Purpose): Promise<Point | Obstacle> {
  const { frame } = element;
  const point = await frame.call('pointAt', element, purpose, frame.parent !== undefined);
  return 'reason' in point ? point : ((await obstacleAround(frame, point)) ?? point);
}

/** Waits until the pointer can reach an element, through every frame around it, and returns the point in its own frame. */
export function reach(element: PageElement, purpose: Purpose = 'press'): Promise<Point> {
  return whenReady(element.frame.page, () => aim(element, purpose));
}

/** Like `reach`, but opens the menus and sections that the element is folded into, and names what opened them. */
export async function unfoldAndReach(
  element: PageElement,
  purpose: Purpose = 'press',
): Promise<{ point: Point; unfolded?: string[] }> {
  const { frame } = element;
  const opened = new Map<string, string>();
  const point = await whenReady(frame.page, async () => {
    const aimed = await aim(element, purpose);
    const opener = 'reason' in aimed ? aimed.opener : undefined;
    if (!opener || opened.has(opener.ref)) return aimed;
    const control = { frame, ref: opener.ref };
    const at = await aim(control, 'press');
    if ('reason' in at) return aimed;
    opened.set(opener.ref, opener.description);
    await performPointer(frame, [moveTo(at)]);
    const hovered = await aim(element, purpose);
    if (opener.toggles && 'reason' in hovered && hovered.opener?.ref === opener.ref) await click(control, at);
    return hovered;
  });
  return { point, unfolded: opened.size > 0 ? [...opened.values()] : undefined };
}

async function obstacleAround(frame: Frame, point: Point): Promise<Obstacle | undefined> {
  const { parent } = frame;
  if (!parent) return undefined;
  const index = (await parent.shownChildren()).findIndex(({ id }) => id === frame.id);
  const { obstacle, ...outer } = await parent.call('pointThroughFrame', index, point);
  return obstacle ?? obstacleAround(parent, outer);
}

/** Clicks at `point`, and aims again for as long as the element is elsewhere by the time the button goes down. */
export async function click(
  element: PageElement,
  point: Point,
  how: { button?: Button; count?: number; modifiers?: string[] } = {},
): Promise<Landing> {
  const { frame } = element;
  const presses = Array.from({ length: how.count ?? 1 }, () => pressAndRelease(how.button ?? 'left')).flat();
  const known = [point];
  const { landing } = await whenReady(frame.page, async (): Promise<{ landing: Landing } | Obstacle> => {
    const at = known.pop() ?? (await aim(element, 'press'));
    if ('reason' in at) return at;
    const guard = await frame.call('guardPress', element);
    if ('reason' in guard) return guard;
    if (!guard.guarded) {
      // A :hover style can move another control under the pointer, and without a guard nothing would stop that press.
      await performPointer(frame, [moveTo(at)]);
      const now = await aim(element, 'press');
      if ('reason' in now) return now;
      if (now.x !== at.x || now.y !== at.y) return slipsAway(element);
    }
    await performPointer(frame, [moveTo(at), ...presses], how.modifiers);
    const landed = (await unlessGone(frame.call('takeLanding'))) ?? 'unseen';
    return landed === 'missed' ? slipsAway(element) : { landing: landed };
  });
  return landing;
}

function slipsAway({ ref }: PageElement): Obstacle {
  return {
    code: 'element_moving',
    reason: `${ref} leaves the pointer each time it is about to be pressed`,
    remedy: 'Reach it with browser_press_key, by Tab and Enter',
  };
}
