import * as z from 'zod';
import { drag } from '../../browser/input/dragging.js';
import { keyNamed } from '../../browser/input/keys.js';
import { click, moveTo, performPointer, unfoldAndReach } from '../../browser/input/pointer.js';
import { unlessGone } from '../../browser/input/readiness.js';
import { scroll } from '../../browser/input/scrolling.js';
import { withReport } from '../../browser/watch/action-watch.js';
import { defineTool } from '../define.js';
import { target } from '../shared/fields.js';
import { onlinePage } from '../shared/pages.js';

const SLIPPED = 'The element was pressed, but moved away before the release. If nothing came of it, click it again.';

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
      const { point, unfolded } = await unfoldAndReach(element);
      const how = {
        button: args.button,
        count: args.double && args.button === 'left' ? 2 : 1,
        modifiers: args.modifiers?.map(keyNamed),
      };
      let note: string | undefined;
      const report = await withReport(page, element, async () => {
        const landing = await click(element, point, how);
        if (landing === 'slipped') note = SLIPPED;
        if (landing === 'refused') note = await unlessGone(element.frame.call('formRefusal'));
      });
      return { clicked: args.target, matched: element.description, unfolded, note, ...report };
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
      const { point, unfolded } = await unfoldAndReach(element, 'hover');
      return {
        hovered: args.target,
        matched: element.description,
        unfolded,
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
      let note: string | undefined;
      const report = await withReport(page, end, async () => (note = await drag(start, end)));
      return { dragged: [args.start, args.end], note, ...report };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_scroll',
    description: 'Scroll by pixels, as for content that loads on scrolling. Snapshots and clicks need none.',
    input: {
      delta_x: z.int().default(0).describe('Rightwards'),
      delta_y: z.int().default(0).describe('Downwards'),
      target: target.optional().describe('Scroll the pane in or around this'),
    },
    effect: 'changes',
    slim: true,
    async handler(args, context) {
      const page = await onlinePage(context);
      const { frame, element } = await page.scope(args.target);
      let scrolled = frame;
      const report = await withReport(page, element, async () => {
        scrolled = await scroll(frame, element, args.delta_x, args.delta_y);
      });
      // The position is read only now, since content that the scrolling loaded has moved the end.
      const position =
        (report.dialog ?? report.tab_closed) ? undefined : await unlessGone(scrolled.call('scrollPosition'));
      return { scrollX: 0, scrollY: 0, ...position, at_end: !!position?.at_end && !report.pending_requests, ...report };
    },
  }),
] as const;
