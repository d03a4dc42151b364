import { unescape } from 'node:querystring';
import { despiteWarning } from '../../browser/add-ons/despite-warning.js';
import { withoutUpgrade } from '../../browser/navigation/arrival.js';
import { isCertainGate } from '../../browser/navigation/gates.js';
import type { HttpLogin } from '../../browser/navigation/http-logins.js';
import type { Page } from '../../browser/page.js';
import type { PageSummary } from '../../browser/page-access.js';
import { ActionWatch, type Report } from '../../browser/watch/action-watch.js';
import { GATE_PATIENCE_MS } from '../../browser/watch/gate-watch.js';
import { invalidArgument, ToolError } from '../../common/errors.js';
import { checkRecipient } from '../../policy/secrets.js';
import { isWebUrl, parseTypedUrl } from '../../policy/urls.js';
import { checkOnionAddress } from '../../tor/failures.js';
import type { ToolContext } from '../define.js';
import { currentPage, onlinePage } from './pages.js';

/** With `navigated: false` the tab still shows the page before, as after a download, and `url` and `title` are that page's. */
export type Arrived = Omit<Report, 'navigated'> & PageSummary & { navigated?: false };

export interface Patience {
  /** Seconds for the page to come. */
  timeout?: number;
  /** How long a queue or a browser check is waited for. */
  gateMs?: number;
}

interface OpenOptions extends Patience {
  allow_http?: boolean;
  allow_suspicious_url?: boolean;
  secret?: string;
}

/** A typed URL that may be opened. Nothing has touched the network yet. */
export async function permittedUrl({ session }: ToolContext, typed: string): Promise<URL> {
  const url = parseTypedUrl(typed);
  await session.urls.checkNavigation(url);
  if (/\.onion\.?$/.test(url.hostname)) checkOnionAddress(url.hostname);
  return url;
}

/** Loads a permitted URL in the current tab. */
export async function open(context: ToolContext, typed: URL, options: OpenOptions = {}): Promise<Arrived> {
  // The login is checked first, so that one that will be refused neither starts the browser nor costs the tab.
  loginOf(context, typed, options.secret);
  await context.session.runningBrowser?.health.prepareToLeave(context.wait);
  return openIn(context, await (isWebUrl(typed) ? onlinePage(context) : currentPage(context)), typed, options);
}

/** Loads a permitted URL in the tab of `page`. */
export async function openIn(
  context: ToolContext,
  page: Page,
  typed: URL,
  options: OpenOptions = {},
): Promise<Arrived> {
  const login = loginOf(context, typed, options.secret);
  const url = Object.assign(new URL(typed), { username: '', password: '' });
  if (login) await page.browser.httpLogins.add(url, login);
  if (options.allow_http && isWebUrl(url)) await page.browser.chrome('allowHttp', url.href.replace(/^https:/, 'http:'));
  else if (await isStillComing(page, url)) return rejoin(page, options);
  const follow = (start: () => Promise<unknown>): Promise<Arrived> => navigateAndReport(page, start, options);
  const start = (): Promise<unknown> => load(page, url);
  return options.allow_suspicious_url ? despiteWarning(page, url, start, follow) : follow(start);
}

export function navigateAndReport(
  page: Page,
  start: () => Promise<unknown>,
  patience: Patience = {},
): Promise<Arrived> {
  return arrival(page, patience, (watch) => watch.followNavigation(start));
}

/** Goes on waiting for a page that has not arrived or is behind a gate, or else for the rest of one that has. */
export async function waitForLoad(
  context: ToolContext,
  seconds?: number,
): Promise<Arrived & { waited: 'loaded'; elapsed: number }> {
  const started = performance.now();
  const arrived = await awaitLoad(context, seconds);
  return { waited: 'loaded', elapsed: Math.round(performance.now() - started) / 1000, ...arrived };
}

async function awaitLoad(context: ToolContext, seconds?: number): Promise<Arrived> {
  const page = await onlinePage(context);
  if (page.tab.navigations.get(page.tab.id)?.outlasted) return rejoinPastGate(page, seconds);
  // The last seconds are for the report, which names what holds the page up.
  const giveUpAt = Math.min(page.patienceUntil((seconds ?? Infinity) * 1000), page.wait.deadline - 5000);
  while ((await page.state()).loading && Date.now() < giveUpAt) await page.pause(200);
  const arrived = await rejoinPastGate(page, Math.max(giveUpAt - Date.now(), 1) / 1000);
  if (!arrived.loading) return arrived;
  throw new ToolError('timeout', 'The page has not finished loading. browser_snapshot shows what is there.', {
    waiting_for: arrived.waiting_for,
  });
}

async function rejoinPastGate(page: Page, timeout: number | undefined): Promise<Arrived> {
  const arrived = await rejoin(page, { timeout, gateMs: Infinity });
  if (!isCertainGate(arrived.gate)) return arrived;
  throw new ToolError('timeout', 'The page has not moved on.', { gate: arrived.gate, refresh: arrived.refresh });
}

export function rejoin(page: Page, patience: Patience): Promise<Arrived> {
  return arrival(page, patience, (watch) => watch.rejoinNavigation());
}

async function arrival(
  page: Page,
  { timeout, gateMs = GATE_PATIENCE_MS }: Patience,
  follow: (watch: ActionWatch) => Promise<Report>,
): Promise<Arrived> {
  page.checkUsable();
  const watch = new ActionWatch(page, timeout && timeout * 1000, gateMs);
  const { navigated, ...report } = await follow(watch);
  if (watch.failure) throw watch.failure;
  const { url, title } =
    report.url === undefined || report.title === undefined
      ? await page.summary()
      : { url: report.url, title: report.title };
  const stayed = !navigated && !report.dialog && (report.downloads !== undefined || report.status !== undefined);
  return { url, title, ...(stayed && { navigated: false }), ...report };
}

/** Whether an earlier call timed out on this URL and it is still loading. Starting again would waste tor's progress. */
async function isStillComing(page: Page, url: URL): Promise<boolean> {
  const { outlasted, status, networkError, url: coming = '' } = page.tab.navigations.get(page.tab.id) ?? {};
  if (!outlasted || status !== undefined || networkError) return false;
  const { method } = page.browser.network.documentRequestOf(page.tab.id)?.request ?? {};
  return method === 'GET' && withoutUpgrade(coming) === withoutUpgrade(url.href) && (await page.state()).loading;
}

function loginOf({ session }: ToolContext, url: URL, secretName: string | undefined): HttpLogin | undefined {
  if (!secretName) {
    const given = isWebUrl(url) && (url.username || url.password);
    return given ? { username: unescape(url.username), password: unescape(url.password) } : undefined;
  }
  if (!url.username || url.password)
    throw invalidArgument('With secret, give the user name and no password in the URL: https://name@example.org/.');
  const secret = session.secrets.named(secretName);
  checkRecipient(secret, url.origin);
  return { username: unescape(url.username), password: secret.value };
}

async function load(page: Page, url: URL): Promise<unknown> {
  const [address = '', fragment] = url.href.split('#');
  const staysInDocument = async (): Promise<boolean> =>
    fragment !== undefined && (await page.state()).url.split('#')[0] === address;
  if (url.protocol !== 'data:' || (await staysInDocument())) {
    return page.browser.bidi.send('browsingContext.navigate', { context: page.tab.id, url: url.href, wait: 'none' });
  }
  await page.browser.chrome('loadAsTyped', page.tab.id, url.href);
  // This load gives no answer to await, so the promise never settles: the tab's event or the call ends the wait.
  return new Promise(() => undefined);
}
