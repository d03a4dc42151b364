import * as z from 'zod';
import { ActionWatch } from '../../browser/watch/action-watch.js';
import { ToolError } from '../../common/errors.js';
import { until } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';

export const dialogTool = defineTool({
  group: 'core',
  name: 'browser_handle_dialog',
  description: 'Answer the open alert, confirm, prompt or beforeunload dialog.',
  input: {
    accept: z.boolean().describe('OK, or else Cancel'),
    prompt_text: z.string().optional().describe('Answer to a prompt'),
  },
  effect: 'acts',
  unqueued: true,
  unblocks: true,
  slim: true,
  async handler(args, context) {
    const page = context.session.runningBrowser && (await currentPage(context));
    const [open, shown] = [page?.tab.dialog, page?.dialog];
    if (!page || !open || !shown)
      throw new ToolError('no_dialog', 'The current tab shows no dialog. browser_tabs marks a tab that does.');
    const watch = new ActionWatch(page);
    watch.resume(open.type === 'beforeunload' && !args.accept);
    const report = await watch.follow(async () => {
      const userText = open.type === 'prompt' ? args.prompt_text : undefined;
      await page.browser.bidi.send('browsingContext.handleUserPrompt', {
        context: page.tab.id,
        accept: args.accept,
        userText,
      });
      await until(() => page.tab.dialog !== open || page.browser.lost !== undefined, context.wait.signal, 10);
      if (open.type === 'beforeunload' && args.accept) await watch.navigationBegun();
    });
    return { text: shown.text, action: args.accept ? 'accept' : 'dismiss', ...report };
  },
});
