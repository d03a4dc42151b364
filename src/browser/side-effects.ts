import { basename } from 'node:path';
import { clip } from '../support/text.js';
import type { Page } from './page.js';
import type { Report } from './report-keys.js';
import type { Since } from './since.js';
import type { Tab } from './tab.js';

const MOST_LISTED = 10;
const LONGEST_URL = 500;

/** What an action did outside its own page. */
export async function sideEffects(page: Page, since: Since): Promise<Report> {
  const { tabs, chrome } = page.browser;
  const { downloads, picker, dismissedPrompt } = await chrome('takeHappenings');
  const { newTabs, consoleErrors } = since;
  const describeTab = async (tab: Tab): Promise<{ index: number; url: string }> => ({
    index: tabs.all.indexOf(tab),
    url: clip(tab.navigations.get(tab.id)?.url ?? (await page.state(tab.id)).url, LONGEST_URL),
  });
  return {
    ...(newTabs.length > 0 && { new_tabs: await Promise.all(newTabs.slice(0, MOST_LISTED).map(describeTab)) }),
    ...(downloads.length > 0 && {
      downloads: downloads
        .slice(0, MOST_LISTED)
        .map(({ path, url, state }) => ({ name: basename(path), url: clip(url, LONGEST_URL), state })),
    }),
    ...(dismissedPrompt !== undefined && { dismissed_prompt: clip(dismissedPrompt, 300) }),
    ...(picker === 'cancelled' && {
      file_chooser: 'The page asked for a file. Call browser_file_upload on this element.',
    }),
    ...(consoleErrors > 0 && { console_errors: consoleErrors }),
  };
}
