import * as z from 'zod';
import type { Browser } from '../../browser/browser.js';
import { summarize } from '../../browser/page-access.js';
import type { Dialog, Tab } from '../../browser/core/tab.js';
import { invalidArgument } from '../../common/errors.js';
import { defineTool } from '../define.js';
import { currentPage } from '../shared/pages.js';
import { open, permittedUrl } from '../shared/opening.js';

interface TabList {
  tabs: { index: number; handle: string; title: string; url: string; dialog?: Dialog['type'] }[];
  current: number | null;
}

async function listTabs({ tabs, chrome }: Browser): Promise<TabList> {
  const list: TabList['tabs'] = [];
  for (const tab of tabs.all) {
    const state = await chrome('contextState', tab.id);
    if (state) list.push({ index: list.length, handle: tab.id, ...summarize(state), dialog: tab.dialog?.type });
  }
  return { tabs: list, current: list.find(({ handle }) => handle === tabs.current?.id)?.index ?? null };
}

function tabAt({ tabs }: Browser, index: number | undefined): Tab {
  const tab = index === undefined ? undefined : tabs.all.at(index);
  if (tab) return tab;
  throw invalidArgument(`Give an index from 0 to ${tabs.all.length - 1}, as browser_tabs lists them.`);
}

export const tabTools = [
  defineTool({
    group: 'core',
    name: 'browser_tabs',
    description: 'List, open, select or close tabs. A tab that a page opens must be selected first.',
    input: {
      action: z.enum(['list', 'new', 'select', 'close']).describe('What to do'),
      index: z.int().optional().describe('From 0; negative counts from the end'),
      url: z.string().optional().describe('For new'),
    },
    effect: 'acts',
    slim: true,
    async handler({ action, index, url }, context) {
      const destination = action === 'new' && url !== undefined ? await permittedUrl(context, url) : undefined;
      const { browser, tab } = await currentPage(context);
      tab.selectedFrame = undefined;
      if (action === 'new') await browser.tabs.open();
      if (action === 'select') browser.tabs.select(tabAt(browser, index));
      if (action === 'close') await browser.tabs.close(index === undefined ? tab : tabAt(browser, index));
      if (action !== 'list') await browser.tabs.front();
      const arrival = destination && (await open(context, destination));
      return { ...arrival, ...(await listTabs(browser)) };
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_close',
    description: 'Close the current tab. The last one is replaced by a blank tab.',
    input: {},
    effect: 'removes',
    local: true,
    async handler(_args, context) {
      const { browser, tab } = await currentPage(context);
      await browser.tabs.close(tab);
      return { closed: tab.id, remaining: browser.tabs.all.map(({ id }) => id) };
    },
  }),
] as const;
