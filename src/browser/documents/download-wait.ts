import { basename } from 'node:path';
import type { Download } from '../../privileged/interface/downloads.js';
import { sleep } from '../../support/wait.js';
import type { Browser } from '../browser.js';
import { headerOf } from '../core/network-log.js';
import type { Page } from '../page.js';
import type { Report } from '../watch/report.js';

const POLL_MS = 100;

type Reported = NonNullable<Report['downloads']>;

/** The last of the reported downloads that is wanted, once it has ended or the time has come, and the list as it then is. */
export async function awaitDownload(
  page: Page,
  reported: Reported,
  isWanted: (download: Download) => boolean,
  giveUpAt: number,
): Promise<{ download?: Download; downloads: Reported }> {
  const find = async (): Promise<Download | undefined> =>
    (await page.browser.chrome('downloads')).findLast(
      (each) => reported.some(({ name }) => name === basename(each.path)) && isWanted(each),
    );
  let download = await find();
  while (download?.state === 'running' && Date.now() < giveUpAt) {
    page.wait.progress(`Downloading: ${download.size} bytes so far`);
    await sleep(POLL_MS, page.wait.signal);
    download = await find();
  }
  const { path = '', state = '' } = download ?? {};
  return { download, downloads: reported.map((each) => (each.name === basename(path) ? { ...each, state } : each)) };
}

/** The browser's list of downloads has the type without its charset, so the header is looked up in the log. */
export function contentTypeOf({ network }: Browser, { url, contentType }: Download): string | undefined {
  const logged = network.entries.from().findLast(({ request }) => request.url === url);
  return headerOf(logged?.responseHeaders, 'content-type') ?? contentType;
}
