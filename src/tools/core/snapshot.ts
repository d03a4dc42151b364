import { z } from 'zod';
import { readOutline } from '../../browser/outline.js';
import { defineTool } from '../define.js';
import { filename, offset, scope } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { readEnough, textReply } from '../shared/paging.js';
import { searchOutline } from './outline-search.js';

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
    offset,
    filename,
  },
  effect: 'saves',
  slim: true,
  async handler(args, context) {
    const page = await currentPage(context);
    const { frame, element } = await page.scope(args.selector);
    const read = (maxChars?: number): ReturnType<typeof readOutline> =>
      readOutline(frame, element, { urls: args.urls, boxes: args.boxes, maxChars });
    if (args.query === undefined) {
      const [text, summary] = await Promise.all([readEnough(context, args, read), page.summary()]);
      return textReply(context, text, args, summary);
    }
    const { text, matches } = searchOutline(context.session.redactor.text((await read()).text), args.query);
    return textReply(context, text, args, { ...(await page.summary()), matches });
  },
});
