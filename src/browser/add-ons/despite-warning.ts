import type { Page } from '../page.js';

type Start = () => Promise<unknown>;

/** Navigates, and gives NoScript the answer that lets this one request through. A form that it blocked is sent as it was. */
export async function despiteWarning<Result>(
  { browser: { chrome }, tab }: Page,
  url: URL,
  load: Start,
  follow: (start: Start) => Promise<Result>,
): Promise<Result> {
  // Resending a form gives no answer to await, so this promise never settles: the tab's event or the call ends the
  // wait.
  const start: Start = async () =>
    (await chrome('resendBlockedForm', tab.id, url.href)) ? new Promise(() => undefined) : load();
  await chrome('permit', tab.id, url.href);
  try {
    return await follow(start);
  } finally {
    await chrome('endPermit').catch(() => undefined);
  }
}
