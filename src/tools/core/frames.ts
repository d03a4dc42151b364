import * as z from 'zod';
import { Frame } from '../../browser/frame.js';
import type { Page } from '../../browser/page.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { limit, offset, target } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { listReply } from '../shared/paging.js';

function select(page: Page, frame: Frame | undefined): object {
  page.tab.selectedFrame = frame?.parent ? frame.id : undefined;
  return {};
}

async function refAt(page: Page, index: number): Promise<string> {
  const frames = await page.frame.call('listFrames');
  const frame = frames.at(index);
  if (frame) return frame.ref;
  throw invalidArgument(`There is no frame ${index}: this document has ${frames.length}.`);
}

export const frameTools = [
  defineTool({
    group: 'core',
    name: 'browser_frames',
    description: "List the current document's frames.",
    input: { limit, offset },
    effect: 'reads',
    handler: async (args, context) =>
      listReply(context, 'frames', await (await currentPage(context)).frame.call('listFrames'), args),
  }),
  defineTool({
    group: 'core',
    name: 'browser_frame_select',
    description: 'Make selectors, scripts and extraction apply to a frame. Refs need no selection.',
    input: { selector: target.optional(), index: z.int().optional().describe('Or its index in browser_frames') },
    effect: 'changes',
    local: true,
    async handler({ selector, index }, context) {
      const selected = selector ?? index;
      if (selected === undefined || (selector !== undefined && index !== undefined))
        throw invalidArgument('Give either selector or index.');
      const page = await currentPage(context);
      const element = await page.locate(typeof selected === 'string' ? selected : await refAt(page, selected));
      const { attached } = await element.frame.exchange('attachFrameIn', [element]);
      return { selected, ...select(page, element.frame.child(attached[0])) };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_frame_parent',
    description: 'Select the parent frame.',
    input: {},
    effect: 'changes',
    local: true,
    async handler(_args, context) {
      const page = await currentPage(context);
      return select(page, page.frame.parent);
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_frame_default',
    description: 'Select the top document.',
    input: {},
    effect: 'changes',
    local: true,
    handler: async (_args, context) => select(await currentPage(context), undefined),
  }),
] as const;
