// What the pages of a crawl reveal about families of addresses: which ones wait, and which ones are endless.
// It is kept in memory, so after a restart a trap only gets another few pages.
import { siteOf } from './address.js';
import { Novelty } from './novelty.js';
import type { Doubt } from './traps.js';

/** A family ends when this many of its unvouched pages in a row have brought no new text. */
const PATIENCE = 30;
/** A token is carried from page to page, as a session id is, once this many different pages were linked with it. */
const PAGES_WITH_TOKEN = 3;
/** Long runs of letters and digits, UUIDs, and times in seconds or milliseconds. */
const TOKEN = /^((?=.*\d)[a-z\d]{12,}|[\da-f-]{36}|1\d{9})$/i;

export interface Standing extends Doubt {
  /** Only a page without new text links to it, or it differs from a known address in a carried token alone. */
  unvouched: boolean;
  /** It is unvouched, and its family has ended. */
  isStarved: boolean;
}

export interface Visited extends Doubt {
  id: number;
  url: string;
  unvouched: number;
}

export class Families {
  private readonly novelty = new Novelty();
  private readonly barrenPages = new Set<number>();
  private readonly barrenRuns = new Map<string, number>();
  private readonly doubtfulSizes = new Map<string, number>();
  /** For each place in an address where tokens stand, the addresses that had one there, without it. */
  private readonly carriers = new Map<string, Set<string>>();

  /** Where a new address stands in the queue. */
  standingOf(url: URL, doubt: Doubt, foundOn: number): Standing {
    const carried = this.carriedToken(url);
    const shape = carried ?? doubt.shape;
    const unvouched = carried !== undefined || this.barrenPages.has(foundOn);
    let suspicion = doubt.suspicion + Number(unvouched);
    if (suspicion > 0) {
      // Doubtful families take turns, so that a calendar of many days does not hold up an archive of months.
      const size = this.doubtfulSizes.get(shape) ?? 0;
      this.doubtfulSizes.set(shape, size + 1);
      suspicion += size / (size + 1);
    }
    return { shape, suspicion, unvouched, isStarved: unvouched && this.hasEnded(shape) };
  }

  /** A file has no text here, and always counts as new. Returns whether the page's family has ended. */
  visited({ id, url, shape, suspicion, unvouched }: Visited, text: string | undefined, parentShape: string): boolean {
    if (text === undefined || this.novelty.isNew(text, url, suspicion > 0)) {
      this.barrenPages.delete(id);
      // A list that says nothing new itself is still worth walking if its entries do.
      for (const each of [shape, parentShape]) this.barrenRuns.delete(each);
      return false;
    }
    this.barrenPages.add(id);
    if (unvouched) this.barrenRuns.set(shape, (this.barrenRuns.get(shape) ?? 0) + 1);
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
    if (index === -1) return undefined;
    const place = `${siteOf(url)} token ${/^.*=/.exec(parts[index] ?? '')?.[0] ?? index}`;
    const rest = parts.toSpliced(index, 1).join('/') + url.hash;
    const known = this.carriers.get(place) ?? new Set();
    const isTwin = known.has(rest);
    this.carriers.set(place, known.add(rest));
    return isTwin && known.size >= PAGES_WITH_TOKEN ? place : undefined;
  }
}
