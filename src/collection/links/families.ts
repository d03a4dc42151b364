// What the pages of a crawl reveal about families of addresses: which ones wait, and which ones are endless.
// It is kept in memory, so after a restart a trap only gets another few pages.
import { siteOf } from './address.js';
import type { Verdict } from './link-rules.js';
import { Novelty } from './novelty.js';
import type { Doubt } from './traps.js';

/** A family ends when this many of its unvouched pages in a row have brought no new text. */
const PATIENCE = 30;
/** A token is carried from page to page, as a session id is, once this many different pages were linked with it. */
const PAGES_WITH_TOKEN = 3;
/** Long runs of letters and digits, UUIDs, and times in seconds or milliseconds. */
const TOKEN = /^((?=.*\d)[a-z\d]{12,}|[\da-f-]{36}|1\d{9})$/i;

/** An address as the queue keeps it. */
export interface Queued extends Doubt {
  id: number;
  url: string;
  unvouched: number;
  was_loaded: number;
  state: string;
  reason: string | null;
}

export class Families {
  private readonly novelty = new Novelty();
  private readonly barrenPages = new Set<number>();
  private readonly barrenRuns = new Map<string, number>();
  private readonly doubtfulSizes = new Map<string, number>();
  /** For each place in an address where tokens stand, the first token of each address that has one there. */
  private readonly carriers = new Map<string, Map<string, string>>();

  /**
   * Adds what the crawl has learnt to the verdict on a link. An address is unvouched if the page that links to it had no
   * new text, or if it differs from a known one in a carried token alone.
   */
  weigh(verdict: Verdict, foundOn: number): { verdict: Verdict; unvouched: boolean } {
    if (verdict.leftOut) return { verdict, unvouched: false };
    const { url, key } = verdict;
    const carried = this.carriedToken(url);
    const shape = carried ?? verdict.shape;
    const unvouched = carried !== undefined || this.barrenPages.has(foundOn);
    if (unvouched && this.hasEnded(shape)) return { verdict: { url, key, leftOut: 'trap' }, unvouched };
    let suspicion = verdict.suspicion + Number(unvouched);
    if (suspicion > 0) {
      // Doubtful families take turns, so that a calendar of many days does not hold up an archive of months.
      const size = this.doubtfulSizes.get(shape) ?? 0;
      this.doubtfulSizes.set(shape, size + 1);
      suspicion += size / (size + 1);
    }
    return { verdict: { url, key, shape, suspicion }, unvouched };
  }

  /** Whether a further link to an unvouched address speaks for it. */
  vouchesFor(known: Queued, verdict: Verdict, foundOn: number): boolean {
    const isOpen = !known.was_loaded && (known.state === 'waiting' || known.reason === 'trap');
    if (!known.unvouched || !isOpen || verdict.leftOut) return false;
    return !this.barrenPages.has(foundOn) && this.carriedToken(verdict.url) === undefined;
  }

  /** Takes note of a page's text, and returns whether its family ends with it. A file has none, and counts as new. */
  endsWith({ id, url, shape, suspicion, unvouched }: Queued, text: string | undefined, parentShape: string): boolean {
    const novelty = text === undefined ? 'new' : this.novelty.of(text, url, suspicion > 0);
    if (novelty === 'new') {
      this.barrenPages.delete(id);
      // A list that says nothing new itself is still worth walking if its entries do.
      for (const each of [shape, parentShape]) this.barrenRuns.delete(each);
      return false;
    }
    this.barrenPages.add(id);
    // "Photo 17" at an ordinary address may be one of a real series, whose last page must not be lost.
    const looksOrdinary = Math.floor(suspicion) === unvouched;
    if (unvouched && (novelty === 'repeat' || !looksOrdinary))
      this.barrenRuns.set(shape, (this.barrenRuns.get(shape) ?? 0) + 1);
    return this.hasEnded(shape);
  }

  private hasEnded(shape: string): boolean {
    return (this.barrenRuns.get(shape) ?? 0) >= PATIENCE;
  }

  /** The place of a token in which alone this address differs from an earlier one, as a session id of unknown name does. */
  private carriedToken(url: URL): string | undefined {
    const parts = `${url.pathname}${url.search}`.split(/[/?&;]/);
    const isToken = (part: string): boolean => TOKEN.test(part.slice(part.indexOf('=') + 1));
    const index = parts.findLastIndex(isToken);
    const token = parts[index];
    if (token === undefined) return undefined;
    const place = `${siteOf(url)} token ${/^.*=/.exec(token)?.[0] ?? index}`;
    const rest = parts.toSpliced(index, 1).join('/') + url.hash;
    const known = this.carriers.get(place) ?? new Map<string, string>();
    if (!known.has(rest)) this.carriers.set(place, known.set(rest, token));
    return known.get(rest) !== token && known.size >= PAGES_WITH_TOKEN ? place : undefined;
  }
}
