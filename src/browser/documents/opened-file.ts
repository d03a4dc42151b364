import { codeOf, messageOf } from '../../common/errors.js';
import { cutPoint } from '../../common/text.js';
import type { Download } from '../downloads/owner.js';
import { isPdf, readPdfText } from '../../support/documents/pdf-text.js';
import type { Page } from '../page.js';
import type { Report } from '../watch/report.js';
import { awaitDownload } from '../downloads/download-wait.js';
import { claimsFeed, readFeedFile } from './feed-file.js';

const START_CHARS = 6000;
const DOWNLOAD_PATIENCE_MS = 15_000;
const READING_PATIENCE_MS = 15_000;

type Start = Omit<NonNullable<Report['pdf']>, 'name'> & { text?: string };

export function claimsPdf({ path, contentType = '' }: Download): boolean {
  return /\.pdf$/i.test(path) || /pdf/i.test(contentType);
}

/** PDFs and most feeds are saved and not shown, so the report of the action that opened one gives the start of its text. */
export async function withOpenedFile(page: Page, report: Report): Promise<Report> {
  // What opens a hidden tab reads the whole file itself.
  if (!report.downloads || report.dialog || page.tab.hidden) return report;
  const giveUpAt = Math.min(Date.now() + DOWNLOAD_PATIENCE_MS, (Date.now() + page.wait.deadline) / 2);
  const isWanted = (each: Download): boolean => claimsPdf(each) || claimsFeed(each);
  const { download, downloads } = await awaitDownload(page, report.downloads, isWanted, giveUpAt);
  if (!download || download.state === 'failed') return { ...report, downloads };
  const { text, ...facts } = await startOf(page, download);
  const page_text = text ? `${report.page_text ? `${report.page_text}\n` : ''}${text}` : report.page_text;
  const file = { name: download.name, ...facts };
  return {
    ...report,
    downloads,
    ...(claimsPdf(download) ? { pdf: file } : { feed: file }),
    ...(page_text && { page_text }),
  };
}

async function startOf(page: Page, download: Download): Promise<Start> {
  if (download.state === 'running')
    return {
      note: 'Still downloading. browser_download with its url waits for it. Once it is complete, read it with browser_output_read.',
    };
  try {
    return await (claimsPdf(download) ? startOfPdf(page, download.path) : startOfFeed(page, download));
  } catch (error) {
    // The action itself has worked, so a bad file must not fail it.
    if (page.wait.signal.aborted) throw error;
    const isExplained = /^(pdf|feed)_/.test(codeOf(error) ?? '');
    return { note: isExplained ? messageOf(error) : `It could not be read (${messageOf(error)}).` };
  }
}

async function startOfPdf(page: Page, path: string): Promise<Start> {
  if (!(await isPdf(path))) return { note: 'The file is not a PDF. Read it with browser_output_read.' };
  const { redactor, bundle } = page.browser.plan;
  const { signal, progress } = page.wait;
  const { pages, complete, note, ...read } = await readPdfText(
    path,
    { signal, progress, deadline: page.patienceUntil(READING_PATIENCE_MS) },
    { maxChars: START_CHARS, resourcesDir: bundle.resourcesDir },
  );
  // Offsets count in the masked text, as they do for browser_output_read.
  const text = redactor.text(read.text);
  if (complete && text.length <= START_CHARS) return { pages, note, text };
  const start = firstLines(text);
  const more = 'For the rest, call browser_output_read with this name and offset, or a page.';
  return { pages, next_offset: start.length, note: note ? `${note} ${more}` : more, text: start };
}

async function startOfFeed(page: Page, download: Download): Promise<Start> {
  const text = page.browser.plan.redactor.text((await readFeedFile(page, download)).text);
  if (text.length <= START_CHARS) return { text };
  return { note: 'This is its start. browser_read_urls gives all its fields, or its links.', text: firstLines(text) };
}

function firstLines(text: string): string {
  const lineEnd = text.lastIndexOf('\n', START_CHARS) + 1;
  return text.slice(0, lineEnd > START_CHARS / 2 ? lineEnd : cutPoint(text, Math.min(START_CHARS, text.length)));
}
