import { codeOf, messageOf } from '../../common/errors.js';
import { cutPoint } from '../../common/text.js';
import { noteOf } from '../../documents/documents.js';
import { awaitDownload } from '../downloads/download-wait.js';
import type { Download } from '../downloads/owner.js';
import type { Page } from '../page.js';
import type { Report } from '../watch/report.js';

const START_CHARS = 6000;
const DOWNLOAD_PATIENCE_MS = 15_000;
const READING_PATIENCE_MS = 15_000;
/** Any other file is not worth holding up the action for, and most small ones come with their headers. */
const OTHERS_PATIENCE_MS = 0;

type Start = Omit<NonNullable<Report['document']>, 'name'> & { text?: string };

/** What a name or a header promises only decides whether to wait for the file. Its bytes then say what it is. */
function promisedKind({ path, contentType = '' }: Download): 'pdf' | 'feed' | undefined {
  if (/\.pdf$/i.test(path) || /pdf/i.test(contentType)) return 'pdf';
  const isFeed =
    /\/(x-)?(rss|atom|rdf)\+xml/i.test(contentType) ||
    /\.(rss|atom)$|sitemap[^/\\]*\.xml(\(\d+\))?(\.gz)?$/i.test(path);
  return isFeed ? 'feed' : undefined;
}

/** The browser saves a document and does not show it, so the report of the action that opened one gives the start of its text. */
export async function withOpenedFile(page: Page, report: Report): Promise<Report> {
  // What opens a hidden tab reads the whole file itself.
  if (!report.downloads || report.dialog || page.tab.hidden) return report;
  const giveUpAt = Math.min(Date.now() + DOWNLOAD_PATIENCE_MS, (Date.now() + page.wait.deadline) / 2);
  const promised = await awaitDownload(page, report.downloads, (each) => promisedKind(each) !== undefined, giveUpAt);
  const { download, downloads } = promised.download
    ? promised
    : await awaitDownload(page, report.downloads, ({ state }) => state === 'complete', OTHERS_PATIENCE_MS);
  if (!download || download.state === 'failed') return { ...report, downloads };
  const { text, type, ...facts } = await startOf(page, download);
  const page_text = text ? `${report.page_text ? `${report.page_text}\n` : ''}${text}` : report.page_text;
  const file = { name: download.name, ...facts };
  const kind = type === 'pdf' || type === 'feed' ? type : promisedKind(download);
  return {
    ...report,
    downloads,
    ...(kind ? { [kind]: file } : text !== undefined && { document: { ...file, type } }),
    ...(page_text && { page_text }),
  };
}

async function startOf(page: Page, download: Download): Promise<Start> {
  if (download.state === 'running')
    return {
      note: 'Still downloading. browser_download with its url waits for it. Once it is complete, read it with browser_read_document.',
    };
  try {
    return await readStart(page, download);
  } catch (error) {
    // The action itself has worked, so a bad file must not fail it.
    if (page.wait.signal.aborted) throw error;
    const isExplained = codeOf(error)?.startsWith('document_');
    return { note: isExplained ? messageOf(error) : `It could not be read (${messageOf(error)}).` };
  }
}

async function readStart(page: Page, download: Download): Promise<Start> {
  const { path, contentType, url } = download;
  const { signal, progress } = page.wait;
  const excerpt = await page.browser.plan.documents.read(
    { path, contentType, url, ocr: false },
    { chars: START_CHARS, patienceMs: READING_PATIENCE_MS },
    { signal, progress, deadline: page.patienceUntil(READING_PATIENCE_MS) },
  );
  const { type, pages, text, unfinished } = excerpt;
  if (promisedKind(download) === 'pdf' && type !== 'pdf')
    return { note: 'The file is not a PDF. Read it with browser_read_document.' };
  const tool = type === 'pdf' ? 'browser_output_read' : 'browser_read_document';
  if (!unfinished && text.length <= START_CHARS) return { type, pages, note: noteOf(excerpt, tool), text };
  const start = firstLines(text);
  // The offsets of a PDF count in the same masked text as those of browser_output_read.
  const more =
    type === 'pdf'
      ? 'For the rest, call browser_output_read with this name and offset, or a page.'
      : `This is its start. ${type === 'feed' ? 'browser_read_urls gives all its fields, or its links' : `${tool} gives all of it`}.`;
  return {
    type,
    pages,
    next_offset: type === 'pdf' ? start.length : undefined,
    note: noteOf(excerpt, tool, more),
    text: start,
  };
}

function firstLines(text: string): string {
  const lineEnd = text.lastIndexOf('\n', START_CHARS) + 1;
  return text.slice(0, lineEnd > START_CHARS / 2 ? lineEnd : cutPoint(text, Math.min(START_CHARS, text.length)));
}
