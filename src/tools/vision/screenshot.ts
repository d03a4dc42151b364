import * as z from 'zod';
import { takeScreenshot } from '../../browser/reading/screenshot.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';

export const viewportScreenshot = defineTool({
  group: 'vision',
  name: 'browser_viewport_screenshot',
  description: "Show the viewport. The image's pixels are the mouse tools' coordinates, unless a note gives a scale.",
  input: { filename: z.string().optional().describe('Also save it as this PNG') },
  effect: 'saves',
  async handler({ filename }, context) {
    const { png, ...shot } = await takeScreenshot(await currentPage(context));
    return { ...shot, ...(filename !== undefined && (await context.session.files.writeBytes(filename, png))) };
  },
});
