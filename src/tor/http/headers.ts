import { validateHeaderName, validateHeaderValue } from 'node:http';
import { invalidArgument } from '../../common/errors.js';
import { onionIdOf } from '../failures.js';

export type Header = [name: string, value: string];

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = {
  win32: 'Windows NT 10.0; Win64; x64',
  darwin: 'Macintosh; Intel Mac OS X 10.15',
};
// Another Host would reach a site that the host policy never saw; the others would break the framing.
const RESERVED = /^(host|transfer-encoding|upgrade|expect)$/i;

/** Tor Browser names the family of the system and the major version of its Firefox, and nothing finer. */
function userAgent(firefoxMajor: number): string {
  const system = SYSTEMS[process.platform] ?? 'X11; Linux x86_64';
  return `Mozilla/5.0 (${system}; rv:${firefoxMajor}.0) Gecko/20100101 Firefox/${firefoxMajor}.0`;
}

/** Tor Browser counts an onion as secure whatever its scheme. */
export function isSecure(url: URL): boolean {
  return url.protocol === 'https:' || onionIdOf(url.hostname) !== undefined;
}

export function checkHeaders(headers: readonly Header[]): void {
  for (const [name, value] of headers) {
    if (RESERVED.test(name)) throw invalidArgument(`The ${name} header cannot be set.`);
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw invalidArgument(`The header ${JSON.stringify(name)} has a character that HTTP does not allow.`);
    }
  }
}

export function valueOf(headers: readonly Header[], name: string): string | undefined {
  return headers.find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1];
}

interface HeaderSources {
  url: URL;
  method: string;
  firefoxMajor: number;
  body: Buffer | undefined;
  cookie: string;
  given: readonly Header[];
}

/** What Tor Browser sends for an address typed in, in its order. A given header takes the place of ours. */
export function requestHeaders({ url, method, firefoxMajor, body, cookie, given }: HeaderSources): Header[] {
  const secure = isSecure(url);
  const length = body?.length ?? (['POST', 'PUT', 'PATCH'].includes(method) ? 0 : undefined);
  const usual = {
    Host: url.host,
    'User-Agent': userAgent(firefoxMajor),
    Accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
    // Accept-Language must fit the Firefox version that User-Agent claims, and it changed after ESR 140.
    'Accept-Language': `en-US,en;q=${firefoxMajor > 140 ? 0.9 : 0.5}`,
    // A range of a compressed body cannot be decoded.
    'Accept-Encoding': valueOf(given, 'Range')
      ? 'identity'
      : `gzip, deflate${url.protocol === 'https:' ? ', br, zstd' : ''}`,
    'Content-Type': body && 'text/plain;charset=UTF-8',
    'Content-Length': length?.toString(),
    'Sec-GPC': '1',
    Connection: 'keep-alive',
    Cookie: cookie || undefined,
    'Upgrade-Insecure-Requests': '1',
    ...(secure && {
      'Sec-Fetch-Dest': 'document',
      'Sec-Fetch-Mode': 'navigate',
      'Sec-Fetch-Site': 'none',
      'Sec-Fetch-User': '?1',
    }),
    Priority: 'u=0, i',
  };
  const headers = new Map(Object.entries(usual).map(([name, value]) => [name.toLowerCase(), { name, value }]));
  for (const [name, value] of given) {
    const key = name.toLowerCase();
    if (key !== 'content-length') headers.set(key, { name: headers.get(key)?.name ?? name, value });
  }
  return [...headers.values()].flatMap(({ name, value }): Header[] => (value === undefined ? [] : [[name, value]]));
}
