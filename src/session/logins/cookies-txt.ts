import { cookieOf, type FileCookie } from './cookie-file.js';

const HTTP_ONLY = /^#HttpOnly_/i;
const FIELDS = 'domain, subdomains, path, secure, expiry, name and value';
const COOKIE_START = /^\S+[ \t]+(true|false)[ \t]/i;

/** Whether a text that is not JSON is meant as a cookies.txt: it has the heading, or a line that starts as a cookie. */
export function isCookiesTxt(text: string): boolean {
  return text.split('\n').some((line) => /^#.*HTTP Cookie File/i.test(line.trim()) || COOKIE_START.test(line.trim()));
}

/**
 * Reads Netscape's format, as curl, wget, Python and add-ons write it. An error never quotes a line. In a `lossy` text,
 * U+FFFD stands for bytes that were not UTF-8.
 */
export function parseCookiesTxt(text: string, lossy: boolean): FileCookie[] {
  return text.split('\n').flatMap((written, index) => {
    const httpOnly = HTTP_ONLY.test(written.trim());
    const line = written.trim().replace(HTTP_ONLY, '');
    if (line === '' || line.startsWith('#')) return [];
    // A terminal or a chat turns tabs into spaces.
    const separator = line.includes('\t') ? '\t' : ' ';
    const fields = line.split(separator === '\t' ? separator : / +/).map((field) => field.trim());
    const [domain = '', subdomains = '', path, secure = '', expiry = '', name, ...value] = fields;
    const flagsFit = [subdomains, secure].every((flag) => /^(true|false)$/i.test(flag));
    if (name === undefined || !flagsFit || !/^(-?\d+(\.\d+)?)?$/.test(expiry))
      throw new Error(`line ${index + 1} does not have the fields of a cookies.txt: ${FIELDS}, with tabs between`);
    const cookie = cookieOf({
      name,
      value: value.join(separator),
      domain: domain.toLowerCase(),
      // Cookie Quick Manager writes this field in lower case and means the opposite, so there the leading dot decides.
      hostOnly: subdomains === subdomains.toUpperCase() ? subdomains === 'FALSE' : undefined,
      path,
      secure: secure.toLowerCase() === 'true',
      httpOnly,
      session: Number(expiry) === 0,
      expiry: Number(expiry),
    });
    return lossy && line.includes('\ufffd') ? { ...cookie, fault: `line ${index + 1} is not UTF-8 text` } : cookie;
  });
}
