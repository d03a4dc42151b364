import type { Page } from '../../browser/page.js';
import { readLinks, readMarkdown, readText } from '../../browser/reading/content.js';
import { discoverClosedRoots } from '../../browser/reading/outline.js';
import { clip } from '../../common/text.js';
import type { Entry, Format } from './outcome.js';

export const MOST_CHARS = 1_000_000;
const TOO_LONG = 'The text stops after a million characters.';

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

export function linkLines(links: { href: string; text: string }[]): string {
  const lines = links.map(({ href, text }) => `${href.replace(/\s/g, encodeURIComponent)} ${text}`.trim());
  return [...new Set(lines)].join('\n');
}

/** Masks a text, and only then holds it to the limit. */
export function withMaskedText(page: Page, { text, ...facts }: Content): Content {
  const masked = text && page.browser.plan.redactor.text(text);
  if (!masked || masked.length <= MOST_CHARS) return { ...facts, text: masked };
  return { ...facts, text: clip(masked, MOST_CHARS), note: facts.note ? `${facts.note} ${TOO_LONG}` : TOO_LONG };
}
