import { ToolError } from '../../common/errors.js';
import { clip, collapseSpace, withoutLogin } from '../../common/text.js';
import type { DocumentRequest, Interference, Warning } from '../../privileged/add-ons/interference.js';

const LONGEST_QUOTE = 400;
const LONGEST_URL = 4000;
const CAUSES: Record<Warning['kind'], string> = {
  script_injection: 'it looks like an attempt to inject a script',
  identity_leak: 'its cookies could tell a site in a related tab who you are',
};

/** The error for a request that NoScript blocked. NoScript's own `reason` quotes the request. */
export function warningError({ kind, title, message }: Warning, { url, method }: DocumentRequest): ToolError {
  const thing = method === 'POST' ? 'form' : 'request';
  return new ToolError(
    'noscript_warning',
    `NoScript blocked this ${thing} because ${CAUSES[kind]}, so it was not sent. If you mean to send it as it is, call browser_navigate with blocked_url and allow_suspicious_url: true.`,
    {
      blocked_url: clip(withoutLogin(url), LONGEST_URL),
      reason: clip(collapseSpace(`${title}: ${message}`), LONGEST_QUOTE),
    },
  );
}

/** Words the notice for the agent. `place` is a phrase such as "tab 1" or "a frame of tab 0". */
export function noticeOf(news: Exclude<Interference, { what: 'addOnWindow' }>, place: string): string {
  switch (news.what) {
    case 'blocked': {
      const { warning, request } = news;
      if (!request) return `NoScript blocked a request because ${CAUSES[warning.kind]}: ${quote(warning.message)}.`;
      const { code, message, details } = warningError(warning, request);
      return `In ${place} (${code}): ${message} ${JSON.stringify(details)}`;
    }
    case 'anonymized':
      return `NoScript loaded ${new URL(news.request.url).host} in ${place} without its cookies and login, so that a site in a related tab cannot tell who you are. The cookies are still stored. To use them, select that tab and open its address with browser_navigate.`;
    case 'stopped':
      return `The security level blocks the ${quote(news.type)} document in ${place}, so it shows nothing of it. tor_http_request can fetch it.`;
    case 'unknownPrompt': {
      const fate = news.closed
        ? 'It was closed unanswered, which may have stopped'
        : 'It was left open, and may hold up';
      return `A prompt of ${news.owner} that no tool can answer appeared: ${quote(news.title)}. ${fate} what it asked about.`;
    }
  }
}

function quote(text: string): string {
  return JSON.stringify(clip(collapseSpace(text), LONGEST_QUOTE));
}
