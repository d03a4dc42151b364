import type { Browser } from '../../browser/browser.js';
import type { Page } from '../../browser/page.js';
import { firstAbort } from '../../support/processes/signals.js';
import type { Wait } from '../../support/wait.js';
import type { ToolContext } from '../define.js';

/** The current tab, to read from. */
export function currentPage({ session, wait }: ToolContext): Promise<Page> {
  return session.page(wait);
}

/** The current tab, for something that may use the network: tor is ready too, and losing it ends the call with the cause. */
export async function onlinePage(context: ToolContext): Promise<Page> {
  return context.session.page((await onlineBrowser(context)).wait);
}

/** The browser once tor is ready, and a wait that also ends when tor is lost. */
export async function onlineBrowser({ session, wait }: ToolContext): Promise<{ browser: Browser; wait: Wait }> {
  const ready = session.tor.ready(wait);
  // At a time-out, tor's own account of the delay is the more useful one.
  const [, browser] = await Promise.all([
    ready,
    session.browser(wait).catch(async (error: unknown) => {
      if (wait.signal.aborted) await ready;
      throw error;
    }),
  ]);
  const { deadline, progress } = wait;
  return { browser, wait: { deadline, progress, signal: firstAbort(wait.signal, session.tor.lost) } };
}
