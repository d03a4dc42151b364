// Handles a URL of browser_read_urls that turns out to be a file.
import { awaitDownload } from '../../browser/downloads/download-wait.js';
import type { Download } from '../../browser/downloads/owner.js';
import type { Page } from '../../browser/page.js';
import { codeOf, messageOf } from '../../common/errors.js';
import type { Link } from '../../documents/document.js';
import { type Excerpt, noteOf } from '../../documents/documents.js';
import { linkLines } from '../shared/link-lines.js';
import type { KeptFile } from '../shared/page-keeper.js';
import { type Content, MOST_CHARS } from './content.js';
import type { ResultEntry, Format } from './results.js';

const READ_IT_LATER =
  'This is a file. browser_download with its url waits for it. Once it is complete, read it with browser_read_document.';
/** Kept back from the call's time, to parse a file that has only just come. */
const PARSING_RESERVE_MS = 3000;
/** One file gets only this long, since the other URLs of the call wait for the same parser. */
const READING_PATIENCE_MS = 20_000;
/** No reader handles audio or video, and such files can take hours to download. */
const MEDIA = /^(video|audio)\//i;
const WRITTEN_LINK = /\[([^[\]\n]*)\]\(<?(https?:\/\/[^\s)>]+)|https?:\/\/[^\s<>"|\])]+/g;

type Reported = NonNullable<ResultEntry['downloads']>;

/** The text of the file, as browser_read_document gives it. */
export async function contentOfDownload(page: Page, reported: Reported, format: Format): Promise<Content> {
  if (format === 'status') return {};
  const isWanted = ({ contentType = '', state }: Download): boolean => state !== 'running' || !MEDIA.test(contentType);
  const giveUpAt = page.wait.deadline - PARSING_RESERVE_MS;
  const { download, downloads } = await awaitDownload(page, reported, isWanted, giveUpAt);
  if (download?.state === 'failed') return { downloads, note: download.error };
  if (download?.state !== 'complete') return { downloads, note: READ_IT_LATER };
  try {
    return { downloads, ...(await contentOfFile(page, download, format)) };
  } catch (error) {
    if (!codeOf(error)?.startsWith('document_')) throw error;
    return { downloads, note: messageOf(error) };
  }
}

/** Cancels the downloads, since the format "status" needs none of the file. */
export async function dropDownloads({ browser }: Page, reported: Reported): Promise<Content> {
  await Promise.all(reported.map(({ name }) => browser.plan.downloads.discard(name)));
  const downloads = reported.map((each) => ({ ...each, state: 'cancelled' }));
  return { downloads, note: 'This is a file, and it was not saved. browser_download saves it.' };
}

/** Waits for a downloaded file of any type, for the archive. Its text is read again unless `content` already has it. */
export async function fileToKeep(
  page: Page,
  reported: Reported,
  format: Format,
  content: Content,
): Promise<{ file?: KeptFile; downloads: ResultEntry['downloads'] }> {
  const giveUpAt = page.wait.deadline - PARSING_RESERVE_MS;
  const { download, downloads } = await awaitDownload(page, reported, () => true, giveUpAt);
  const { text } =
    format === 'text' || format === 'markdown' ? content : await contentOfDownload(page, reported, 'text');
  return { file: download && { download, text }, downloads };
}

async function contentOfFile(page: Page, { path, contentType, url }: Download, format: Format): Promise<Content> {
  const forLinks = format === 'links';
  const excerpt = await page.browser.plan.documents.read(
    // Programs parse the CSV that this tool gives, so it does not become a table.
    { path, contentType, url, ocr: !forLinks, withFacts: !forLinks, plainCsv: true },
    { chars: MOST_CHARS, patienceMs: READING_PATIENCE_MS },
    page.wait,
  );
  const { pages, feed, unfinished } = excerpt;
  const isCut = unfinished && !(forLinks && feed);
  const rest = `Not all ${pages === undefined ? 'of it was' : 'pages were'} read: browser_read_document gives the rest.`;
  return {
    pages,
    title: feed?.title,
    text: forLinks ? linkLines(linksOf(excerpt)) : excerpt.text,
    note: noteOf(excerpt, 'browser_read_document', isCut && rest),
  };
}

function linksOf({ type, feed, text }: Excerpt): Link[] {
  if (feed) return feed.links;
  if (type === 'pdf') return Array.from(text.matchAll(/^\[Link: (.*)\]$/gm), ([, href = '']) => ({ href, text: '' }));
  return Array.from(text.matchAll(WRITTEN_LINK), ([whole, label = '', href = whole]) => ({ href, text: label }));
}
