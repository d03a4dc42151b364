import { clip, withoutLogin } from '../../common/text.js';
import { headerOf, type Headers } from '../core/network-log.js';
import type { DeclaredRefreshes } from '../../page/reading/refreshes.js';

export interface Refresh {
  in_s: number;
  url: string;
}

/** The URL that a document will load by itself, according to its `Refresh` header or meta element. */
export function refreshOf(
  { contents, base, url }: DeclaredRefreshes,
  headers: Headers | undefined,
): Refresh | undefined {
  const refreshes = [headerOf(headers, 'refresh') ?? '', ...contents].flatMap(
    (text) => parseRefresh(text, base, url) ?? [],
  );
  return refreshes.sort((one, other) => one.in_s - other.in_s)[0];
}

/** Parses a refresh value by the HTML standard's "shared declarative refresh steps". */
export function parseRefresh(text: string, base: string, ownUrl: string): Refresh | undefined {
  const parts = /^\s*(?:(\d+)[\d.]*|\.[\d.]*)(?:$|(?=[\s;,])\s*[;,]?\s*(?:url\s*=\s*)?([^]*))/i.exec(
    text.slice(0, 10_000),
  );
  if (!parts) return undefined;
  const [, seconds = '0', rest = ''] = parts;
  const target = (/^(["'])([^]*?)(?:\1|$)/.exec(rest)?.[2] ?? rest).trim();
  if (target && !URL.canParse(target, base)) return undefined;
  return { in_s: Number(seconds), url: clip(withoutLogin(target ? new URL(target, base).href : ownUrl), 2000) };
}
