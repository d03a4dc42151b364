import * as z from 'zod';
import { readOutline } from '../../browser/reading/outline.js';
import type { PageSummary } from '../../browser/page-access.js';
import type { TreeNode } from '../../page/reading/element-tree.js';
import { defineTool } from '../define.js';
import { extractFrom } from '../shared/browser-scripts.js';
import { filename, offset, scope } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { readEnough, textReply, type ValueReply, valueReply } from '../shared/paging.js';
import { searchOutline } from './outline-search.js';

const TREE_DEPTH = 8;

export const snapshotTool = defineTool({
  group: 'core',
  name: 'browser_snapshot',
  description:
    'Outline of the visible page, frames included. Its refs (e12) work as targets until their element is gone.',
  input: {
    query: z.string().trim().min(1).optional().describe('Only lines with this text'),
    selector: scope,
    urls: z.boolean().optional().describe('Add link URLs'),
    boxes: z.boolean().default(false).describe('Add x,y,width,height'),
    format: z.enum(['outline', 'json']).optional().describe('json: the raw element tree'),
    depth: z.int().min(0).max(200).optional().describe('Levels to show; 8 for json'),
    offset,
    filename,
  },
  effect: 'saves',
  slim: true,
  async handler(
    args,
    context,
  ): Promise<ValueReply<'snapshot', TreeNode> & Partial<PageSummary> & { matches?: number }> {
    const page = await currentPage(context);
    const { frame, element } = await page.scope(args.selector);
    if (args.format === 'json') {
      const tree = await extractFrom(frame)('elementTree', element, args.depth ?? TREE_DEPTH, args.boxes);
      return valueReply(context, 'snapshot', tree, args);
    }
    const read = (maxChars?: number): ReturnType<typeof readOutline> =>
      readOutline(frame, element, {
        urls: args.urls,
        boxes: args.boxes,
        depth: args.depth,
        rowsFor: args.query,
        maxChars,
        offset: maxChars === undefined ? undefined : (args.offset ?? 0),
      });
    if (args.query === undefined) {
      const [text, summary] = await Promise.all([readEnough(context, args, read), page.summary()]);
      return textReply(context, text, args, summary);
    }
    const { text, matches } = searchOutline(context.session.redactor.text((await read()).text), args.query);
    return textReply(context, text, args, { ...(await page.summary()), matches });
  },
});
