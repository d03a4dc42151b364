import { ToolError } from '../../common/errors.js';
import { certificateAdvice, socksFailure } from '../../tor/failures.js';
import type { Navigation } from '../core/tab.js';
import { isErrorPage } from '../core/error-pages.js';

export type ExplainFailure = (url: string, since: number) => Promise<ToolError | undefined>;

/** Tor Browser's names for tor's extended SOCKS replies, in the order of their codes from 0xF0. */
const ONION_ERRORS = [
  'descNotFound',
  'descInvalid',
  'introFailed',
  'rendezvousFailed',
  'clientAuthMissing',
  'clientAuthIncorrect',
  'badAddress',
  'introTimedOut',
].map((name) => `onionServices.${name}`);

/** Failures that the browser found by itself, by the `e` of its error page. */
const BROWSER_ERRORS: Record<string, [code: string, explanation: string]> = {
  nssFailure2: ['tls_error', 'broke off the secure connection, or does not serve HTTPS on that port'],
  notCached: [
    'form_expired',
    'made this page in answer to a form, and the browser has no copy. Nothing was sent: browser_reload sends the form again, browser_navigate_back goes further back',
  ],
  redirectLoop: ['redirect_loop', 'redirects without end. Clearing its cookies may help'],
  deniedPortAccess: ['port_blocked', 'is addressed on a port that browsers refuse to use'],
  fileNotFound: ['file_not_found', 'does not exist'],
  contentEncodingError: ['bad_response', 'sent a response that could not be decoded'],
  corruptedContentErrorv2: ['bad_response', 'sent a malformed response'],
  unknownProtocolFound: ['url_not_allowed', 'needs an outside program, and none is ever started'],
};

const CONNECTION_ERRORS: Record<string, [code: string, explanation: string]> = {
  dnsNotFound: ['host_not_found', 'could not be found by the exit. Check the spelling'],
  netTimeout: ['timeout', 'did not answer in time. Try again. tor_new_circuit gives another route'],
  proxyConnectFailure: ['tor_not_ready', 'was not contacted, because tor could not be reached. See tor_status'],
};

/** After 3 s Firefox also asks over plain HTTP, and if that answers first it ends the HTTPS load with this error. */
const LOST_TO_PLAIN_HTTP = 'NS_ERROR_NET_TIMEOUT_EXTERNAL';
const SLOW_HTTPS =
  'was slow to answer over HTTPS, so the browser gave up. Navigate to its https:// address, which waits longer. Only if that fails, allow_http: true accepts plain HTTP, where the exit can read and change everything';
const NO_HTTPS =
  'has no working HTTPS, and over plain HTTP the exit can read and change everything. To accept that, navigate with allow_http: true';

/** Puts a failed navigation in plain words, from the browser's error page and what tor saw. */
export async function explainNavigation(
  documentUri: string,
  navigation: Navigation,
  explain: ExplainFailure,
): Promise<ToolError> {
  const query = new URLSearchParams(isErrorPage(documentUri) ? documentUri.replace(/^[^?]*/, '') : '');
  const kind = query.get('e') ?? '';
  const host = (URL.canParse(navigation.url) && new URL(navigation.url).hostname) || 'The address';
  const failure = ([code, explanation]: [string, string]): ToolError => new ToolError(code, `${host} ${explanation}.`);

  if (/^about:\w+crashed/.test(documentUri))
    return new ToolError('page_crashed', "The page's process crashed. Reload it.");
  if (ONION_ERRORS.includes(kind)) return socksFailure(0xf0 + ONION_ERRORS.indexOf(kind), host);
  // The browser saves no file that comes with an error status, and then reports a file or a connection at fault.
  if ((navigation.status ?? 0) >= 400 && !BROWSER_ERRORS[kind]?.[0].startsWith('bad_')) {
    const { status } = navigation;
    return new ToolError('http_error', `${host} answered with status ${status}, and with no page to show.`, { status });
  }
  const explained = await explain(navigation.url, navigation.startedAt);
  // A refusal on the HTTPS port says nothing of the HTTP port that was asked for.
  const aboutHost = explained && !/^(connection_|exit_refused|timeout|certificate_)/.test(explained.code);
  if (documentUri.startsWith('about:httpsonlyerror') && !aboutHost) {
    return failure(['https_only', navigation.networkError === LOST_TO_PLAIN_HTTP ? SLOW_HTTPS : NO_HTTPS]);
  }
  const detail = kind || (navigation.networkError ?? 'no reason given');
  const badCertificate = documentUri.startsWith('about:certerror') || kind === 'nssBadCert';
  const own: [string, string] | undefined = badCertificate
    ? [
        'certificate_error',
        `has a certificate that cannot be trusted, so the page was not loaded. ${certificateAdvice(host)}`,
      ]
    : BROWSER_ERRORS[kind];
  if (own && !aboutHost && explained?.code !== 'certificate_error') return failure(own);
  return (
    explained ??
    failure(
      CONNECTION_ERRORS[kind] ?? [
        'connection_failed',
        `could not be loaded (${detail}). Try again. tor_new_circuit gives another route`,
      ],
    )
  );
}
