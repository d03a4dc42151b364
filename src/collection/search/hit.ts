// What is told of one text that matches: where the match is, and the words around it.
import type { Occurrences } from './occurrences.js';
import { titleChunkOf } from './schema.js';
import { bestMatch, snippetOf } from './snippet.js';
import type { Match, ShownChunk, StoredText } from './stored-text.js';

export interface Source {
  text: number;
  member: string;
  url: string | null;
  file: string;
  fetched_at: string | null;
  retired: 'changed' | 'gone' | null;
}

export interface FoundText {
  source: Source;
  /** The earlier versions that match too, newest first. */
  earlier: Source[];
  score: number;
  /** Those that may have a match, best first. */
  chunks: number[];
}

export interface Hit extends Pick<FoundText, 'source' | 'earlier'> {
  title?: string;
  page?: number;
  sheet?: string;
  /** Where the match is in its page, or in the text if that has no pages. */
  position: number;
  otherPages: number[];
  /** Whether still more pages may have a match. */
  hasMorePages: boolean;
  snippet: string;
}

const MOST_OTHER_PAGES = 10;
const MOST_STRETCHES = 2;

interface Stretch {
  chunk: ShownChunk;
  match: Match;
  /** The terms that its snippet shows. */
  shown: Occurrences[];
}

export function hitOf(found: FoundText, wanted: Occurrences[], stored: StoredText, width: number): Hit {
  const { source, earlier } = found;
  const title = stored.chunk(titleChunkOf(source.text));
  const stretches: Stretch[] = [];
  for (
    let terms = wanted, next;
    stretches.length < MOST_STRETCHES && (next = bestStretch(found, terms, stored, width));
  ) {
    const { shown } = next;
    stretches.push(next);
    terms = terms.filter((each) => !shown.includes(each) && !title?.matchesOf(each.term).length);
  }
  // Only the title matches, or the query only excludes.
  const chunk = stretches[0]?.chunk ?? stored.chunk(titleChunkOf(source.text) + 1);
  const matches =
    stretches.length > 0 ? stretches.map(({ match }) => match) : [{ text: chunk?.text ?? '', start: 0, end: 0 }];
  const page = chunk?.place.page ?? undefined;
  const pages = otherPagesOf(found, page, wanted, stored);
  return {
    source,
    earlier,
    title: title?.text,
    page,
    sheet: chunk?.place.sheet ?? undefined,
    position: (chunk?.place.start ?? 0) + (matches[0]?.start ?? 0),
    otherPages: pages.slice(0, MOST_OTHER_PAGES),
    hasMorePages: pages.length > MOST_OTHER_PAGES,
    snippet: matches.map((match) => snippetOf(match, matches.length > 1 ? Math.round(width * 0.6) : width)).join(' '),
  };
}

function bestStretch(found: FoundText, terms: Occurrences[], stored: StoredText, width: number): Stretch | undefined {
  for (const id of found.chunks) {
    const here = terms.filter(({ candidates }) => candidates.get(found.source.text)?.includes(id));
    const chunk = here.length > 0 ? stored.chunk(id) : undefined;
    const matches = here.map(({ term }) => chunk?.matchesOf(term) ?? []);
    const best = bestMatch(matches, width);
    if (chunk && best) return { chunk, match: best.match, shown: here.filter((_, index) => best.near[index]) };
  }
  return undefined;
}

/** One more than are listed, if there are as many. */
function otherPagesOf(
  found: FoundText,
  shown: number | undefined,
  wanted: Occurrences[],
  stored: StoredText,
): number[] {
  const pages = new Set<number>();
  for (const id of found.chunks.toSorted((one, other) => one - other)) {
    const page = stored.pageOf(id);
    if (page === undefined || page === shown || pages.has(page)) continue;
    if (wanted.some((each) => each.candidates.get(found.source.text)?.includes(id) && each.isIn(id))) pages.add(page);
    if (pages.size > MOST_OTHER_PAGES) break;
  }
  return [...pages];
}
