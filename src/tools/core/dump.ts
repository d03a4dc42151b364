import { basename } from 'node:path';
import * as z from 'zod';
import { readText } from '../../browser/reading/content.js';
import { readOutline } from '../../browser/reading/outline.js';
import type { Page } from '../../browser/page.js';
import type { Area } from '../../page/storage.script.js';
import { takeScreenshot } from '../../browser/reading/screenshot.js';
import { codeOf } from '../../common/errors.js';
import type { SavedFile } from '../../support/files/whole-file.js';
import { defineTool } from '../define.js';
import { sourceToSave } from '../documents/saved-source.js';
import { extractFrom, stateOf, storageOf } from '../shared/browser-scripts.js';
import { currentSite } from '../shared/current-site.js';
import { currentPage } from '../shared/pages.js';
import { loggedRequests } from '../shared/requests.js';
import { versionsOf } from '../shared/versions.js';

const TREE_DEPTH = 12;

async function storageKeys(page: Page, area: Area): Promise<{ keys: string[]; size: number }> {
  const keys = await storageOf(page.frame)('keys', area).catch((error: unknown) => {
    if (codeOf(error) === 'no_storage') return [];
    throw error;
  });
  return { keys, size: keys.length };
}

/** Each artifact's file ending and content. Text and bytes are written as they are, anything else as JSON. */
async function capture(
  page: Page,
  png: Buffer,
  source: string,
): Promise<Record<string, [ending: string, content: unknown]>> {
  const { frame, browser } = page;
  const site = (await currentSite(page))?.site;
  const messages = browser.console.from();
  const requests = loggedRequests(browser).map(({ facts }) => facts);
  const counted = ({ length }: unknown[]): object => ({ count: length, total: length, truncated: false });
  return {
    source: ['html', source],
    text: ['txt', (await readText(frame)).text],
    outline: ['txt', (await readOutline(frame, undefined, { urls: true })).text],
    snapshot: ['json', await extractFrom(frame)('elementTree', undefined, TREE_DEPTH, false)],
    screenshot: ['png', png],
    cookies: ['json', { cookies: site === undefined ? [] : await stateOf(browser)('listCookies', site) }],
    localstorage: ['json', await storageKeys(page, 'localStorage')],
    sessionstorage: ['json', await storageKeys(page, 'sessionStorage')],
    console: ['json', { messages, supported: true, ...counted(messages) }],
    network: ['json', { requests, ...counted(requests) }],
  };
}

export const dumpTool = defineTool({
  group: 'core',
  name: 'browser_dump_page',
  description:
    'Save source, text, outline, screenshot, cookies, storage keys and logs, with a manifest of SHA-256 sums.',
  input: { prefix: z.string().min(1).optional().describe('Start of the file names') },
  effect: 'saves',
  async handler(args, context) {
    const { files } = context.session;
    const prefix = args.prefix ?? files.freshName('dump');
    files.prepare(`${prefix}-manifest.json`);
    const page = await currentPage(context);
    const { url, title } = await page.state();
    const capturedAt = new Date().toISOString();
    const { png, note } = await takeScreenshot(page, { fullPage: true });
    const { source, note: sourceNote } = await sourceToSave(page.frame);
    const notes = { source_note: sourceNote, screenshot_note: note };

    const saved = new Map<string, SavedFile>();
    for (const [key, [ending, content]] of Object.entries(await capture(page, png, source))) {
      const name = `${prefix}-${key}.${ending}`;
      const saving =
        content instanceof Buffer
          ? files.writeBytes(name, content)
          : typeof content === 'string'
            ? files.writeText(name, content)
            : files.writeJson(name, content);
      saved.set(key, await saving);
    }
    const manifest = await files.writeJson(`${prefix}-manifest.json`, {
      format: 'torbrowser-mcp-capture',
      version: 1,
      url,
      title,
      status: page.tab.navigations.get(page.tab.id)?.status,
      captured_at: capturedAt,
      versions: await versionsOf(context.session),
      ...notes,
      files: [...saved.values()].map(({ path, bytes, sha256 }) => ({ name: basename(path), bytes, sha256 })),
    });
    saved.set('manifest', manifest);
    const each = (fact: 'path' | 'sha256'): Record<string, string> =>
      Object.fromEntries([...saved].map(([key, file]) => [key, file[fact]]));
    const replaced = [...saved.values()].find((file) => file.replaced)?.replaced;
    return { prefix, artifacts: each('path'), sha256: each('sha256'), replaced, url, title, ...notes };
  },
});
