import type { Page } from '../../browser/page.js';
import { firstAbort } from '../../support/signals.js';
import type { ToolContext } from '../define.js';

/** The current tab, to read from. */
export function currentPage({ session, wait }: ToolContext): Promise<Page> {
  return session.page(wait);
}

/** The current tab, for something that may use the network: tor is ready too, and losing it ends the call with the cause. */
export async function onlinePage({ session, wait }: ToolContext): Promise<Page> {
  const ready = session.tor.ready(wait);
  // At a time-out, tor's own account of the delay is the more useful one.
  await Promise.all([
    ready,
    session.browser(wait).catch(async (error: unknown) => {
      if (wait.signal.aborted) await ready;
      throw error;
    }),
  ]);
  return session.page({
    deadline: wait.deadline,
    progress: wait.progress,
    signal: firstAbort(wait.signal, session.tor.lost),
  });
}
