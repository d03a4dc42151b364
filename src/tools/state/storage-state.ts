import * as z from 'zod';
import type { Page } from '../../browser/page.js';
import type { Item } from '../../page/storage-items.js';
import { type Applied, EXPIRED, restoreState } from '../../session/logins/restore.js';
import { type OriginState, readStateFile, STATE_FORMAT, type StorageState } from '../../session/logins/state-file.js';
import { defineTool } from '../define.js';
import { stateOf, storageOf } from '../shared/browser-scripts.js';
import { filename, offset } from '../shared/fields.js';
import { currentPage } from '../shared/pages.js';
import { valueReply } from '../shared/paging.js';

const MOST_SKIPPED_LISTED = 50;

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

/** A whole browser's export can have thousands of expired cookies, which must not crowd out the other reasons. */
function shortened(applied: Applied): Applied & { skipped_cookies_total?: number } {
  const all = applied.skipped_cookies;
  if (all.length <= MOST_SKIPPED_LISTED) return applied;
  const expiredLast = all.toSorted((a, b) => Number(a.reason === EXPIRED) - Number(b.reason === EXPIRED));
  return { ...applied, skipped_cookies: expiredLast.slice(0, MOST_SKIPPED_LISTED), skipped_cookies_total: all.length };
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
    description:
      "Load a storage state (ours or Playwright's), cookies.txt or cookie add-on's JSON. No page need be open.",
    input: { filename: z.string().describe('The saved file') },
    effect: 'changes',
    local: true,
    async handler(args, context) {
      const state = readStateFile(await context.session.paths.resolveInput(args.filename));
      const page = await currentPage(context);
      page.checkUsable();
      const applied = await restoreState(page.browser, state, {
        origin: (await currentSessionStorage(page))?.origin,
        set: (area, items) => storageOf(page.top)('set', area, items),
        checkUsable: () => page.checkUsable(),
      });
      return { applied: shortened(applied) };
    },
  }),
] as const;
