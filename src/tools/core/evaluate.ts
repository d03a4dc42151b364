import * as z from 'zod';
import { evaluate } from '../../browser/scripting/evaluate.js';
import type { Dialog } from '../../browser/core/tab.js';
import { codeOf, ToolError } from '../../common/errors.js';
import { withTimeout } from '../../support/wait.js';
import { defineTool, type ToolContext } from '../define.js';
import { filename, offset, timeout } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { type PagingArgs, type ValueReply, valueReply } from '../shared/paging.js';

const DEFAULT_SECONDS = 30;

const input = {
  script: z.string().describe('Function body'),
  selector: z.string().optional().describe('Ref or CSS selector for arguments[0]'),
  timeout,
  offset,
  filename,
};

async function run(
  context: ToolContext,
  args: PagingArgs & { script: string; selector?: string; timeout?: number },
  withCallback: boolean,
): Promise<ValueReply<'result', unknown> & { dialog?: Dialog }> {
  const page = await currentPage(context);
  page.checkUsable();
  const { frame, element } = await page.scope(args.selector);
  const seconds = args.timeout ?? DEFAULT_SECONDS;
  const expired = (): Error =>
    new ToolError('timeout', `The script did not ${withCallback ? 'call back' : 'finish'} within ${seconds} s.`);
  try {
    const result = await withTimeout(evaluate(frame, args.script, element, withCallback), seconds * 1000, expired);
    return await valueReply(context, 'result', result, args);
  } catch (error) {
    if (codeOf(error) === 'dialog_open') return { result: null, dialog: page.dialog };
    throw error;
  }
}

export const evaluateTools = [
  defineTool({
    group: 'core',
    name: 'browser_evaluate',
    description:
      'Run JavaScript in the page and return its result as JSON. Use return; await works. The page can see it.',
    input,
    effect: 'acts',
    slim: true,
    handler: (args, context) => run(context, args, false),
  }),
  defineTool({
    group: 'core',
    name: 'browser_evaluate_async',
    description: 'Like browser_evaluate, but the script passes its result to its last argument, a callback.',
    input,
    effect: 'acts',
    handler: (args, context) => run(context, args, true),
  }),
] as const;
