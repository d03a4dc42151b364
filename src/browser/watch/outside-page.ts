import { clip } from '../../common/text.js';
import type { Page } from '../page.js';
import type { Report } from './report.js';
import type { EventsSince } from './events-since.js';
import type { Tab } from '../core/tab.js';

const MOST_LISTED = 10;
const LONGEST_URL = 500;

/** What an action did outside its own page. */
export async function eventsOutsidePage(page: Page, since: EventsSince): Promise<Report> {
  const { tabs, happenings, interferences, fileRequests } = page.browser;
  const { downloads: begun, picker, dismissedPrompt } = await happenings.take(page.audience);
  const downloads = await fileRequests.report(begun.slice(0, MOST_LISTED));
  const { newTabs, consoleErrors } = since;
  const refusal = interferences.report(since.navigationOf(page.top));
  const describeTab = async (tab: Tab): Promise<{ index: number; url: string }> => ({
    index: tabs.all.indexOf(tab),
    url: clip(tab.navigations.get(tab.id)?.url ?? (await page.state(tab.id)).url, LONGEST_URL),
  });
  return {
    ...(refusal && { navigation_error: { error: refusal.message, code: refusal.code, ...refusal.details } }),
    ...(newTabs.length > 0 && { new_tabs: await Promise.all(newTabs.slice(0, MOST_LISTED).map(describeTab)) }),
    ...(downloads.length > 0 && {
      downloads: downloads.map(({ name, url, state }) => ({ name, url: clip(url, LONGEST_URL), state })),
    }),
    ...(dismissedPrompt !== undefined && { dismissed_prompt: clip(dismissedPrompt, 300) }),
    ...(picker === 'cancelled' && {
      file_chooser: 'The page asked for a file. Call browser_file_upload on this element.',
    }),
    ...(consoleErrors > 0 && { console_errors: consoleErrors }),
  };
}
