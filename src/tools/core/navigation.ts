import * as z from 'zod';
import { BidiError } from '../../browser/link/bidi.js';
import type { Page, PageSummary } from '../../browser/page.js';
import { Aftermath, type Report } from '../../browser/report.js';
import { isWebUrl, parseTypedUrl } from '../../policy/urls.js';
import { ToolError } from '../../support/errors.js';
import { checkOnionAddress } from '../../tor/failures.js';
import { defineTool, type ToolContext } from '../define.js';
import { timeout } from '../shared/fields.js';
import { currentPage, onlinePage } from '../shared/pages.js';

type Arrived = Omit<Report, 'navigated'> & PageSummary;

/** A typed URL that may be opened. Nothing has touched the network yet. */
export async function permittedUrl({ session }: ToolContext, typed: string): Promise<URL> {
  const url = parseTypedUrl(typed);
  await session.urls.checkNavigation(url);
  if (/\.onion\.?$/.test(url.hostname)) checkOnionAddress(url.hostname);
  return url;
}

export async function open(
  context: ToolContext,
  url: URL,
  options: { allow_http?: boolean; timeout?: number } = {},
): Promise<Arrived> {
  await context.session.runningBrowser?.health.prepareToLeave(context.wait);
  const page = await (isWebUrl(url) ? onlinePage(context) : currentPage(context));
  if (options.allow_http && isWebUrl(url)) await page.browser.chrome('allowHttp', url.href.replace(/^https:/, 'http:'));
  return travel(page, () => load(page, url), options.timeout);
}

async function load(page: Page, url: URL): Promise<unknown> {
  const [address = '', fragment] = url.href.split('#');
  const staysInDocument = async (): Promise<boolean> =>
    fragment !== undefined && (await page.state()).url.split('#')[0] === address;
  if (url.protocol !== 'data:' || (await staysInDocument())) {
    return page.browser.bidi.send('browsingContext.navigate', { context: page.tab.id, url: url.href, wait: 'none' });
  }
  await page.browser.chrome('loadApart', page.tab.id, url.href);
  // Nothing answers when this load starts, so the wait for it ends at the tab's event, or with the call.
  return new Promise(() => undefined);
}

async function travel(page: Page, start: () => Promise<unknown>, seconds?: number): Promise<Arrived> {
  page.checkUsable();
  const aftermath = new Aftermath(page, seconds && seconds * 1000);
  const { navigated: _navigated, ...report } = await aftermath.followNavigation(start);
  if (aftermath.failure) throw aftermath.failure;
  const { url, title } =
    report.url === undefined || report.title === undefined
      ? await page.summary()
      : { url: report.url, title: report.title };
  return { url, title, ...report };
}

async function traverse(context: ToolContext, delta: number): Promise<Arrived> {
  const page = await onlinePage(context);
  return travel(page, () =>
    page.browser.bidi
      .send('browsingContext.traverseHistory', { context: page.tab.id, delta })
      .catch((error: unknown) => {
        if (!(error instanceof BidiError && error.kind === 'no such history entry')) throw error;
        throw new ToolError('no_history', `This tab has no ${delta < 0 ? 'earlier' : 'later'} page.`);
      }),
  );
}

export const navigationTools = [
  defineTool({
    group: 'core',
    name: 'browser_navigate',
    description:
      'Open a URL or .onion address through Tor. Returns the HTTP status and the start of the outline, with refs.',
    input: {
      url: z.string().describe('The scheme may be left out'),
      allow_http: z.boolean().default(false).describe('Accept plain HTTP, which the exit can read'),
      timeout,
    },
    effect: 'acts',
    slim: true,
    handler: async (args, context) => open(context, await permittedUrl(context, args.url), args),
  }),
  defineTool({
    group: 'core',
    name: 'browser_navigate_back',
    description: 'Go back one page.',
    input: {},
    effect: 'changes',
    slim: true,
    handler: (_args, context) => traverse(context, -1),
  }),
  defineTool({
    group: 'core',
    name: 'browser_navigate_forward',
    description: 'Go forward one page.',
    input: {},
    effect: 'changes',
    handler: (_args, context) => traverse(context, 1),
  }),
  defineTool({
    group: 'core',
    name: 'browser_reload',
    description: 'Reload the page. A submitted form is sent again.',
    input: {},
    effect: 'acts',
    slim: true,
    async handler(_args, context) {
      const page = await onlinePage(context);
      await context.session.urls.checkNavigation(new URL((await page.state()).url));
      return travel(page, () =>
        page.browser.bidi.send('browsingContext.reload', { context: page.tab.id, wait: 'none' }),
      );
    },
  }),
  defineTool({
    group: 'core',
    name: 'browser_current_url',
    description: "The current tab's URL.",
    input: {},
    effect: 'reads',
    handler: async (_args, context) => ({ url: (await (await currentPage(context)).state()).url }),
  }),
  defineTool({
    group: 'core',
    name: 'browser_title',
    description: "The current tab's title.",
    input: {},
    effect: 'reads',
    handler: async (_args, context) => ({ title: (await (await currentPage(context)).state()).title }),
  }),
] as const;
