// Which links a crawl follows, and why it leaves out the others.
import { isAction } from './actions.js';
import { addressKey, pathOf, routeOf, segmentsOf, siteOf } from './address.js';
import { type FileKind, kindOfAddress, kindOfName, mediaEndings } from './file-kinds.js';
import { AddressPattern } from './patterns.js';
import { doubtOf, isSureTrap } from './traps.js';

export type Follow = 'none' | 'next' | 'below' | 'site';

export interface Scope {
  starts: string[];
  follow: Follow;
  include: string[];
  exclude: string[];
}

export interface FoundLink {
  href: string;
  text: string;
  /** `next` is the page's pager, and `entry` is of a feed or sitemap. */
  role?: 'next' | 'entry';
}

export type LeftOut = 'other_site' | 'not_followed' | 'excluded' | 'media' | 'action' | 'trap';

export type Verdict = { url: URL; key: string } & (
  { leftOut: LeftOut } | { leftOut?: undefined; shape: string; suspicion: number }
);

const PAGE_FILE = /\.([a-z]*html?|php\d?|aspx?|jsp|cgi|pl|cfm|do|rss|atom)$/i;
const SITEMAP = /\.xml(\.gz)?$/i;

export class LinkRules {
  private readonly follow: Follow;
  private readonly sites: Set<string>;
  private readonly startKeys: Set<string>;
  private readonly folders: string[];
  private readonly include: AddressPattern[];
  private readonly exclude: AddressPattern[];

  constructor({ starts, follow, include, exclude }: Scope) {
    const urls = starts.flatMap((start) => URL.parse(start) ?? []);
    this.follow = follow;
    this.sites = new Set(urls.map(siteOf));
    this.startKeys = new Set(urls.map(addressKey));
    this.folders = [...new Set(urls.map(folderOf))];
    this.include = include.map((text) => new AddressPattern(text, 'include'));
    this.exclude = exclude.map((text) => new AddressPattern(text, 'exclude'));
  }

  /** Undefined for what is no http or https address. */
  judge(link: FoundLink, foundOn: URL): Verdict | undefined {
    const url = URL.parse(link.href, foundOn.href);
    if (!url || !/^https?:$/.test(url.protocol)) return undefined;
    if (!routeOf(url)) url.hash = '';
    const key = addressKey(url);
    const leftOut = this.startKeys.has(key) ? undefined : this.reasonAgainst(url, link, foundOn);
    if (leftOut) return { url, key, leftOut };
    const { shape, suspicion } = doubtOf(url, foundOn);
    // A site vouches for what its sitemap lists, and no file leads on to endlessly many others.
    const isSound = link.role === 'entry' || kindOfAddress(url) !== undefined;
    return { url, key, shape, suspicion: isSound ? 0 : suspicion };
  }

  /** False for a picture, audio or video that is no start and that `include` does not name. */
  wantsFile(url: URL, contentType: string | undefined): boolean {
    const endings = mediaEndings(contentType);
    if (!endings && kindOfAddress(url) !== 'media') return true;
    return this.startKeys.has(addressKey(url)) || this.isNamed(url, endings);
  }

  private reasonAgainst(url: URL, link: FoundLink, foundOn: URL): LeftOut | undefined {
    if (!this.sites.has(siteOf(url))) return 'other_site';
    if (this.exclude.some((pattern) => pattern.matches(url.href))) return 'excluded';
    // The text of an entry is a title, not the label of a control.
    if (isAction(url, link.role ? '' : link.text)) return 'action';
    const kind = kindOfAddress(url);
    if (!this.reaches(url, link, kind)) return 'not_followed';
    if ((kind === 'media' || kind === 'part') && !this.isNamed(url)) return 'media';
    if (!this.isIncluded(url, link, kind)) return 'excluded';
    return isSureTrap(url, foundOn) ? 'trap' : undefined;
  }

  private reaches(url: URL, { role, text }: FoundLink, kind: FileKind | undefined): boolean {
    if (role === 'entry' || this.follow === 'site') return true;
    if (this.follow !== 'below') return this.follow === 'next' && role === 'next';
    if (kind !== undefined || kindOfName(text.trim()) === 'document') return true;
    const place = `${siteOf(url)}${pathOf(url)}/`;
    // The second page of `/news` can be `/news-2`.
    return this.folders.some((folder) => place.startsWith(role === 'next' ? folder.slice(0, -1) : folder));
  }

  private isIncluded(url: URL, { role }: FoundLink, kind: FileKind | undefined): boolean {
    if (this.include.length === 0 || this.include.some((pattern) => pattern.matches(url.href))) return true;
    if (role === 'next' || (role === 'entry' && SITEMAP.test(url.pathname))) return true;
    // Patterns for files choose among files, so the pages that lead to those are still walked.
    return kind === undefined && this.include.every(({ namesFiles }) => namesFiles);
  }

  /** A pattern such as `/docs/` matches the pictures in that folder too, but nobody chose them by it. */
  private isNamed(url: URL, endings: string[] = []): boolean {
    const spellings = [url.href, ...endings.map((ending) => `${url.href}.${ending}`)];
    const name = segmentsOf(url).at(-1) ?? '';
    return this.include.some(
      (pattern) => (pattern.namesFiles || pattern.endsIn(name)) && spellings.some((each) => pattern.matches(each)),
    );
  }
}

/** The folder of `/docs/`, of `/docs/index.html` and of `/docs` is `/docs/`. The query plays no part. */
function folderOf(url: URL): string {
  const path = pathOf(url);
  const isFile = PAGE_FILE.test(path) || kindOfName(path) !== undefined;
  return siteOf(url) + (isFile ? path.replace(/[^/]*$/, '') : path.replace(/\/?$/, '/'));
}
