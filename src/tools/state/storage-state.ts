import * as z from 'zod';
import type { Page } from '../../browser/page.js';
import type { Item } from '../../browser/page/storage-items.js';
import { messageOf } from '../../support/errors.js';
import { defineTool } from '../define.js';
import { stateOf, storageOf } from '../shared/browser-scripts.js';
import { currentSite } from '../shared/current-site.js';
import { filename, offset } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { valueReply } from '../shared/paging.js';
import { type LoadedState, type OriginState, readStateFile, STATE_FORMAT, type StorageState } from './state-file.js';

/** sessionStorage belongs to a tab, so only that of the current page can be reached. */
async function currentSessionStorage(page: Page): Promise<{ origin: string; items: Item[] } | undefined> {
  return /^https?:/.test((await page.state()).documentUri) ? storageOf(page.top)('sessionItems') : undefined;
}

async function collect(page: Page): Promise<StorageState> {
  const state = stateOf(page.browser);
  const current = await currentSessionStorage(page);
  const origins: OriginState[] = [];
  for (const origin of new Set([...(current ? [current.origin] : []), ...page.browser.tabs.visitedOrigins])) {
    const session = origin === current?.origin ? current.items : undefined;
    const local = await state('localItems', origin);
    if (session ?? local.length > 0) origins.push({ origin, local_storage: local, session_storage: session ?? [] });
  }
  return { ...STATE_FORMAT, cookies: await state('listCookies'), origins };
}

async function restoreCookies(
  page: Page,
  cookies: LoadedState['cookies'],
): Promise<{ name: string; domain: string; reason: string }[]> {
  const state = stateOf(page.browser);
  const host = (await currentSite(page))?.host ?? '';
  const placed = [];
  for (const { partition, ...cookie } of cookies) {
    placed.push({
      ...cookie,
      domain: cookie.domain || host,
      first_party: cookie.first_party ?? (partition && (await state('siteOf', partition))),
    });
  }
  const refusals = await state('addCookies', placed);
  return placed.flatMap(({ name, domain }, index) =>
    refusals[index] ? { name, domain, reason: refusals[index] } : [],
  );
}

async function restoreOrigins(
  page: Page,
  entries: OriginState[],
): Promise<{ origins: string[]; skipped: { origin: string; reason: string }[] }> {
  const current = await currentSessionStorage(page);
  const origins: string[] = [];
  const skipped: { origin: string; reason: string }[] = [];
  for (const entry of entries) {
    try {
      if (!/^https?:/i.test(entry.origin) || !URL.canParse(entry.origin))
        throw new Error('It is not an http(s) origin.');
      const { origin } = new URL(entry.origin);
      const isOpen = origin === current?.origin;
      // Through the page where it is open, since it may hold a snapshot of its storage.
      if (isOpen) await storageOf(page.top)('set', 'localStorage', entry.local_storage);
      else await stateOf(page.browser)('setLocalItems', origin, entry.local_storage);
      page.browser.tabs.visitedOrigins.add(origin);
      origins.push(origin);
      if (isOpen) await storageOf(page.top)('set', 'sessionStorage', entry.session_storage);
      else if (entry.session_storage.length > 0)
        throw new Error('Its sessionStorage belongs to a tab: open the site, then restore again.');
    } catch (error) {
      page.checkUsable();
      skipped.push({ origin: entry.origin, reason: messageOf(error) });
    }
  }
  return { origins, skipped };
}

export const storageStateTools = [
  defineTool({
    group: 'state',
    name: 'browser_storage_state',
    description: "Export every site's cookies and localStorage, to keep logins. Prefer filename.",
    input: { filename, offset },
    effect: 'saves',
    handler: async (args, context) =>
      valueReply(context, 'storage_state', await collect(await currentPage(context)), args),
  }),
  defineTool({
    group: 'state',
    name: 'browser_set_storage_state',
    description: "Restore a saved storage state, ours or Playwright's. No page need be open.",
    input: { filename: z.string().describe('The saved file') },
    effect: 'changes',
    local: true,
    async handler(args, context) {
      const { cookies, origins } = readStateFile(await context.session.paths.resolveInput(args.filename));
      const page = await currentPage(context);
      page.checkUsable();
      const refused = await restoreCookies(page, cookies);
      return {
        applied: {
          cookies: cookies.length - refused.length,
          ...(await restoreOrigins(page, origins)),
          skipped_cookies: refused,
        },
      };
    },
  }),
] as const;
