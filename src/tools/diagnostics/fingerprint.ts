import { evaluateFunction } from '../../browser/evaluate.js';
import { fingerprint } from '../../browser/page/fingerprint.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';

export const fingerprintTool = defineTool({
  group: 'diagnostics',
  name: 'browser_fingerprint_probe',
  description: 'What the current page sees of the browser.',
  input: {},
  effect: 'reads',
  handler: async (_args, context) => evaluateFunction((await currentPage(context)).frame, fingerprint),
});
