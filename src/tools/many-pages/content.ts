import { downloadSource, hidesXmlFields, plainTextOf } from '../../browser/documents/shown-file.js';
import type { Page } from '../../browser/page.js';
import { readLinks, readMarkdown, readText } from '../../browser/reading/content.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import { codeOf } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import { noteOf } from '../../documents/documents.js';
import { linkLines } from '../shared/link-lines.js';
import type { ResultEntry, Format } from './results.js';

export const MOST_CHARS = 1_000_000;
const TOO_LONG = 'The text stops after a million characters.';
const ONLY_AS_SHOWN = 'The source of this XML could not be read, so this is only what the browser shows of it.';

export type Content = Pick<ResultEntry, 'note' | 'pages' | 'downloads' | 'title' | 'page_kind' | 'next_page'> & {
  text?: string;
};

/** The text of the document that a tab shows. */
export async function contentOfPage(page: Page, format: Format): Promise<Content> {
  if (format === 'status') return {};
  const { text, ...facts } = await contentOfShownFile(page, format);
  if (text !== undefined) return { text, ...facts };
  const shown = await contentAsShown(page, format);
  return { ...facts, ...shown, note: [facts.note, shown.note].filter(Boolean).join(' ') || undefined };
}

/** Reads XML or plain text that the browser shows wrongly. The result has no text if what the browser shows will do. */
async function contentOfShownFile(page: Page, format: Format): Promise<Content> {
  if (!(await hidesXmlFields(page))) return format === 'links' ? {} : plainTextOf(page, 2 * MOST_CHARS);
  const download = await downloadSource(page);
  if (!download) return { note: ONLY_AS_SHOWN };
  const { name, path, contentType, url, state } = download;
  const downloads = [{ name, url, state }];
  try {
    const span = { chars: MOST_CHARS, patienceMs: Infinity };
    const excerpt = await page.browser.plan.documents.read({ path, contentType, url, ocr: false }, span, page.wait);
    const { feed, text, unfinished } = excerpt;
    if (!feed) return { downloads };
    const isCut = unfinished && format !== 'links';
    const note = noteOf(excerpt, 'browser_read_document', isCut && 'browser_read_document gives the rest.');
    return { downloads, title: feed.title, text: format === 'links' ? linkLines(feed.links) : text, note };
  } catch (error) {
    if (!codeOf(error)?.startsWith('document_')) throw error;
    return { downloads, note: ONLY_AS_SHOWN };
  }
}

async function contentAsShown({ top, browser }: Page, format: Format): Promise<Content> {
  await discoverClosedRoots(top);
  if (format === 'text') {
    const { text, complete } = await readText(top, undefined, 2 * MOST_CHARS);
    // Masking can shorten the text so much that its cut end would look like the real one.
    const isEnough = complete || browser.plan.redactor.text(text).length > MOST_CHARS;
    return { text: isEnough ? text : (await readText(top)).text };
  }
  if (format === 'markdown') {
    const { markdown, note, page_kind, next_page } = await readMarkdown(top, 'format "text"');
    return { text: markdown, page_kind, next_page, note };
  }
  const { items, frames_left_out: unread } = await readLinks(top);
  return { text: linkLines(items), note: unread && `Frames that could not be read: ${unread.length}.` };
}

/** Masks a text, and only then holds it to the limit. */
export function withMaskedText(page: Page, { text, ...facts }: Content): Content {
  const masked = text && page.browser.plan.redactor.text(text);
  if (!masked || masked.length <= MOST_CHARS) return { ...facts, text: masked };
  return { ...facts, text: clip(masked, MOST_CHARS), note: facts.note ? `${facts.note} ${TOO_LONG}` : TOO_LONG };
}
