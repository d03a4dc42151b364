// One request for a download, through its redirects to the headers of the answer.
import type { Browser } from '../../browser/browser.js';
import type { FileExchange } from '../../browser/downloads/file-exchange.js';
import { codeOf, ToolError } from '../../common/errors.js';
import type { HostPolicy } from '../../common/hosts.js';
import { isWebUrl } from '../../policy/urls.js';
import type { Ending, Head } from '../../privileged/downloads/news.js';
import { certificateAdvice, checkOnionAddress } from '../../tor/failures.js';
import type { Address, DownloadRecord } from './record.js';
import { Setback } from './setbacks.js';

const MOST_REDIRECTS = 20;

export interface Asker {
  browser: Browser;
  hosts: HostPolicy;
  /** Resolves once the exchange has an answer, a redirect or an end. It stops the exchange if it throws. */
  awaitAnswer(exchange: FileExchange): Promise<void>;
  explain(url: string, since: number): Promise<ToolError | undefined>;
}

export interface Answer {
  exchange: FileExchange;
  head: Head;
  from: Address;
}

/** Every hop keeps the first party of the first, so a redirect reaches no other site's login. */
export async function ask(
  asker: Asker,
  address: Address,
  page: DownloadRecord['page'],
  headers: Record<string, string>,
): Promise<Answer> {
  const { chrome, fileRequests } = asker.browser;
  let url = new URL(address.url);
  const site = address.site ?? (await chrome('firstPartyOf', url.origin === 'null' ? 'data:,' : url.origin));
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (isWebUrl(url)) asker.hosts.check(url);
    checkOnionAddress(url.hostname);
    const upgraded = url.protocol === 'http:' && !(await chrome('permitsHttp', url.origin));
    if (upgraded) url.protocol = 'https:';
    const since = Date.now();
    const { initiator, referrer } = page ?? {};
    const exchange = await fileRequests.send({ url: url.href, site, initiator, referrer, headers });
    await asker.awaitAnswer(exchange);
    const { head, redirect, end = {} } = exchange.news;
    if (redirect === undefined) {
      if (head) return { exchange, head, from: { url: url.href, site } };
      throw new Setback(await failureOf(asker, url, upgraded, since, end));
    }
    await exchange.controls.stop();
    url = new URL(redirect);
    if (!isWebUrl(url))
      throw new ToolError('url_not_allowed', `The site redirects to a ${url.protocol} URL, which is not followed.`);
  }
  throw new ToolError('redirect_loop', `${url.hostname} redirects without end. Clearing its cookies may help.`);
}

async function failureOf(asker: Asker, url: URL, upgraded: boolean, since: number, end: Ending): Promise<ToolError> {
  const host = url.hostname;
  if (end.fault === 'NS_ERROR_PORT_ACCESS_NOT_ALLOWED')
    return new ToolError('port_blocked', `${host} is addressed on a port that browsers refuse to use.`);
  const explained = await asker.explain(url.href, since).catch((error: unknown) => {
    if (error instanceof ToolError && codeOf(error)?.startsWith('tor_')) return error;
    throw error;
  });
  // A refusal on the HTTPS port says nothing of the HTTP port that was asked for.
  const isAboutPort = !explained || /^(connection_refused|exit_refused|certificate_)/.test(explained.code);
  if (upgraded && isAboutPort) {
    return new ToolError(
      'https_only',
      `${host} has no working HTTPS, and over plain HTTP the exit can read and change the file. To accept that, first open the site with browser_navigate and allow_http: true.`,
    );
  }
  if (explained) return explained;
  if (end.badCertificate)
    return new ToolError(
      'certificate_error',
      `${host} has a certificate that cannot be trusted. ${certificateAdvice(host)}.`,
    );
  return new ToolError('connection_failed', `${host || 'The URL'} gave no answer (${end.fault ?? 'no reason given'}).`);
}

/** Why an answer is not the file, if it is not. */
export function refusalIn({ head, from }: Answer, knownType: string | undefined): ToolError | undefined {
  const { status, headers } = head;
  const host = new URL(from.url).hostname;
  if (status >= 500 || status === 408 || status === 429) {
    const busy = new ToolError('http_error', `${host} answered with status ${status}.`, { status });
    return new Setback(busy, { status, retryAfter: headers['retry-after'] });
  }
  if (![200, 203, 206].includes(status)) {
    const advice = status === 401 || status === 403 ? ' It may want a login, or a click on its own link.' : '';
    return new ToolError('http_error', `${host} answered with status ${status} and not with the file.${advice}`, {
      status,
    });
  }
  if (knownType === undefined || isWebPage(knownType) || !isWebPage(headers['content-type'])) return undefined;
  return new ToolError(
    'not_the_file',
    `${host} now answers with a web page in place of the file. The link may have expired, or the login was lost.`,
  );
}

export function isWebPage(contentType = ''): boolean {
  return /^\s*text\/html\b/i.test(contentType);
}
