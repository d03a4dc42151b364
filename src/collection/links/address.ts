// When two addresses are one page. Merging two pages loses one silently, so whatever is in doubt stays in the key.
import { decoded, isPager, isSort, looksLikeSession, tellingParameters } from './parameters.js';

/** Java's `;jsessionid=…` and its like, and the `/(S(…))` of ASP.NET. */
const SESSION_IN_PATH = /;(jsessionid|phpsessid|sessionid)=[^/;]*|\/\((?:[A-Z]\([\w-]{16,}\))+\)(?=\/)/gi;
const PERHAPS_SESSION_IN_PATH = /[/;](?:sid|sessid|phpsessid|session_?id)[/=]([a-z\d]+)(?=[/;]|$)/gi;
const PAGE_IN_PATH = /[/_-](page|pg|p|seite|pagina)[/_-]?\d+(\.\w+|\/)?$|\/\d+\/?$/i;

/** The host and port. Neither `www.` nor the choice between http and https makes another site. */
export function siteOf({ hostname, port }: URL): string {
  return hostname.replace(/^www\.(?=.+\.)|\.$/g, '') + (port && `:${port}`);
}

/** The decoded segments of the path, without session ids. The last is empty for a folder. */
export function segmentsOf({ pathname }: URL): string[] {
  return pathname
    .replace(SESSION_IN_PATH, '')
    .replace(PERHAPS_SESSION_IN_PATH, (whole, id: string) => (looksLikeSession(id) ? '' : whole))
    .slice(1)
    .split('/')
    .map(decoded);
}

/** The path in one spelling. */
export function pathOf(url: URL): string {
  const segments = segmentsOf(url).map((segment) => segment.replace(/[/?#%]/g, encodeURIComponent));
  return `/${segments.join('/')}`;
}

/** The fragment, if it chooses a view of an application and not a place in the page. */
export function routeOf({ hash }: URL): string {
  return /^#(\/|!\/?)[^/]/.test(hash) ? decoded(hash) : '';
}

/** Equal for the addresses of one page. */
export function addressKey(url: URL): string {
  const parameters = tellingParameters(url);
  // The second page by name has other entries than the second page by date.
  const isPaged = parameters.some(isPager) || PAGE_IN_PATH.test(url.pathname);
  const pairs = parameters
    .filter((parameter) => isPaged || !isSort(parameter))
    .sort((a, b) => Number(a.name > b.name) - Number(a.name < b.name))
    .map(({ name, value }) => [name, value].map((part) => part.replace(/[&=#%]/g, encodeURIComponent)).join('='));
  const query = [...new Set(pairs)].join('&');
  return siteOf(url) + pathOf(url) + (query && `?${query}`) + routeOf(url);
}
