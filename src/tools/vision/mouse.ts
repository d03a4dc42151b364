import type { Input } from 'webdriver-bidi-protocol';
import * as z from 'zod';
import { checkInViewport, pointIn, type Spot } from '../../browser/input/coordinates.js';
import { dragFrom } from '../../browser/input/dragging.js';
import { type Button, BUTTONS, moveTo, performPointer, pressAndRelease } from '../../browser/input/pointer.js';
import type { Page } from '../../browser/page.js';
import { type Report, withReport } from '../../browser/watch/action-watch.js';
import { ToolError } from '../../common/errors.js';
import { sleep } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { onlinePage } from '../shared/pages.js';
import { button, x, y } from './fields.js';
import { aimAt, isDown, noteDown, noteUp } from './pointer-state.js';

/** Acts at a spot, and says what lay there and what followed. */
async function actAt(page: Page, spot: Spot, act: () => Promise<unknown>): Promise<Report & { element?: string }> {
  const { frame, element, description } = spot;
  return { element: description, ...(await withReport(page, element ?? { frame }, act)) };
}

function moveThen(spot: Spot, actions: Input.PointerSourceAction[] = []): Promise<void> {
  return performPointer(spot.frame, [moveTo(spot.point), ...actions]);
}

// WebDriver would silently ignore a press of a button that is already down.
function refuseIfDown(page: Page, name: Button): void {
  if (isDown(page, name))
    throw new ToolError('button_held', `The ${name} button is already down. Release it with browser_mouse_up.`);
}

export const mouseTools = [
  defineTool({
    group: 'vision',
    name: 'browser_mouse_move_xy',
    description: 'Move the pointer to a point of the viewport.',
    input: { x, y },
    effect: 'changes',
    async handler(args, context) {
      const page = await onlinePage(context);
      const spot = await aimAt(page, args);
      return { ...args, ...(await actAt(page, spot, () => moveThen(spot))) };
    },
  }),
  defineTool({
    group: 'vision',
    name: 'browser_mouse_click_xy',
    description: 'Click at a point of the viewport. Reports the element there and what followed.',
    input: {
      x,
      y,
      button,
      click_count: z.int().max(100).default(1).describe('2 for a double-click'),
      delay: z.number().min(0).max(30).default(0).describe('Seconds between clicks'),
    },
    effect: 'acts',
    seconds: (args) => (args.click_count - 1) * args.delay,
    async handler({ click_count, delay, ...args }, context) {
      const page = await onlinePage(context);
      const spot = await aimAt(page, args);
      refuseIfDown(page, args.button);
      const clicks = Math.max(click_count, 1);
      const report = await actAt(page, spot, async () => {
        const press = pressAndRelease(args.button);
        if (delay === 0) return moveThen(spot, Array.from({ length: clicks }, () => press).flat());
        await moveThen(spot, press);
        // The delay is waited out here and not in the browser, so that cancelling the call also ends the clicking.
        for (let done = 1; done < clicks; done++) {
          await sleep(delay * 1000, page.wait.signal);
          await spot.frame.call('hasRef', '');
          await performPointer(spot.frame, press);
        }
      });
      return { ...args, clicks, ...report };
    },
  }),
  defineTool({
    group: 'vision',
    name: 'browser_mouse_down',
    description: 'Press a mouse button at a point, and hold it until browser_mouse_up.',
    input: { x, y, button },
    effect: 'acts',
    async handler(args, context) {
      const page = await onlinePage(context);
      const spot = await aimAt(page, args);
      refuseIfDown(page, args.button);
      const report = await actAt(page, spot, () => {
        noteDown(spot, args.button);
        return moveThen(spot, [{ type: 'pointerDown', button: BUTTONS[args.button] }]);
      });
      return { ...args, ...report };
    },
  }),
  defineTool({
    group: 'vision',
    name: 'browser_mouse_up',
    description: 'Release a held mouse button at a point.',
    input: { x, y, button },
    effect: 'acts',
    async handler(args, context) {
      const page = await onlinePage(context);
      const spot = await aimAt(page, args);
      const note = isDown(page, args.button) ? undefined : 'The button was not down, so the pointer only moved.';
      const report = await actAt(page, spot, () => {
        noteUp(page, args.button);
        return moveThen(spot, [{ type: 'pointerUp', button: BUTTONS[args.button] }]);
      });
      return { ...args, note, ...report };
    },
  }),
  defineTool({
    group: 'vision',
    name: 'browser_mouse_drag_xy',
    description: 'Drag from one point to another. A drag that starts in a frame ends at its edge at the furthest.',
    input: { start_x: x, start_y: y, end_x: x, end_y: y, button },
    effect: 'acts',
    async handler(args, context) {
      const page = await onlinePage(context);
      const end = { x: args.end_x, y: args.end_y };
      await checkInViewport(page, end);
      const spot = await aimAt(page, { x: args.start_x, y: args.start_y });
      refuseIfDown(page, args.button);
      const to = pointIn(spot.placement, end);
      let note: string | undefined;
      const report = await actAt(page, spot, async () => {
        note = await dragFrom(spot.frame, spot.point, () => Promise.resolve(to), args.button);
      });
      return { ...args, note, ...report };
    },
  }),
] as const;
