import * as z from 'zod';
import { evaluateInChrome } from '../../browser/scripting/chrome-evaluate.js';
import { defineTool } from '../define.js';
import { filename, offset, timeout } from '../shared/fields.js';
import { valueReply } from '../shared/paging.js';

const DEFAULT_SECONDS = 25;

export const chromeEvaluate = defineTool({
  group: 'unsafe',
  name: 'browser_chrome_evaluate_unsafe',
  description:
    "Run JavaScript with the browser's own privileges (Services, ChromeUtils, gBrowser) and return its result as JSON. No guard applies.",
  input: { script: z.string().describe('Function body; await works'), timeout, offset, filename },
  effect: 'acts',
  async handler(args, context) {
    const { session, wait } = context;
    const result = await evaluateInChrome(
      await session.browser(wait),
      args.script,
      args.timeout ?? DEFAULT_SECONDS,
      wait,
    );
    return valueReply(context, 'result', result, args);
  },
});
