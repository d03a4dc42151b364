import * as z from 'zod';
import { keyNamed } from '../../browser/input/keys.js';
import { click, drag, moveTo, performPointer, reach } from '../../browser/input/pointer.js';
import { withReport } from '../../browser/report.js';
import { defineTool } from '../define.js';
import { target } from '../shared/fields.js';
import { onlinePage } from '../shared/pages.js';

export const pointerTools = [
  defineTool({
    group: 'core',
    name: 'browser_click',
    description:
      'Click an element. Reports what followed: navigation, dialog, new tab, download, changed outline lines.',
    input: {
      target,
      double: z.boolean().default(false).describe('Double-click'),
      button: z.enum(['left', 'right', 'middle']).default('left').describe('Mouse button'),
      modifiers: z
        .array(z.enum(['CTRL', 'CONTROL', 'SHIFT', 'ALT', 'META', 'COMMAND']))
        .optional()
        .describe('Keys to hold'),
    },
    effect: 'acts',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const element = await page.locate(args.target);
      const point = await reach(element);
      const how = {
        button: args.button,
        count: args.double && args.button === 'left' ? 2 : 1,
        modifiers: args.modifiers?.map(keyNamed),
      };
      return { clicked: args.target, ...(await withReport(page, element, () => click(element, point, how))) };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_hover',
    description: 'Move the pointer over an element.',
    input: { target },
    effect: 'changes',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const element = await page.locate(args.target);
      const point = await reach(element, false);
      return {
        hovered: args.target,
        ...(await withReport(page, element, () => performPointer(element.frame, [moveTo(point)]))),
      };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_drag',
    description: 'Drag one element onto another.',
    input: { start: target, end: target },
    effect: 'acts',
    async handler(args, context) {
      const page = await onlinePage(context);
      const [start, end] = [await page.locate(args.start), await page.locate(args.end)];
      return { dragged: [args.start, args.end], ...(await withReport(page, end, () => drag(start, end))) };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_scroll',
    description: 'Scroll by pixels, as for content that loads on scrolling. Snapshots and clicks need none.',
    input: {
      delta_x: z.int().default(0).describe('Rightwards'),
      delta_y: z.int().default(0).describe('Downwards'),
      target: target.optional().describe('Scroll the pane around this ref or selector'),
    },
    effect: 'changes',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const { frame, element } = await page.scope(args.target);
      let position = { scrollX: 0, scrollY: 0, at_end: false };
      const report = await withReport(page, element, async () => {
        position = await frame.call('scroll', element, args.delta_x, args.delta_y);
        // Scroll events and intersection observers fire with the next frame, which empty input waits for.
        await performPointer(frame, [{ type: 'pause', duration: 17 }]);
      });
      return { ...position, ...report };
    },
  }),
] as const;
