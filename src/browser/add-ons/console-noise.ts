import type { SecurityLevel } from '../protections/levels.js';

// The browser translates its messages, so they are recognised by the CSP directive that they quote.

/**
 * At every security level, NoScript tests itself with a video whose URL is `data:`. A page's own CSP may report that.
 */
const SELF_TEST =
  /^Content-Security-Policy: (?=.*media-src).*?\bdata:(?![\w,;])(?=.*-src)|^callback globalThis\.ns_setupCallback /;
/** NoScript's scripts in a page write to that page's console. */
const OWN_SCRIPT = /^moz-extension:\/\/[^/]+\/(?:nscl|content)\//;
const BLOCKED_CONTENT = /^Content-Security-Policy: .*\b(?:media|font|object)-src http:/;
const BLOCKED_SCRIPT = /^Content-Security-Policy: .*\b(?:script|worker)-src(?:-elem|-attr)? 'none'/;
const BLOCKED_FONT = /^downloadable font: (?:download|font load) failed/;

/** Who caused a console message: the page, NoScript in its own work, or the level as it blocks a part of the page. */
export function causeOf(
  { message, location = '' }: { message: string; location?: string },
  level: SecurityLevel,
  pageUrl = '',
): 'page' | 'noscript' | 'security_level' {
  if (SELF_TEST.test(message) || OWN_SCRIPT.test(location)) return 'noscript';
  if (level === 'standard') return 'page';
  const blocksScripts = level === 'safest' || /^http:\/\/(?![^/]*\.onion(?::\d+)?\/)/.test(pageUrl);
  const blocked =
    BLOCKED_CONTENT.test(message) ||
    (blocksScripts && BLOCKED_SCRIPT.test(message)) ||
    (level === 'safest' && BLOCKED_FONT.test(message));
  return blocked ? 'security_level' : 'page';
}
