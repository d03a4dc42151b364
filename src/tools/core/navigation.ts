import * as z from 'zod';
import { BidiError } from '../../browser/link/bidi.js';
import type { Page } from '../../browser/page.js';
import { ToolError } from '../../common/errors.js';
import { defineTool, type ToolContext } from '../define.js';
import { timeout } from '../shared/fields.js';
import { currentPage, onlinePage } from '../shared/pages.js';
import { type Arrived, navigateAndReport, open, permittedUrl } from '../shared/opening.js';

async function traverse(context: ToolContext, delta: number): Promise<Arrived> {
  const page = await onlinePage(context);
  return navigateAndReport(page, () =>
    page.browser.bidi
      .send('browsingContext.traverseHistory', { context: page.tab.id, delta })
      .catch((error: unknown) => {
        if (!(error instanceof BidiError && error.kind === 'no such history entry')) throw error;
        throw new ToolError('no_history', `This tab has no ${delta < 0 ? 'earlier' : 'later'} page.`);
      }),
  );
}

async function reload(page: Page): Promise<Arrived> {
  const { bidi, chrome } = page.browser;
  await chrome('permitResend');
  const reloading = navigateAndReport(page, () =>
    bidi.send('browsingContext.reload', { context: page.tab.id, wait: 'none' }),
  );
  await reloading.catch(() => undefined);
  if (!(await chrome('endResendPermit'))) return reloading;
  return reloading.then(
    (arrived) => ({ ...arrived, form_resent: true }),
    (error: unknown) => {
      throw error instanceof ToolError
        ? new ToolError(error.code, error.message, { ...error.details, form_resent: true })
        : error;
    },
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
      allow_suspicious_url: z.boolean().default(false).describe('After noscript_warning'),
      secret: z.string().optional().describe("User's secret that is the HTTP login password for user@ in the URL"),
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
      await context.session.urls.checkReload(new URL((await page.state()).url));
      return reload(page);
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
