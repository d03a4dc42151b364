import { type Selection, selectPage } from '../../archive/selection.js';
import { Frame } from '../../browser/frame.js';
import type { Page } from '../../browser/page.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import { takeScreenshot } from '../../browser/reading/screenshot.js';
import { codeOf, ToolError } from '../../common/errors.js';
import type * as UsedScript from '../../page/used-resources.script.js';
import type { PageLoad } from '../../privileged/extension/page-loads.js';
import type { Helper } from '../helper-extension/helper.js';

/** One page at one moment: what it showed, and what it was made from. */
export interface Sighting extends Selection {
  url: string;
  title: string;
  at: Date;
  text: string;
  /** The screenshot, which a downloaded file does not have. */
  png?: Buffer;
  screenshotNote?: string;
  load: Pick<PageLoad, 'unlisted' | 'routed' | 'certificates'>;
  /** The tab was last sent to a file, and still shows this page. */
  leftForDownload: boolean;
}

/** A frame that fails with one of these codes has nothing of the site's to show. */
const EMPTY_FRAME = /^(error_page|frame_gone|page_changing)$/;

/** Captures the page as it is, without scrolling or loading anything. */
export async function sight(page: Page, helper: Helper): Promise<Sighting> {
  const before = await helper.installation?.pageLoadOf(page.tab.id);
  const { url, title } = await page.state();
  const lastOpened = page.tab.navigations.get(page.tab.id)?.url;
  const leftForDownload = lastOpened !== url && page.browser.fileRequests.cameFrom(lastOpened);
  if (!/^https?:/.test(url)) {
    throw new ToolError(
      'no_site',
      leftForDownload
        ? 'Only an http(s) page can be archived. For the file that this tab opened, use browser_read_urls with archive.'
        : 'Only an http(s) page can be archived. Open one, or use browser_dump_page.',
    );
  }
  const at = new Date();
  const frames = await readFrames(page.top);
  const { png, note } = await takeScreenshot(page, { fullPage: true });
  const load = await helper.installation?.pageLoadOf(page.tab.id);
  if (!load || load.windowId !== before?.windowId)
    throw new ToolError('page_changing', 'The page was replaced meanwhile, so nothing was saved. Try again.');
  await page.race(helper.catchUp());
  const selection = await selectPage(helper.recording?.entries ?? [], load, url, frames);
  const text = frames
    .map((frame) => frame.text)
    .filter(Boolean)
    .join('\n\n');
  return { ...selection, url, title, at, text, png, screenshotNote: note, load, leftForDownload };
}

async function readFrames(frame: Frame): Promise<(UsedScript.UsedResources & { text: string })[]> {
  await discoverClosedRoots(frame);
  const { text } = await frame.call('textStart', undefined, undefined);
  const read = [{ text, ...(await frame.script<typeof UsedScript>('used-resources')('usedResources')) }];
  for (const inner of await frame.shownChildren()) {
    try {
      read.push(...(await readFrames(inner)));
    } catch (error) {
      if (!EMPTY_FRAME.test(codeOf(error) ?? '')) throw error;
    }
  }
  return read;
}
