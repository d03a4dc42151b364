import * as z from 'zod';
import { type FramesLeftOut, framesLeftOut, readFrames } from '../../browser/reading/frames.js';
import { discoverClosedRoots, UNREADABLE } from '../../browser/reading/outline.js';
import type { Page } from '../../browser/page.js';
import { codeOf, invalidArgument, ToolError } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { sleep } from '../../support/wait.js';
import { defineTool } from '../define.js';
import { timeout } from '../shared/fields.js';
import { waitForLoad } from '../shared/opening.js';
import { currentPage } from '../shared/pages.js';

const DEFAULT_SECONDS = 30;
const POLL_MS = 100;
const CONDITIONS = ['text', 'text_gone', 'selector'] as const;

type Condition = (typeof CONDITIONS)[number];

interface Sighting extends FramesLeftOut {
  found: boolean;
  /** How the page spells the text, if it has it only in another case. */
  otherCase?: string;
}

/** Looks in the selected frame and in those inside it. */
async function search(page: Page, text: string, seenOnly: boolean): Promise<Sighting> {
  const { frame } = page;
  await discoverClosedRoots(frame);
  const own = await frame.call('hasText', text, seenOnly);
  if (own === true) return { found: true };
  const readings = await readFrames(frame, undefined, async (inner, unseen) =>
    unseen && seenOnly ? false : inner.call('hasText', text, seenOnly),
  );
  const answers = [own, ...readings.map((each) => 'value' in each && each.value)];
  if (answers.includes(true)) return { found: true };
  return { found: false, ...answers.find((each) => typeof each === 'object'), ...framesLeftOut(readings) };
}

/** Gives false until the condition holds, and then the keys to add to the reply. */
async function holds(page: Page, condition: Condition, value: string): Promise<FramesLeftOut | false> {
  try {
    if (condition === 'selector') return (await page.find(value)) !== undefined && {};
    const { found, otherCase, ...rest } = await search(page, value, true);
    if (rest.frames_left_out?.some(({ reason }) => reason === UNREADABLE.page_changing)) return false;
    return (condition === 'text' ? found : !found && otherCase === undefined) && rest;
  } catch (error) {
    // The page that is waited for may still be on its way to replace this one.
    if (codeOf(error) === 'page_changing' || (codeOf(error) === 'error_page' && (await page.state()).loading))
      return false;
    throw error;
  }
}

/** What the page has that comes close to the text, as a sentence for the error. */
async function nearMiss(page: Page, condition: Condition, text: string): Promise<string> {
  if (condition === 'selector') return '';
  try {
    const { otherCase } = await search(page, text, true);
    if (otherCase) return ` The page has it in another case: ${JSON.stringify(clip(otherCase, 100))}.`;
    const isUnseen = condition === 'text' && (await search(page, text, false)).found;
    return isUnseen ? ' The page has it where nobody can see it.' : '';
  } catch {
    // This only adds a hint to an error, which another failure must not replace.
    return '';
  }
}

export const waitTool = defineTool({
  group: 'core',
  name: 'browser_wait_for',
  description: 'Wait for one of: text to show, text to go, an element to exist, the page to load, or time to pass.',
  input: {
    text: z.string().min(1).optional().describe('Visible text, case-sensitive'),
    text_gone: z.string().min(1).optional().describe('Text that must go, in any case'),
    selector: z.string().optional().describe('CSS selector'),
    loaded: z.boolean().optional().describe('Go on waiting for a page on its way or in a queue'),
    time_s: z.number().min(0).max(3600).optional().describe('Seconds'),
    timeout,
  },
  effect: 'reads',
  slim: true,
  seconds: (args) => args.time_s,
  async handler(args, context) {
    const [waited, ...others] = [...CONDITIONS, 'time_s' as const].filter((name) => args[name] !== undefined);
    if (args.loaded && waited === undefined) return waitForLoad(context, args.timeout);
    if (waited === undefined || others.length > 0 || args.loaded)
      throw invalidArgument('Give exactly one of text, text_gone, selector, loaded and time_s.');
    const page = waited === 'time_s' ? undefined : await currentPage(context);
    const started = performance.now();
    const elapsed = (): number => Math.round(performance.now() - started) / 1000;
    let outcome: FramesLeftOut | false = {};
    if (!page || waited === 'time_s') await sleep((args.time_s ?? 0) * 1000, context.wait.signal);
    else {
      const giveUpAt = page.patienceUntil((args.timeout ?? DEFAULT_SECONDS) * 1000);
      const value = args[waited] ?? '';
      while (!(outcome = await holds(page, waited, value))) {
        if (Date.now() >= giveUpAt) {
          const near = await nearMiss(page, waited, value);
          throw new ToolError(
            'timeout',
            `Waited ${elapsed()} s for ${waited} ${JSON.stringify(clip(value, 100))} in vain.${near} Take a browser_snapshot to see the page.`,
          );
        }
        await page.pause(POLL_MS);
      }
    }
    return { waited, elapsed: elapsed(), ...outcome };
  },
});
