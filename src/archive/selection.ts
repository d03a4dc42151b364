// Which entries of the recording make up one page, and what is missing from them.
import { withoutFragment } from '../common/extension/routes.js';
import type { Captured } from '../extension/capture.js';
import { LARGEST_RECORDED_BODY } from '../extension/recording.js';
import type { UsedResources } from '../page/used-resources.script.js';
import type { PageLoad } from '../privileged/extension/page-loads.js';
import { siteOf } from '../tor/sites.js';

export interface Missing {
  url: string;
  reason: 'too_large' | 'dropped' | 'failed' | 'unfinished' | 'partial' | 'websocket';
  /** The browser's name for a failure. */
  error?: string;
}

export interface Selection {
  /** The response that the page was built from. */
  document?: Captured;
  responses: Captured[];
  /** The responses that an earlier page of the site loaded, and that this page used again. */
  reused: Captured[];
  missing: Missing[];
}

/** The kinds of response that a page's process keeps for later pages. */
const REUSABLE = new Set(['image', 'imageset', 'stylesheet', 'script', 'font']);
const CSS_URL = /(?:url\(\s*|@import\s*)(?:"([^"\n]{1,8000})"|'([^'\n]{1,8000})')|url\(\s*([^\s"'()]{1,8000})/gi;

export async function selectPage(
  entries: Captured[],
  load: Pick<PageLoad, 'documentRequestId' | 'requests'>,
  pageUrl: string,
  frames: UsedResources[],
): Promise<Selection> {
  const hops = new Map<string, Captured[]>();
  for (const entry of entries) hops.set(entry.requestId, [...(hops.get(entry.requestId) ?? []), entry]);
  const requests = [[load.documentRequestId ?? '', pageUrl] as const, ...load.requests];
  const own = requests.flatMap(([id]) => hops.get(id) ?? []);
  const document = hops.get(load.documentRequestId ?? '')?.findLast(({ responseBody }) => responseBody);

  const earlier = await reusableBySite(entries, pageUrl, document?.startedAt ?? Infinity);
  const known = new Set([...own.map(({ url }) => url), ...requests.map(([, url]) => url)].map(comparable));
  const loaded = frames.flatMap((frame) => frame.loaded).map(comparable);
  const wanted = new Set([
    ...loaded,
    ...frames.flatMap(({ named, css, base }) => [...named.map(comparable), ...urlsInCss(css, base)]),
    ...own.flatMap(urlsInSheet),
  ]);
  const reused: Captured[] = [];
  // Each style sheet that is found adds its own URLs to the set during this loop.
  for (const url of wanted) {
    for (const hop of known.has(url) ? [] : (hops.get(earlier.get(url)?.requestId ?? '') ?? [])) {
      if (!reused.includes(hop)) reused.push(hop);
      known.add(comparable(hop.url));
      for (const named of urlsInSheet(hop)) wanted.add(named);
    }
  }

  const dropped = [
    ...requests.filter(([id]) => !hops.has(id)).map(([, url]) => url),
    ...new Set(loaded.filter((url) => !known.has(url))),
  ];
  const all = [...own, ...reused];
  return {
    document,
    responses: all.filter(({ status, type }) => status !== undefined && type !== 'websocket'),
    reused,
    missing: [...dropped.map((url): Missing => ({ url, reason: 'dropped' })), ...gapsIn(all)],
  };
}

/** The parts that recorded responses lack. A file that came only in ranges is listed once. */
export function gapsIn(hops: Captured[]): Missing[] {
  const whole = new Set(hops.filter((hop) => !isRange(hop) && !gapIn(hop) && hop.status !== 304).map(({ url }) => url));
  const inRanges = new Set(hops.filter((hop) => isRange(hop) && !whole.has(hop.url)).map(({ url }) => url));
  return [
    ...hops.flatMap((hop) => gapIn(hop) ?? []),
    ...[...inRanges].map((url): Missing => ({ url, reason: 'partial' })),
  ];
}

/** A player asks for a range even when it wants the whole file, so the status alone does not tell. */
function isRange({ status, responseHeaders = [] }: Captured): boolean {
  if (status !== 206) return false;
  const range = responseHeaders.find(({ name }) => name.toLowerCase() === 'content-range')?.value ?? '';
  const [, last, size] = /^bytes 0-(\d+)\/(\d+)/i.exec(range) ?? [];
  return Number(last) + 1 !== Number(size);
}

export function gapIn({ url, type, status, responseBody, completedAt, error }: Captured): Missing | undefined {
  if (type === 'websocket') return { url, reason: 'websocket' };
  const isRedirect = status !== undefined && !responseBody;
  if (isRedirect || responseBody?.truncated === false) return undefined;
  if (responseBody?.bytes.length === LARGEST_RECORDED_BODY) return { url, reason: 'too_large' };
  if (error !== undefined) return { url, reason: 'failed', error };
  return { url, reason: completedAt === undefined ? 'unfinished' : 'dropped' };
}

/**
 * The latest response for each URL from before the page. One that another site loaded had other cookies, and never
 * counts.
 */
async function reusableBySite(entries: Captured[], pageUrl: string, before: number): Promise<Map<string, Captured>> {
  const site = await siteOf(new URL(pageUrl).hostname);
  const found = new Map<string, Captured>();
  for (const entry of entries) {
    if (!REUSABLE.has(entry.type) || entry.status === undefined || entry.error !== undefined) continue;
    const url = comparable(entry.url);
    if (entry.startedAt > before && found.has(url)) continue;
    if (entry.pageHost && (await siteOf(entry.pageHost)) === site) found.set(url, entry);
  }
  return found;
}

/** A page knows a resource by the URL that it asked for, which the browser may have upgraded to HTTPS. */
function comparable(url: string): string {
  return withoutFragment(url).replace(/^http:/, 'https:');
}

function urlsInSheet({ type, responseBody, url }: Captured): string[] {
  return type === 'stylesheet' && responseBody ? urlsInCss(responseBody.bytes.toString(), url) : [];
}

function urlsInCss(css: string, base: string): string[] {
  return [...css.matchAll(CSS_URL)]
    .map(([, double, single, bare]) => double ?? single ?? bare ?? '')
    .filter((url) => !url.startsWith('data:') && URL.canParse(url, base))
    .map((url) => comparable(new URL(url, base).href));
}
