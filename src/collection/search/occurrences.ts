// Where one term of a query occurs.
import type { Database } from 'node-sqlite3-wasm';
import { expressionOf, isIndexedWhole, type Term } from './query.js';
import { chunkOfRow, CHUNKS_IN_TEXT, rowOfChunk, textOfChunk } from './schema.js';
import type { StoredText } from './stored-text.js';

export class Occurrences {
  /** For each text, the chunks in which a match may begin, in order. */
  readonly candidates = new Map<number, number[]>();
  readonly #isCertain: boolean;

  constructor(
    readonly term: Term,
    private readonly database: Database,
    private readonly stored: StoredText,
  ) {
    this.#isCertain = isIndexedWhole(term);
    for (const chunk of term.phrases.length > 0 ? this.#indexed() : this.#scanned()) {
      const chunks = this.candidates.get(textOfChunk(chunk)) ?? [];
      chunks.push(chunk);
      this.candidates.set(textOfChunk(chunk), chunks);
    }
  }

  /** Whether the text meets the term, also if that is negated. */
  isMetBy(text: number): boolean {
    return (this.candidates.get(text) ?? []).some((chunk) => this.isIn(chunk)) !== this.term.isNegated;
  }

  /** A match in masked text does not count, or queries could spell out a secret letter by letter. */
  isIn(candidate: number): boolean {
    const chunk = this.stored.chunk(candidate);
    if (!chunk) return false;
    return (this.#isCertain && !chunk.hidesSomething) || chunk.matchesOf(this.term).length > 0;
  }

  /** BM25 for the candidates in these texts. */
  scoresIn(texts: number[]): Map<number, number> {
    const scores = new Map<number, number>();
    if (this.term.phrases.length === 0) return scores;
    const rows = this.database.all(
      `SELECT rowid, -bm25(words) AS score FROM words(?)
       WHERE rowid / ${rowOfChunk(CHUNKS_IN_TEXT)} IN (SELECT value FROM json_each(?))`,
      [expressionOf(this.term), JSON.stringify(texts)],
    );
    // The row of a chunk comes before that of its seam, which is so short that it would score too well.
    for (const { rowid, score } of rows.reverse()) scores.set(chunkOfRow(Number(rowid)), Number(score));
    return scores;
  }

  #indexed(): number[] {
    const rows = this.#numbers('SELECT rowid AS id FROM words(?) ORDER BY rowid', expressionOf(this.term));
    // A seam repeats words of the chunks on both sides, so it tells something only if neither has the term.
    const telling = rows.filter((row, index) => row % 2 === 0 || !this.#isCertain || rows[index + 1] !== row + 1);
    return [...new Set(telling.map(chunkOfRow))];
  }

  #scanned(): number[] {
    const has = String.raw`instr(text, ?1) OR instr(replace(text, '\', ''), ?1)`;
    return this.#numbers(`SELECT id FROM chunks WHERE ${has} ORDER BY id`, this.term.typed);
  }

  /** One JSON text leaves WebAssembly much sooner than a row for each number. */
  #numbers(select: string, value: string): number[] {
    const { ids } = this.database.get(`SELECT json_group_array(id) AS ids FROM (${select})`, [value]) ?? {};
    return JSON.parse(ids as string) as number[];
  }
}
