import * as z from 'zod';
import { type Spot, spotAt, viewportOf } from '../../browser/input/coordinates.js';
import { awaitFrames } from '../../browser/input/drawing.js';
import { turnWheel } from '../../browser/input/scrolling.js';
import { withReport } from '../../browser/watch/action-watch.js';
import { defineTool } from '../define.js';
import { onlinePage } from '../shared/pages.js';
import { x, y } from './fields.js';
import type { Page } from '../../browser/page.js';

const SCROLL_PATIENCE_MS = 2000;
const STILL_FRAMES = 3;

export const mouseWheel = defineTool({
  group: 'vision',
  name: 'browser_mouse_wheel',
  description: 'Turn the mouse wheel at a point, by default the middle of the viewport.',
  input: {
    delta_x: z.int().describe('Pixels rightwards'),
    delta_y: z.int().describe('Pixels downwards'),
    x: x.optional(),
    y: y.optional(),
  },
  effect: 'changes',
  async handler({ delta_x, delta_y, ...at }, context) {
    const page = await onlinePage(context);
    const { width, height } = await viewportOf(page);
    const spot = await spotAt(page, { x: at.x ?? Math.floor(width / 2), y: at.y ?? Math.floor(height / 2) });
    const { frame, point } = spot;
    const report = await withReport(page, spot.element ?? { frame }, async () => {
      await turnWheel(frame, point, delta_x, delta_y);
      await untilStill(page, spot);
    });
    return { delta_x, delta_y, ...report };
  },
});

/** Scrolling is smooth, and coordinates from a screenshot taken halfway would be wrong. */
async function untilStill(page: Page, { frame, point }: Spot): Promise<void> {
  const giveUpAt = page.patienceUntil(SCROLL_PATIENCE_MS);
  for (let still = 0, last = ''; still < STILL_FRAMES && Date.now() < giveUpAt;) {
    await awaitFrames(frame);
    const now = String(await Promise.all([frame, page.top].map((each) => each.call('scrollOffsets', point))));
    still = now === last ? still + 1 : 0;
    last = now;
  }
}
