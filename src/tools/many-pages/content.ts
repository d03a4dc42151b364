import { readFile } from 'node:fs/promises';
import { awaitDownload } from '../../browser/downloads/download-wait.js';
import { claimsFeed, readFeedFile } from '../../browser/documents/feed-file.js';
import { claimsPdf } from '../../browser/documents/opened-file.js';
import type { Page } from '../../browser/page.js';
import { readLinks, readMarkdown, readText } from '../../browser/reading/content.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import { codeOf, messageOf } from '../../common/errors.js';
import { clip } from '../../common/text.js';
import type { Download } from '../../browser/downloads/owner.js';
import { decodeFile } from '../../support/documents/charsets.js';
import { isPdf, readPdfText } from '../../support/documents/pdf-text.js';
import type { KeptFile } from '../shared/page-keeper.js';
import type { Entry, Format } from './outcome.js';

const MOST_CHARS = 1_000_000;
const TOO_LONG = 'The text stops after a million characters.';
const READ_IT_YOURSELF =
  'This is a file. browser_download with its url waits for it. Once it is complete, read it with browser_output_read.';
/** Kept back from the call's time, to parse a file that has only just come. */
const PARSING_RESERVE_MS = 3000;

export type Content = Pick<Entry, 'note' | 'pages' | 'downloads' | 'title'> & { text?: string };

/** The text of the document that a tab shows. */
export async function contentOfPage({ top, browser }: Page, format: Format): Promise<Content> {
  if (format === 'status') return {};
  await discoverClosedRoots(top);
  if (format === 'text') {
    const { text, complete } = await readText(top, undefined, 2 * MOST_CHARS);
    // Masking can shorten the text so much that its cut end would look like the real one.
    const isEnough = complete || browser.plan.redactor.text(text).length > MOST_CHARS;
    return { text: isEnough ? text : (await readText(top)).text };
  }
  if (format === 'markdown') {
    const { markdown, note } = await readMarkdown(top, 'format "text"');
    return { text: markdown, note };
  }
  const { items, frames_left_out: unread } = await readLinks(top);
  return { text: linkLines(items), note: unread && `Frames that could not be read: ${unread.length}.` };
}

/** The text of the file that a URL turned out to be, if that is a PDF, a feed or text. */
export async function contentOfDownload(
  page: Page,
  reported: NonNullable<Entry['downloads']>,
  format: Format,
): Promise<Content> {
  if (format === 'status') return {};
  const isText = ({ contentType = '' }: Download): boolean =>
    format !== 'links' && /^text\/|^[^;]*(json|xml)\s*(;|$)/i.test(contentType);
  const isWanted = (each: Download): boolean => claimsPdf(each) || claimsFeed(each) || isText(each);
  const { download, downloads } = await awaitDownload(
    page,
    reported,
    isWanted,
    page.wait.deadline - PARSING_RESERVE_MS,
  );
  if (download?.state === 'failed') return { downloads, note: download.error };
  try {
    const content = download?.state === 'complete' ? await contentOfFile(page, download, format) : undefined;
    return { downloads, ...(content ?? { note: READ_IT_YOURSELF }) };
  } catch (error) {
    if (!/^(pdf|feed)_/.test(codeOf(error) ?? '')) throw error;
    return { downloads, note: messageOf(error) };
  }
}

/** A status needs none of the file that a URL turned out to be. */
export async function dropDownloads({ browser }: Page, reported: NonNullable<Entry['downloads']>): Promise<Content> {
  await Promise.all(reported.map(({ name }) => browser.plan.downloads.discard(name)));
  const downloads = reported.map((each) => ({ ...each, state: 'cancelled' }));
  return { downloads, note: 'This is a file, and it was not saved. browser_download saves it.' };
}

/** The file that a URL turned out to be, of any type. Its text is read again unless `content` is that already. */
export async function fileToKeep(
  page: Page,
  reported: NonNullable<Entry['downloads']>,
  format: Format,
  content: Content,
): Promise<{ file?: KeptFile; downloads: Entry['downloads'] }> {
  const giveUpAt = page.wait.deadline - PARSING_RESERVE_MS;
  const { download, downloads } = await awaitDownload(page, reported, () => true, giveUpAt);
  const { text } =
    format === 'text' || format === 'markdown' ? content : await contentOfDownload(page, reported, 'text');
  return { file: download && { download, text }, downloads };
}

async function contentOfFile(page: Page, download: Download, format: Format): Promise<Content | undefined> {
  const { path, size } = download;
  if (await isPdf(path)) {
    const { resourcesDir } = page.browser.plan.bundle;
    const { text, pages, note, complete } = await readPdfText(path, page.wait, { maxChars: MOST_CHARS, resourcesDir });
    const links = Array.from(text.matchAll(/^\[Link: (.*)\]$/gm), ([, href = '']) => ({ href, text: '' }));
    const notes = [note, !complete && 'Not all pages were read: browser_output_read gives the rest.'];
    return {
      pages,
      text: format === 'links' ? linkLines(links) : text,
      note: notes.filter(Boolean).join(' ') || undefined,
    };
  }
  if (claimsFeed(download)) {
    const { title, text, links } = await readFeedFile(page, download);
    return { title, text: format === 'links' ? linkLines(links) : text };
  }
  if (format === 'links' || size > MOST_CHARS) return undefined;
  const decoded = await decodeFile(await readFile(path), {
    name: path,
    contentType: download.contentType,
  });
  return decoded && { text: decoded.text, note: decoded.note && `${decoded.note} browser_output_read takes encoding.` };
}

function linkLines(links: { href: string; text: string }[]): string {
  const lines = links.map(({ href, text }) => `${href.replace(/\s/g, encodeURIComponent)} ${text}`.trim());
  return [...new Set(lines)].join('\n');
}

/** Masks a text, and only then holds it to the limit. */
export function withMaskedText(page: Page, { text, ...facts }: Content): Content {
  const masked = text && page.browser.plan.redactor.text(text);
  if (!masked || masked.length <= MOST_CHARS) return { ...facts, text: masked };
  return { ...facts, text: clip(masked, MOST_CHARS), note: facts.note ? `${facts.note} ${TOO_LONG}` : TOO_LONG };
}
