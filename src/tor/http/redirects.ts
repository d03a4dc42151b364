import { ToolError } from '../../common/errors.js';
import type { Header } from './headers.js';

const REDIRECTS = [301, 302, 303, 307, 308];
const ABOUT_THE_BODY = /^content-(encoding|language|location|type)$/i;
// Only these headers follow a redirect to another origin, since any other could hold an API key. Fetch drops only
// Authorization, but it has a CORS preflight to ask the new origin first.
const SAFE_ELSEWHERE =
  /^(accept(-language|-encoding)?|user-agent|range|cache-control|content-(encoding|language|type))$/i;

export interface HttpRequest {
  method: string;
  url: URL;
  headers: readonly Header[];
  body: Buffer | undefined;
}

/** The request that follows a response by the Fetch standard's rules, or undefined if it is no redirect. */
export function redirected(
  request: HttpRequest,
  status: number,
  location: string | undefined,
): HttpRequest | undefined {
  if (!REDIRECTS.includes(status) || location === undefined) return undefined;
  // Node reads header bytes as Latin-1, and browsers pass them on as they came.
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = URL.canParse(escaped, request.url.href) ? new URL(escaped, request.url) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new ToolError('bad_redirect', `${request.url.host} redirects to something other than an http(s) URL.`);
  }
  url.hash ||= request.url.hash;
  const toGet = status === 303 ? request.method !== 'HEAD' : status < 303 && request.method === 'POST';
  const kept = ([name]: Header): boolean =>
    !(toGet && ABOUT_THE_BODY.test(name)) && (url.origin === request.url.origin || SAFE_ELSEWHERE.test(name));
  return {
    method: toGet ? 'GET' : request.method,
    url,
    headers: request.headers.filter(kept),
    body: toGet ? undefined : request.body,
  };
}
