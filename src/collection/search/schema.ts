// The tables of the text index.

/**
 * A `text` is a document or one member of it: the words of a query must all be in one.
 * Its `chunks` hold what was read. The chunk with no `part` is the title.
 * `words` has the folded words of each chunk, and those around the seam that follows it.
 */
export const INDEX_SCHEMA = `
CREATE TABLE documents (
  id INTEGER PRIMARY KEY, url TEXT, title TEXT, file TEXT NOT NULL, fetched_at TEXT, position INTEGER NOT NULL,
  finished INTEGER NOT NULL DEFAULT 0, retired TEXT
);
CREATE INDEX unfinished_documents ON documents (finished);
CREATE TABLE texts (id INTEGER PRIMARY KEY, document INTEGER NOT NULL, member TEXT NOT NULL, UNIQUE (document, member));
CREATE TABLE chunks (id INTEGER PRIMARY KEY, part INTEGER, page INTEGER, sheet TEXT, start INTEGER NOT NULL, text TEXT NOT NULL);
CREATE TABLE gaps (document INTEGER NOT NULL, member TEXT, reason TEXT NOT NULL, detail TEXT NOT NULL);
CREATE INDEX gaps_of_document ON gaps (document);
CREATE VIRTUAL TABLE words USING fts5 (folded, content='', contentless_delete=1, tokenize='ascii');
`;

export interface Chunk {
  id: number;
  /** Counts the parts of its text. */
  part: number | null;
  page: number | null;
  sheet: string | null;
  /** Where it begins in its page, or in its text if that has no pages. */
  start: number;
  text: string;
}

/** The id of a chunk tells its text, so a search needs no join to group the rows that it found. */
export const CHUNKS_IN_TEXT = 2 ** 22;

export const titleChunkOf = (text: number): number => text * CHUNKS_IN_TEXT;
export const textOfChunk = (chunk: number): number => Math.floor(chunk / CHUNKS_IN_TEXT);
export const isTitle = (chunk: number): boolean => chunk % CHUNKS_IN_TEXT === 0;
export const chunkRange = (text: number): [number, number] => [titleChunkOf(text), titleChunkOf(text + 1) - 1];

/** The rows of `words`. */
export const rowOfChunk = (chunk: number): number => 2 * chunk;
export const rowOfSeamAfter = (chunk: number): number => 2 * chunk + 1;
export const chunkOfRow = (row: number): number => Math.floor(row / 2);
