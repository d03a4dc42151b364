import type { Input } from 'webdriver-bidi-protocol';
import { invalidArgument } from '../../common/errors.js';
import type { Point } from '../../page/acting/pointer/pointing.js';
import { backgroundWait } from '../../support/wait.js';
import { Frame, type PageElement } from '../frame.js';
import { PageAccess } from '../page-access.js';
import { type Button, BUTTONS, moveTo, performPointer, reach } from './pointer.js';
import { unlessGone } from './readiness.js';

const STEPS = 5;
/** Libraries begin a drag only after the pointer has gone a few pixels. */
const FIRST_PIXELS = 12;
/** Long enough for a library that looks at the pointer on a timer, or starts its drag on one. */
const DWELL: Input.PauseAction = { type: 'pause', duration: 80 };
const CLEAN_UP_MS = 3000;

/** Gives a note if the drag is known to have had no effect. */
export async function drag(start: PageElement, end: PageElement): Promise<string | undefined> {
  const { frame } = start;
  if (frame.id !== end.frame.id) throw invalidArgument('A drag must start and end in the same frame.');
  const from = await reach(start, 'grab');
  // Reaching the end may scroll, and a drop zone may show only during a drag, so it is found with the button down.
  return dragFrom(frame, from, async () => {
    const point = await frame.call('pointAt', end, 'hover', false);
    return frame.call('dropPoint', end, from, 'reason' in point ? await reach(end, 'hover') : point);
  });
}

/** Whatever happens, the button comes up and the page's drag ends. */
export async function dragFrom(
  frame: Frame,
  from: Point,
  findEnd: () => Promise<Point>,
  button: Button = 'left',
): Promise<string | undefined> {
  const release: Input.PointerSourceAction = { type: 'pointerUp', button: BUTTONS[button] };
  await frame.call('guardPress', undefined);
  try {
    await performPointer(frame, [moveTo(from), { type: 'pointerDown', button: BUTTONS[button] }]);
    if (button === 'left' && (await frame.call('beginNativeDrag', from))) {
      await performPointer(frame, [release, DWELL]);
      await frame.call('takeLanding');
      return await dropAt(frame, await findEnd());
    }
    const to = await findEnd();
    const first = Math.min(FIRST_PIXELS / (Math.hypot(to.x - from.x, to.y - from.y) || 1), 1);
    const along = (share: number): Input.PointerSourceAction =>
      moveTo({ x: Math.round(from.x + (to.x - from.x) * share), y: Math.round(from.y + (to.y - from.y) * share) });
    const rest = Array.from({ length: STEPS }, (_, step) => along(first + ((1 - first) * (step + 1)) / STEPS));
    await performPointer(frame, [along(first / 2), along(first), DWELL, ...rest, DWELL, moveTo(to), DWELL, release]);
    await unlessGone(frame.call('takeLanding'));
    return undefined;
  } catch (error) {
    await abandon(frame, from, release).catch(() => undefined);
    throw error;
  }
}

async function dropAt(frame: Frame, to: Point): Promise<string | undefined> {
  await frame.call('dragOver', to);
  await performPointer(frame, [DWELL]);
  await frame.call('dragOver', to);
  const dropped = await frame.call('endNativeDrag', to, true);
  return dropped ? undefined : 'Nothing at the end accepted the drop.';
}

/** Cancels a drag and releases the button. The call may be over by now, so this has a time limit of its own. */
async function abandon({ page, id }: Frame, from: Point, release: Input.PointerSourceAction): Promise<void> {
  const frame = new Frame(new PageAccess(page.browser, page.tab, backgroundWait(CLEAN_UP_MS)), id);
  await frame.call('cancelDrag', from);
  await performPointer(frame, [moveTo(from), release]);
  await frame.call('takeLanding');
}
