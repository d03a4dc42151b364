import * as z from 'zod';
import { spotAt, viewportOf } from '../../browser/input/coordinates.js';
import { wheelBy } from '../../browser/input/scrolling.js';
import { withReport } from '../../browser/watch/action-watch.js';
import type { Travel } from '../../page/acting/pointer/wheel-distance.js';
import { defineTool } from '../define.js';
import { onlinePage } from '../shared/pages.js';
import { x, y } from './fields.js';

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
    let travel: Travel | undefined;
    const report = await withReport(page, spot.element ?? { frame }, async () => {
      travel = await wheelBy(frame, point, { x: delta_x, y: delta_y });
    });
    return { delta_x, delta_y, ...(travel && remarkOn(travel, delta_x, delta_y)), ...report };
  },
});

/** Says how far the page scrolled, unless that is the distance that was asked for. */
function remarkOn(
  travel: Travel,
  deltaX: number,
  deltaY: number,
): { moved_x?: number; moved_y?: number; note?: string } {
  if (Math.abs(travel.x - deltaX) <= 1 && Math.abs(travel.y - deltaY) <= 1) return {};
  const moved = { moved_x: travel.x, moved_y: travel.y };
  const hasMoved = travel.x !== 0 || travel.y !== 0;
  if (travel.taken)
    return { ...(hasMoved && moved), note: 'The page took the wheel, and decided itself what to do with it.' };
  return {
    ...moved,
    note: hasMoved ? 'It reached its end, or a point that it snaps to.' : 'Nothing scrolled that way here.',
  };
}
