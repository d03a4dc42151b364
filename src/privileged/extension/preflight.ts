// Firefox crashes when a replaced response starts on a request that awaits a CORS preflight. It does not say which
// requests do, so this applies the Fetch standard's rules and errs towards "yes".
import type { Channel, Request } from './channel.js';

declare const Ci: { nsILoadInfo: { SEC_REQUIRE_CORS_INHERITS_SEC_CONTEXT: number } };

const BROWSERS_OWN = /^(host|origin|referer|cookie|connection|accept-encoding|content-length|dnt|te|sec-.*)$/i;
const LONGEST_SAFE_VALUE = 128;
const UNSAFE_BYTE = /[^ -~]|["():<>?@[\\\]{}]/;
const LANGUAGES = /^[\da-z *,.;=-]*$/i;
const SAFE_VALUES = new Map([
  ['accept', /^/],
  ['accept-language', LANGUAGES],
  ['content-language', LANGUAGES],
  ['content-type', /^(text\/plain|multipart\/form-data|application\/x-www-form-urlencoded)(;[^,]*)?$/i],
]);

/** Once a request is cross-origin or unusual, it stays so through all later redirects. */
const traits = new WeakMap<Request, { crossOrigin: boolean; unusual: boolean }>();

/** To be called for each hop, before its headers are rewritten. */
export function noteCors(channel: Channel, request: Request): void {
  const { securityMode, forcePreflight, loadingPrincipal, triggeringPrincipal } = channel.loadInfo;
  if (securityMode !== Ci.nsILoadInfo.SEC_REQUIRE_CORS_INHERITS_SEC_CONTEXT) return;
  const known = traits.get(request) ?? { crossOrigin: false, unusual: false };
  traits.set(request, known);
  known.crossOrigin ||= ![loadingPrincipal, triggeringPrincipal].every((asker) => asker?.isSameOrigin(channel.URI));
  known.unusual ||= forcePreflight || !['GET', 'HEAD', 'POST'].includes(channel.requestMethod);
  channel.visitNonDefaultRequestHeaders((name, value) => {
    known.unusual ||= !isSafe(name, value);
  });
}

export function mayNeedPreflight(request: Request): boolean {
  const known = traits.get(request);
  return known !== undefined && known.crossOrigin && known.unusual;
}

function isSafe(name: string, value: string): boolean {
  if (BROWSERS_OWN.test(name)) return true;
  const plain = value.length <= LONGEST_SAFE_VALUE && !UNSAFE_BYTE.test(value);
  return plain && (SAFE_VALUES.get(name.toLowerCase())?.test(value) ?? false);
}
