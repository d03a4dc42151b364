// Answers a query from a text index: which texts match, and in what order.
import type { Database } from 'node-sqlite3-wasm';
import type { Mask } from '../../policy/redactor.js';
import { type FoundText, type Hit, hitOf, type Source } from './hit.js';
import { Occurrences } from './occurrences.js';
import type { Query } from './query.js';
import { isTitle } from './schema.js';
import { StoredText } from './stored-text.js';
import type { TextIndex } from './text-index.js';

export type Order = 'rank' | 'crawl';

export interface Results {
  total: number;
  /** The index must still be open, and unchanged. */
  hits: (offset: number, count: number, snippetChars: number) => Hit[];
}

const TITLE_WEIGHT = 1.5;
/** What a term counts for when it is not in the text's best chunk. */
const ELSEWHERE_WEIGHT = 0.5;
/** What each doubling of the chunks with a match adds to a score. */
const SPREAD_WEIGHT = 0.03;

export function search({ database }: TextIndex, query: Query, order: Order, mask: Mask): Results {
  const stored = new StoredText(database, mask);
  const clauses = query.map((terms) => terms.map((term) => new Occurrences(term, database, stored)));
  const wanted = clauses.flat().filter(({ term }) => !term.isNegated);
  const texts = candidatesOf(clauses, database).filter((text) =>
    clauses.every((clause) => clause.some((each) => each.isMetBy(text))),
  );
  const scores = wanted.map((each) => each.scoresIn(texts));
  const found = newestVersions(sourcesOf(texts, database)).map((version): FoundText => {
    const chunksOfTerms = wanted.map(({ candidates }, index) =>
      (candidates.get(version.source.text) ?? []).map((chunk): Scored => [chunk, scores[index]?.get(chunk) ?? 1]),
    );
    return { ...version, ...rated(chunksOfTerms) };
  });
  if (order === 'rank') found.sort((one, other) => other.score - one.score);
  return {
    total: found.length,
    hits: (offset, count, snippetChars) =>
      found.slice(offset, offset + count).map((each) => hitOf(each, wanted, stored, snippetChars)),
  };
}

/** The texts that the index alone does not rule out. */
function candidatesOf(clauses: Occurrences[][], database: Database): number[] {
  const narrowing = clauses.filter((clause) => clause.every(({ term }) => !term.isNegated));
  if (narrowing[0] === undefined) {
    // Of a text that was not read, nobody can say that it lacks a word.
    const read = `SELECT texts.id FROM texts JOIN documents ON documents.id = document WHERE finished AND NOT EXISTS
      (SELECT 1 FROM gaps WHERE gaps.document = texts.document AND coalesce(gaps.member, '') = texts.member)`;
    return database.all(read).map(({ id }) => Number(id));
  }
  const first = new Set(narrowing[0].flatMap(({ candidates }) => [...candidates.keys()]));
  return [...first].filter((text) =>
    narrowing.every((clause) => clause.some(({ candidates }) => candidates.has(text))),
  );
}

/** In the order of the crawl, and the newest version of an address first. */
function sourcesOf(texts: number[], database: Database): Source[] {
  const sql = `SELECT texts.id AS text, member, url, file, fetched_at, retired
    FROM texts JOIN documents ON documents.id = document WHERE texts.id IN (SELECT value FROM json_each(?))
    ORDER BY position, coalesce(url, file), retired IS 'changed', document DESC, texts.id`;
  return database.all(sql, [JSON.stringify(texts)]) as unknown as Source[];
}

function newestVersions(sources: Source[]): Pick<FoundText, 'source' | 'earlier'>[] {
  const versions = new Map<string, Pick<FoundText, 'source' | 'earlier'>>();
  for (const source of sources) {
    const key = JSON.stringify([source.url ?? source.file, source.member]);
    const newer = source.retired ? versions.get(key) : undefined;
    if (newer) newer.earlier.push(source);
    else versions.set(versions.has(key) ? String(source.text) : key, { source, earlier: [] });
  }
  return [...versions.values()];
}

type Scored = [chunk: number, score: number];

/** Terms count most in the title, and more together in one chunk than far apart. */
function rated(chunksOfTerms: Scored[][]): Pick<FoundText, 'score' | 'chunks'> {
  const sums = new Map<number, number>();
  let score = 0;
  for (const chunks of chunksOfTerms) {
    let best = 0;
    for (const [chunk, own] of chunks) {
      if (isTitle(chunk)) score += TITLE_WEIGHT * own;
      else sums.set(chunk, (sums.get(chunk) ?? 0) + own);
      best = Math.max(best, own);
    }
    score += ELSEWHERE_WEIGHT * best;
  }
  const ranked = [...sums].sort((one, other) => other[1] - one[1]);
  score += (1 - ELSEWHERE_WEIGHT) * (ranked[0]?.[1] ?? 0);
  return { score: score * (1 + SPREAD_WEIGHT * Math.log2(ranked.length + 1)), chunks: ranked.map(([chunk]) => chunk) };
}
