import { Frame } from '../../browser/frame.js';
import { checkInViewport, pointIn, type Spot, spotAt } from '../../browser/input/coordinates.js';
import type { Button } from '../../browser/input/pointer.js';
import type { Page } from '../../browser/page.js';
import type { Point } from '../../page/acting/pointer/pointing.js';
import type { Tab } from '../../browser/core/tab.js';

interface Grab extends Pick<Spot, 'placement'> {
  frameId: string;
  buttons: Set<Button>;
}

/** As with a real mouse, the frame in which a button went down gets the pointer's events until it comes up. */
const grabs = new WeakMap<Tab, Grab>();

/** Where input for a point of the viewport goes. */
export async function aimAt(page: Page, target: Point): Promise<Spot> {
  const grab = grabs.get(page.tab);
  if (!grab || !page.browser.tabs.tabOf(grab.frameId)) {
    grabs.delete(page.tab);
    return spotAt(page, target);
  }
  await checkInViewport(page, target);
  return { frame: new Frame(page, grab.frameId), placement: grab.placement, point: pointIn(grab.placement, target) };
}

export function noteDown({ frame, placement }: Spot, button: Button): void {
  const { tab } = frame.page;
  const grab = grabs.get(tab) ?? { frameId: frame.id, placement, buttons: new Set() };
  grab.buttons.add(button);
  grabs.set(tab, grab);
}

export function noteUp({ tab }: Page, button: Button): void {
  const buttons = grabs.get(tab)?.buttons;
  buttons?.delete(button);
  if (buttons?.size === 0) grabs.delete(tab);
}

export function isDown({ tab }: Page, button: Button): boolean {
  return grabs.get(tab)?.buttons.has(button) ?? false;
}
