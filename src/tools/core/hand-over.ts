import * as z from 'zod';
import { DISPLAY_REMEDY } from '../../browser/launch/display.js';
import type { Page } from '../../browser/page.js';
import { readOutlineStart } from '../../browser/reading/outline-start.js';
import { ActionWatch, type Report } from '../../browser/watch/action-watch.js';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { collapseSpace } from '../../common/text.js';
import { HandOver, type Turn } from '../../session/hand-over.js';
import { abortable, withTimeout } from '../../support/wait.js';
import { defineTool, type ToolContext } from '../define.js';
import { timeout } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';

/** Kept back from the call's time, to read the page. */
const REPORT_RESERVE_MS = 4000;
/** Control and bidi characters could break the line, or reverse the words around them. */
const CONTROLS = /[\p{Cc}\p{Bidi_Control}]/gu;

async function begin(context: ToolContext, typed: string): Promise<Turn> {
  const reason = collapseSpace(typed.toWellFormed().replace(CONTROLS, ' '));
  if (!reason) throw invalidArgument('Give a reason that tells the user what to do.');
  if (context.session.config.headless)
    throw noWindow('Ask the user to start the server without --headless, on a machine with a desktop.');
  const { browser } = await currentPage(context);
  if (browser.headless) throw noWindow(DISPLAY_REMEDY);
  // No hand-over begins for a cancelled call, since the agent would believe that it still has the browser.
  context.wait.signal.throwIfAborted();
  return context.session.part(HandOver).begin(browser, reason);
}

function noWindow(remedy: string): ToolError {
  return new ToolError(
    'no_window',
    `The browser has no window to hand over. ${remedy} A login can also come from --secrets or --storage-state.`,
  );
}

function stillWaiting({ reason }: Turn): ToolError {
  return new ToolError(
    'timeout',
    'The user has not answered yet, and the request stays in the window. Call browser_hand_over again to go on waiting.',
    { reason },
  );
}

/** The person may have pressed Done while the page was still on its way, or on a page that tools may not read. */
async function reportPage(page: Page, turn: Turn): Promise<Report & { page_error?: { error: string; code: string } }> {
  const navigation = page.tab.navigations.get(page.tab.id);
  let report: Report = {};
  try {
    if (navigation) report = await new ActionWatch(page).rejoinNavigation();
    if (navigation === turn.navigation) delete report.navigated;
    if (report.page_text === undefined && !report.navigation_error && !report.dialog) {
      const { text, offset } = await readOutlineStart(page.top);
      report = { ...report, snapshot_offset: offset, page_text: text };
    }
    return { ...(await page.summary()), ...report };
  } catch (error) {
    if (!(error instanceof ToolError) || page.wait.signal.aborted) throw error;
    return { ...(await page.summary()), ...report, page_error: { error: error.message, code: error.code } };
  }
}

export const handOverTool = defineTool({
  group: 'core',
  name: 'browser_hand_over',
  description:
    'Ask the user to pass a CAPTCHA, login or second factor in the window, and wait for Done or Cancel. After a time-out, call it again.',
  input: { reason: z.string().max(200).describe('What to do, in one short sentence'), timeout },
  effect: 'acts',
  slim: true,
  duringHandOver: true,
  async handler(args, context) {
    const { session, wait } = context;
    const handOver = session.part(HandOver);
    const turn = handOver.unreported ?? (await begin(context, args.reason));
    wait.progress('Waiting for the user to press Done');
    const left = wait.deadline - Date.now();
    const patience = Math.min((args.timeout ?? Infinity) * 1000, Math.max(left - REPORT_RESERVE_MS, left / 2));
    const answer = turn.answer.catch((error: unknown) => {
      if (!wait.signal.aborted) handOver.reported();
      throw error;
    });
    const outcome = await withTimeout(abortable(answer, wait.signal), patience, () => stillWaiting(turn));
    const page = await currentPage(context);
    const report = await reportPage(page, turn);
    wait.signal.throwIfAborted();
    handOver.reported();
    const { all } = page.browser.tabs;
    return { outcome, ...(all.length > 1 && { tab: all.indexOf(page.tab) }), ...report };
  },
});
