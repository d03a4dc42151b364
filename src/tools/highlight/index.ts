import * as z from 'zod';
import { Frame, type PageCall } from '../../browser/frame.js';
import type { Page } from '../../browser/page.js';
import type * as HighlightScript from '../../page/highlight.script.js';
import type { Tab } from '../../browser/core/tab.js';
import { codeOf } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { target } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';

const DEFAULT_STYLE = {
  outline: '3px solid #ff00ff',
  'outline-offset': '2px',
  'background-color': 'rgba(255,255,0,0.2)',
};
/** The frame now holds a document that we cannot work in, so its highlights went with the old one. */
const REPLACED = /^(frame_gone|error_page|\w+_not_allowed)$/;

/** The ids of the frames that have been given a highlight. */
const markedFrames = new WeakMap<Tab, Set<string>>();

const scriptIn = (frame: Frame): PageCall<typeof HighlightScript> => frame.script('highlight');

const highlight = defineTool({
  group: 'highlight',
  name: 'browser_highlight',
  description: 'Mark an element in screenshots and on screen, until it is hidden or the page is left.',
  input: {
    target,
    style: z.record(z.string(), z.string()).optional().describe('CSS properties in place of the magenta outline'),
  },
  effect: 'changes',
  async handler(args, context) {
    const page = await currentPage(context);
    const element = await page.find(args.target);
    if (!element) return { highlighted: false, selector: args.target };
    const applied = args.style && Object.keys(args.style).length > 0 ? withCssNames(args.style) : DEFAULT_STYLE;
    markedFrames.set(page.tab, (markedFrames.get(page.tab) ?? new Set<string>()).add(element.frame.id));
    const unchanged = await scriptIn(element.frame)('highlight', element, applied);
    const note = `No effect from ${unchanged.join(', ')}: the element has that value already, the page sets it as !important, or it cannot be animated.`;
    return { highlighted: true, selector: args.target, applied, ...(unchanged.length > 0 && { note }) };
  },
});

const hideHighlight = defineTool({
  group: 'highlight',
  name: 'browser_hide_highlight',
  description: 'Remove one highlight, or all in the current tab.',
  input: { target: target.optional().describe('Ref or CSS selector; default: all') },
  effect: 'changes',
  async handler(args, context) {
    const page = await currentPage(context);
    if (args.target === undefined) return { cleared: await clearAll(page) };
    const element = await page.find(args.target);
    return { cleared: element ? await scriptIn(element.frame)('clear', element) : 0 };
  },
});

async function clearAll(page: Page): Promise<number> {
  let cleared = 0;
  for (const id of markedFrames.get(page.tab) ?? []) {
    cleared += await scriptIn(new Frame(page, id))('clear', undefined).catch((error: unknown) => {
      if (REPLACED.test(codeOf(error) ?? '')) return 0;
      throw error;
    });
  }
  markedFrames.delete(page.tab);
  return cleared;
}

/** Converts names such as `backgroundColor` to `background-color`. */
function withCssNames(style: Record<string, string>): Record<string, string> {
  const cssName = (name: string): string =>
    name.startsWith('--') ? name : name.replace(/(?<=[a-z])[A-Z]/g, '-$&').toLowerCase();
  return Object.fromEntries(Object.entries(style).map(([name, value]) => [cssName(name.trim()), value]));
}

export const tools = [highlight, hideHighlight] as const;
