import { sleep } from '../../support/wait.js';
import type { Page } from '../page.js';
import type { Report } from '../watch/report.js';
import type { Download } from './owner.js';

const POLL_MS = 100;

type Reported = NonNullable<Report['downloads']>;

/** Waits until the last wanted download in `reported` ends, or until `giveUpAt`. Gives it and the updated list. */
export async function awaitDownload(
  page: Page,
  reported: Reported,
  isWanted: (download: Download) => boolean,
  giveUpAt: number,
): Promise<{ download?: Download; downloads: Reported }> {
  const find = (): Download | undefined =>
    reported.flatMap(({ name }) => page.browser.plan.downloads.named(name) ?? []).findLast(isWanted);
  let download = find();
  while (download?.state === 'running' && Date.now() < giveUpAt) {
    page.wait.progress(`Downloading: ${download.size} bytes so far`);
    await sleep(POLL_MS, page.wait.signal);
    download = find();
  }
  const { name, state = '' } = download ?? {};
  return { download, downloads: reported.map((each) => (each.name === name ? { ...each, state } : each)) };
}
