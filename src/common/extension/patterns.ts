import { hostMatches } from '../hosts.js';
import { invalidArgument } from '../errors.js';
import { clip } from '../text.js';

export const ALL_URLS = '<all_urls>';

const SHAPE = /^(\*|https?|wss?):\/\/(\*|(\*\.)?(\[[\da-f:.]+\]|[^\s/\\:*@?#]+))(?::(\*|\d{1,5}))?(\/[^#]*)$/i;

/** A parsed match pattern. A part that is left out matches anything. */
export interface Pattern {
  protocol?: string;
  host?: string;
  subdomains?: boolean;
  port?: number;
  /** The literal pieces of the path and query, between the stars. */
  pieces: string[];
}

export function parsePattern(text: string): Pattern {
  if (text === ALL_URLS || text === '*') return { pieces: ['', ''] };
  const [, scheme, , subdomains, host, port = '*', path] = SHAPE.exec(text.trim()) ?? [];
  const sample = `http://${host ?? 'any'}:${port.replace('*', '')}${path ?? ''}`;
  if (scheme === undefined || !URL.canParse(sample)) {
    throw invalidArgument(
      `${JSON.stringify(clip(text, 200))} is not a pattern. Give ${ALL_URLS} or scheme://host[:port]/path with no #, ` +
        'such as *://*.example.org/api/*. The scheme is *, http, https, ws or wss.',
    );
  }
  // The URL parser spells hosts and paths as requests will.
  const url = new URL(sample);
  return {
    protocol: scheme === '*' ? undefined : `${scheme.toLowerCase()}:`,
    host: host && bareHost(url),
    subdomains: subdomains !== undefined,
    port: port === '*' ? undefined : Number(port),
    pieces: (url.pathname + url.search).split('*'),
  };
}

export function matches({ protocol, host, subdomains, port, pieces }: Pattern, address: string): boolean {
  const url = new URL(address);
  const defaultPort = /^(https|wss):$/.test(url.protocol) ? 443 : 80;
  return (
    /^(http|ws)s?:$/.test(url.protocol) &&
    (protocol === undefined || protocol === url.protocol) &&
    (host === undefined || (subdomains ? hostMatches(url.hostname, host) : bareHost(url) === host)) &&
    (port === undefined || port === Number(url.port || defaultPort)) &&
    fits(pieces, url.pathname + url.search)
  );
}

function bareHost(url: URL): string {
  return url.hostname.replace(/\.$/, '');
}

// A regular expression with several stars could be stalled by a long URL, which a page chooses.
export function fits([first = '', ...middle]: string[], text: string): boolean {
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let position = first.length;
  for (const piece of middle) {
    const found = text.indexOf(piece, position);
    if (found === -1) return false;
    position = found + piece.length;
  }
  return text.length - last.length >= position && text.endsWith(last);
}
