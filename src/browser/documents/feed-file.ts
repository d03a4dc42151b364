// The browser saves a feed that is sent as RSS or Atom, and a packed sitemap, where it would show plain XML.
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { ToolError } from '../../common/errors.js';
import type * as XmlScript from '../../page/xml-file.script.js';
import type { Download } from '../downloads/owner.js';
import { decodeFile } from '../../support/documents/charsets.js';
import { Page } from '../page.js';

const LARGEST_BYTES = 16 * 1024 * 1024;

export function claimsFeed({ path, contentType = '' }: Download): boolean {
  return (
    /\/(x-)?(rss|atom|rdf)\+xml/i.test(contentType) || /\.(rss|atom)$|sitemap[^/\\]*\.xml(\(\d+\))?(\.gz)?$/i.test(path)
  );
}

/** Has it parsed in a blank tab, so that it reaches neither the server's privileges nor another site's process. */
export async function readFeedFile(page: Page, download: Download): Promise<XmlScript.XmlFile> {
  const { browser, wait, explainFailure } = page;
  const facts = { name: 'feed.xml', contentType: download.contentType };
  const decoded = await decodeFile(await bytesOf(download), facts);
  if (!decoded) throw new ToolError('feed_unreadable', 'The file is not text.');
  const tab = await browser.tabs.openHidden();
  try {
    const script = new Page(browser, tab, wait, explainFailure).top.script<typeof XmlScript>('xml-file');
    // Many feeds begin with a blank line, which XML forbids.
    return await script('readXml', decoded.text.trimStart(), download.url);
  } finally {
    await browser.tabs.close(tab);
  }
}

async function bytesOf({ path, size }: Download): Promise<Buffer> {
  const unreadable = (fault: string): ToolError =>
    new ToolError('feed_unreadable', `The file ${fault}, so its fields are not read.`);
  if (size > LARGEST_BYTES) throw unreadable('is over 16 MB');
  const bytes = await readFile(path);
  if (bytes.toString('hex', 0, 2) !== '1f8b') return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: LARGEST_BYTES }).catch(() => {
    throw unreadable('is damaged, or unpacks to over 16 MB');
  });
}
