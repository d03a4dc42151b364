import * as z from 'zod';
import { discoverClosedRoots } from '../../browser/outline.js';
import type { Page } from '../../browser/page.js';
import { codeOf, invalidArgument, ToolError } from '../../support/errors.js';
import { clip } from '../../support/text.js';
import { sleep } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { timeout } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';

const DEFAULT_SECONDS = 30;
const POLL_MS = 100;
const CONDITIONS = ['text', 'text_gone', 'selector'] as const;

async function holds(page: Page, condition: (typeof CONDITIONS)[number], value: string): Promise<boolean> {
  try {
    if (condition === 'selector') return (await page.find(value)) !== undefined;
    await discoverClosedRoots(page.frame);
    return (await page.frame.call('hasText', value)) === (condition === 'text');
  } catch (error) {
    // The page that is waited for may still be on its way to replace this one.
    if (codeOf(error) === 'page_changing' || (codeOf(error) === 'error_page' && (await page.state()).loading))
      return false;
    throw error;
  }
}

export const waitTool = defineTool({
  group: 'core',
  name: 'browser_wait_for',
  description: 'Wait for one of: text to show, text to go, an element to exist, or time to pass.',
  input: {
    text: z.string().min(1).optional().describe('Visible text, case-sensitive'),
    text_gone: z.string().min(1).optional().describe('Text that must go'),
    selector: z.string().optional().describe('CSS selector'),
    time_s: z.number().min(0).max(3600).optional().describe('Seconds'),
    timeout,
  },
  effect: 'reads',
  slim: true,
  seconds: (args) => args.time_s,
  async handler(args, context) {
    const [waited, ...others] = [...CONDITIONS, 'time_s' as const].filter((name) => args[name] !== undefined);
    if (waited === undefined || others.length > 0)
      throw invalidArgument('Give exactly one of text, text_gone, selector and time_s.');
    const page = waited === 'time_s' ? undefined : await currentPage(context);
    const started = performance.now();
    const elapsed = (): number => Math.round(performance.now() - started) / 1000;
    if (!page || waited === 'time_s') await sleep((args.time_s ?? 0) * 1000, context.wait.signal);
    else {
      const giveUpAt = page.patienceUntil((args.timeout ?? DEFAULT_SECONDS) * 1000);
      const value = args[waited] ?? '';
      while (!(await holds(page, waited, value))) {
        if (Date.now() >= giveUpAt) {
          throw new ToolError(
            'timeout',
            `Waited ${elapsed()} s for ${waited} ${JSON.stringify(clip(value, 100))} in vain. Take a browser_snapshot to see the page.`,
          );
        }
        await page.pause(POLL_MS);
      }
    }
    return { waited, elapsed: elapsed() };
  },
});
