import type { Page } from '../../browser/page.js';
import { stateOf } from './browser-scripts.js';

/**
 * The selected frame's host, and the first party that its state is kept under. Undefined unless the tab shows http(s).
 */
export async function currentSite(page: Page): Promise<{ host: string; site: string } | undefined> {
  const hostOf = async (context: string): Promise<string | undefined> => {
    const { url } = await page.state(context);
    return /^https?:/.test(url) ? new URL(url).hostname : undefined;
  };
  const top = await hostOf(page.top.id);
  if (top === undefined) return undefined;
  const host = page.tab.selectedFrame === undefined ? top : ((await hostOf(page.frame.id)) ?? top);
  return { host, site: await stateOf(page.browser)('siteOf', top) };
}
