import { evaluate } from '../../browser/scripting/evaluate.js';
import type * as Probe from '../../page/own-world/fingerprint.standalone.js';
import { standaloneFunction } from '../../support/files/package-files.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';

export const fingerprintTool = defineTool({
  group: 'diagnostics',
  name: 'browser_fingerprint_probe',
  description: 'What the current page sees of the browser.',
  input: {},
  effect: 'reads',
  async handler(_args, context) {
    const { frame } = await currentPage(context);
    const script = `return (${standaloneFunction<typeof Probe>('fingerprint')})();`;
    return (await evaluate(frame, script, undefined, false)) as Probe.Fingerprint;
  },
});
