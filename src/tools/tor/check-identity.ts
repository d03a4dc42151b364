import { isIP } from 'node:net';
import * as z from 'zod';
import { Page } from '../../browser/page.js';
import { ActionWatch } from '../../browser/watch/action-watch.js';
import { ToolError } from '../../common/errors.js';
import { clip, collapseSpace } from '../../common/text.js';
import { defineTool } from '../define.js';
import { timeout } from '../shared/fields.js';

const READ_CHARS = 5000;
const EXCERPT_CHARS = 500;
const OTHER_BROWSER =
  'The traffic uses Tor, but the site does not take this for a current Tor Browser, so it may stand out. The user should update it.';

export interface Verdict {
  is_tor: boolean | null;
  exit_ip: string | null;
  headline: string | null;
  body_excerpt: string;
  fetch_error: string | null;
  warning?: string;
}

const UNKNOWN: Verdict = { is_tor: null, exit_ip: null, headline: null, body_excerpt: '', fetch_error: null };

export const torCheckIdentity = defineTool({
  group: 'tor',
  name: 'tor_check_identity',
  description:
    'Ask the Tor check site, in a tab of its own, whether the browser uses Tor and which exit it saw. Other sites get other exits.',
  input: { cache_buster: z.boolean().default(true).describe('Avoid a cached answer'), timeout },
  effect: 'reads',
  async handler({ cache_buster }, { session, wait }) {
    const url = new URL(session.config.checkUrl);
    session.hosts.check(url);
    // The value is random, since a timestamp would show the site this machine's clock.
    if (cache_buster) url.searchParams.set('_', crypto.randomUUID());
    const [browser] = await Promise.all([session.browser(wait), session.tor.ready(wait)]);
    const working = await browser.tabs.front();
    const tab = await browser.tabs.open();
    browser.tabs.select(working);
    try {
      return await session.tor.during(wait, (inner) =>
        check(new Page(browser, tab, inner, (failed, since) => session.tor.explainFailure(failed, since)), url),
      );
    } finally {
      await browser.tabs.close(tab);
    }
  },
});

async function check(page: Page, url: URL): Promise<Verdict> {
  const watch = new ActionWatch(page);
  const { status = 200 } = await watch.followNavigation(() =>
    page.browser.bidi.send('browsingContext.navigate', { context: page.tab.id, url: url.href, wait: 'none' }),
  );
  if (watch.failure instanceof ToolError) {
    return { ...UNKNOWN, fetch_error: `navigation-failed: ${watch.failure.message}` };
  }
  const text = collapseSpace((await page.top.call('textStart', undefined, READ_CHARS)).text);
  const [on, off] = [await page.top.call('countMatches', 'h1.on'), await page.top.call('countMatches', 'h1.off')];
  const otherBrowser = await page.top.call('countMatches', 'h1.not');
  const headline = (off.first ?? otherBrowser.first ?? on.first)?.text;
  if (status >= 400 || headline === undefined) {
    const fault = status >= 400 ? `http-${status}` : text === '' ? 'blank-document' : 'headline-not-found';
    return { ...UNKNOWN, body_excerpt: clip(text, EXCERPT_CHARS), fetch_error: fault };
  }
  // Off Tor, the address on the page is the user's own.
  const address = off.first
    ? undefined
    : text
        .split(' ')
        .map((word) => word.replace(/[.,]$/, ''))
        .find((word) => isIP(word));
  const verdict = { ...UNKNOWN, is_tor: !off.first, exit_ip: address ?? null, headline, body_excerpt: headline };
  return otherBrowser.first && !off.first ? { ...verdict, warning: OTHER_BROWSER } : verdict;
}
