import { ToolError } from '../../common/errors.js';
import type * as IdentityScript from '../../privileged/identity/identity.script.js';
import { type LostConnection, RETRIED } from '../../tor/circuits/lost-connection.js';
import { connectionFailure } from '../../tor/failures.js';
import { isErrorPage } from '../core/error-pages.js';
import type { Page } from '../page.js';

const CONNECTION_FAULTS = ['connection_failed', 'timeout', 'https_only'];
const START_PATIENCE_MS = 5000;

/**
 * Loads the tab's error page again on a new circuit, if its connection failed inside Tor. A reload asks only for the
 * last hop, keeps the referrer and adds nothing to the history. Says whether that load has begun.
 */
export async function tryOnNewCircuit(page: Page, failure: ToolError): Promise<boolean> {
  const { browser, tab } = page;
  const failed = tab.navigations.get(tab.id);
  // A form is never sent unasked: Alt-Svc or a shared HTTP/2 connection may have carried it under another host's name.
  if (!failed || browser.network.documentRequestOf(tab.id)?.request.method !== 'GET') return false;
  // If the tab still shows the previous page and not the error page, a reload would load the wrong URL.
  const lost = isErrorPage((await page.state()).documentUri) && (await lostInTor(page, failure));
  if (!lost || !(await browser.chromeScript<typeof IdentityScript>('identity')('renewCircuit', lost.site)))
    return false;
  browser.plan.tor.activity.streams.supersede(lost.site);
  const latest = (): typeof failed | undefined => tab.navigations.get(tab.id);
  if (latest() !== failed) return false;
  // The browser may answer only once the page has arrived.
  browser.bidi.send('browsingContext.reload', { context: tab.id, wait: 'none' }).catch(() => undefined);
  const giveUpAt = page.patienceUntil(START_PATIENCE_MS);
  while (latest() === failed && Date.now() < giveUpAt) await page.pause();
  if (latest() === failed) return false;
  browser.tabs.updateNavigation(tab.id, { retried: true });
  return true;
}

/** The failure of a second try, which says that it was one. */
export async function failedAgain(page: Page, failure: ToolError): Promise<ToolError> {
  // The browser takes any failure of an upgraded request for a site without HTTPS.
  const broke = failure.code === 'https_only' && (await lostInTor(page, failure))?.circuitBroke;
  const url = page.tab.navigations.get(page.tab.id)?.url;
  const { code, message, details } =
    broke && url ? connectionFailure('connection_failed', new URL(url).hostname) : failure;
  return new ToolError(code, message, { ...details, retried: RETRIED });
}

async function lostInTor(page: Page, { code }: ToolError): Promise<LostConnection | undefined> {
  const navigation = page.tab.navigations.get(page.tab.id);
  if (!navigation || navigation.outlasted || !CONNECTION_FAULTS.includes(code)) return undefined;
  return page.race(page.browser.plan.tor.lostConnection(navigation.url, navigation.startedAt));
}
