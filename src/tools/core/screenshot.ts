import * as z from 'zod';
import { takeScreenshot } from '../../browser/reading/screenshot.js';
import { defineTool } from '../define.js';
import { scope } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';

export const screenshotTool = defineTool({
  group: 'core',
  name: 'browser_take_screenshot',
  description: 'Save a PNG of the viewport, page or an element, and return the image.',
  input: {
    selector: scope,
    full_page: z.boolean().default(false).describe('The whole page'),
    filename: z.string().optional().describe('Name of the PNG'),
  },
  effect: 'saves',
  slim: true,
  async handler(args, context) {
    const { files } = context.session;
    const page = await currentPage(context);
    const element = args.selector === undefined ? undefined : await page.locate(args.selector);
    const { png, ...shot } = await takeScreenshot(page, { element, fullPage: args.full_page, loadImages: true });
    return { ...(await files.writeBytes(args.filename ?? files.freshName('screenshot.png'), png)), ...shot };
  },
});
