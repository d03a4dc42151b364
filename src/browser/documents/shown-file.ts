// Handles XML and plain text, which the browser displays rather than saves, and may display wrongly.
import type * as ShownFileScript from '../../page/shown-file.script.js';
import { sleep } from '../../support/wait.js';
import type { Download } from '../downloads/owner.js';
import type { Page } from '../page.js';

const XML_DATA = /^(text|application)\/((x-)?(rss|atom|rdf)\+)?xml\b/i;
const POLL_MS = 100;
/** Kept back from the call's time, to parse the file or else read what is shown. */
const RESERVE_MS = 3000;

export interface PlainText {
  /** The text decoded as UTF-8. It is absent when the browser's own decoding is right. */
  text?: string;
  note?: string;
}

/** Corrects a plain text file that is UTF-8 but is shown in a legacy charset, or notes that the charset is a guess. */
export async function plainTextOf(page: Page, maxChars: number): Promise<PlainText> {
  const type = page.browser.network.documentRequestOf(page.tab.id)?.response?.mimeType ?? '';
  if (!/^text\/plain/i.test(type)) return {};
  const shown = await page.top.script<typeof ShownFileScript>('shown-file')('legacyText', maxChars);
  if (shown?.asUtf8) return { text: shown.asUtf8 };
  return shown && !/charset=/i.test(type) ? { note: `No charset was declared, so ${shown.charset} is a guess.` } : {};
}

/** Whether the answer was XML, and the browser shows an error or a styled page in place of its fields. */
export async function hidesXmlFields({ browser, tab, top }: Page): Promise<boolean> {
  const { request, response } = browser.network.documentRequestOf(tab.id) ?? {};
  if (request?.method !== 'GET' || !response || response.status >= 400 || !XML_DATA.test(response.mimeType))
    return false;
  return !(await top.script<typeof ShownFileScript>('shown-file')('showsXmlFields'));
}

/** Downloads the XML that a tab shows, since the browser keeps no source of it. Gives undefined if that fails. */
export async function downloadSource({ browser, tab, wait }: Page): Promise<Download | undefined> {
  const { downloads } = browser.plan;
  const address = browser.network.documentRequestOf(tab.id)?.request.url ?? '';
  if (!/^https?:/.test(address)) return undefined;
  const begun = downloads.begin(address, {});
  try {
    while (begun.state === 'running' && Date.now() < wait.deadline - RESERVE_MS) await sleep(POLL_MS, wait.signal);
  } finally {
    if (begun.state !== 'complete') await downloads.discard(begun.name);
  }
  return begun.state === 'complete' ? downloads.named(begun.name) : undefined;
}
