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
const DOCUMENT_NAME = /\.(docx?|xlsx?|pptx?|od[tsp]|rtf|epub|eml|msg)$/i;
const DOCUMENT_TYPE = /officedocument|opendocument|msword|ms-(excel|powerpoint|outlook)|\/(rtf|epub|rfc822)/i;
const MORE = {
  pdf: 'For the rest, call browser_output_read with this name and offset, or a page.',
  feed: 'This is its start. browser_read_urls gives all its fields, or its links.',
  document: 'This is its start. browser_read_document with this name gives all of it.',
};

type Kind = keyof typeof MORE;
type Start = Omit<NonNullable<Report['pdf']>, 'name'> & { type?: string; text?: string };

/** A name or a header only decides whether the action waits for the file. Its bytes then say how it is read. */
function promisedKind({ path, contentType = '' }: Download): Kind | undefined {
  if (/\.pdf$/i.test(path) || /pdf/i.test(contentType)) return 'pdf';
  if (/\/(x-)?(rss|atom|rdf)\+xml/i.test(contentType)) return 'feed';
  if (/\.(rss|atom)$|sitemap[^/\\]*\.xml(\(\d+\))?(\.gz)?$/i.test(path)) return 'feed';
  return DOCUMENT_NAME.test(path) || DOCUMENT_TYPE.test(contentType) ? 'document' : undefined;
}

/** The browser saves a document and does not show it, so the report of the action that opened one gives the start of its text. */
export async function withOpenedFile(page: Page, report: Report): Promise<Report> {
  // The tool that opened a hidden tab reads the whole file itself.
  if (!report.downloads || report.dialog || page.tab.hidden) return report;
  const giveUpAt = Math.min(Date.now() + DOWNLOAD_PATIENCE_MS, (Date.now() + page.wait.deadline) / 2);
  const isWanted = (each: Download): boolean => promisedKind(each) !== undefined;
  const { download, downloads } = await awaitDownload(page, report.downloads, isWanted, giveUpAt);
  const kind = download && promisedKind(download);
  if (!kind || download.state === 'failed') return { ...report, downloads };
  const { text, type, ...facts } = await startOf(page, download, kind);
  const page_text = text ? `${report.page_text ? `${report.page_text}\n` : ''}${text}` : report.page_text;
  const file = { name: download.name, ...(kind === 'document' && { type }), ...facts };
  return { ...report, downloads, [kind]: file, ...(page_text && { page_text }) };
}

async function startOf(page: Page, download: Download, kind: Kind): Promise<Start> {
  if (download.state === 'running')
    return {
      note: 'Still downloading. browser_download with its url waits for it. Once it is complete, read it with browser_read_document.',
    };
  try {
    return await readStart(page, download, kind);
  } catch (error) {
    // The action itself has worked, so a bad file must not fail it.
    if (page.wait.signal.aborted) throw error;
    const isExplained = codeOf(error)?.startsWith('document_');
    return { note: isExplained ? messageOf(error) : `It could not be read (${messageOf(error)}).` };
  }
}

async function readStart(page: Page, { path, contentType, url }: Download, kind: Kind): Promise<Start> {
  const { signal, progress } = page.wait;
  const excerpt = await page.browser.plan.documents.read(
    { path, contentType, url, ocr: false, withFacts: kind === 'document' },
    { chars: START_CHARS, patienceMs: READING_PATIENCE_MS },
    { signal, progress, deadline: page.patienceUntil(READING_PATIENCE_MS) },
  );
  const { type, pages, text, unfinished } = excerpt;
  if (kind === 'pdf' && type !== 'pdf') return { note: 'The file is not a PDF. Read it with browser_read_document.' };
  const tool = kind === 'pdf' ? 'browser_output_read' : 'browser_read_document';
  if (!unfinished && text.length <= START_CHARS) return { type, pages, note: noteOf(excerpt, tool), text };
  const start = firstLines(text);
  const note = noteOf(excerpt, tool, MORE[kind]);
  // The offset counts in the masked text, as those of browser_output_read do.
  return { type, pages, next_offset: kind === 'pdf' ? start.length : undefined, note, text: start };
}

function firstLines(text: string): string {
  const lineEnd = text.lastIndexOf('\n', START_CHARS) + 1;
  return text.slice(0, lineEnd > START_CHARS / 2 ? lineEnd : cutPoint(text, Math.min(START_CHARS, text.length)));
}
