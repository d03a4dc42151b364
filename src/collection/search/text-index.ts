// Puts documents into the text index. The caller owns the database and its transactions.
import type { Database } from 'node-sqlite3-wasm';
import type { Gap, Part } from '../../documents/parts.js';
import { chunksOf, indexedSeam, indexedWords } from './chunks.js';
import { type Chunk, chunkRange, rowOfChunk, rowOfSeamAfter, titleChunkOf } from './schema.js';

export { INDEX_SCHEMA } from './schema.js';

export interface IndexedDocument {
  url?: string;
  title?: string;
  /** Relative to the collection's folder, with `/`. */
  file: string;
  /** In ISO 8601. */
  fetchedAt?: string;
  /** Its place in the order "as crawled". */
  position: number;
}

/** A gap that is not the file's fault. */
export type Omission = Omit<Gap, 'kind' | 'reason'> & { reason: string };

export class TextIndex {
  constructor(readonly database: Database) {}

  /** Gives the document's id. It counts as still to come until `finish`. */
  add({ url, title, file, fetchedAt, position }: IndexedDocument): number {
    const id = this.#insert('documents (url, title, file, fetched_at, position)', [
      url,
      title,
      file,
      fetchedAt,
      position,
    ]);
    const chunk = titleChunkOf(this.#textOf(id, ''));
    if (title) this.#addChunk({ id: chunk, part: null, page: null, sheet: null, start: 0, text: title });
    return id;
  }

  addPart(id: number, { member = '', page, sheet, text: whole }: Part): void {
    const textId = this.#textOf(id, member);
    const newest = 'SELECT * FROM chunks WHERE id > ? AND id <= ? ORDER BY id DESC LIMIT 1';
    let last = this.database.get(newest, chunkRange(textId)) as Chunk | null;
    const place = { part: (last?.part ?? 0) + 1, page: page ?? null, sheet: sheet ?? null };
    // SQLite's text ends at a NUL.
    for (const text of chunksOf(whole.replaceAll('\0', ' '))) {
      const goesOn = last?.page === place.page;
      if (last?.sheet === place.sheet) this.#addWords(rowOfSeamAfter(last.id), indexedSeam(last.text, text, !goesOn));
      const start = last && goesOn ? last.start + last.text.length : 0;
      last = { id: (last?.id ?? titleChunkOf(textId)) + 1, ...place, start, text };
      this.#addChunk(last);
    }
  }

  addGap(id: number, { member, reason, detail }: Gap | Omission): void {
    this.#insert('gaps (document, member, reason, detail)', [id, member, reason, detail]);
  }

  finish(id: number): void {
    this.database.run('UPDATE documents SET finished = 1 WHERE id = ?', id);
  }

  /** Drops the parts and gaps of a reading that was cut off, so that it can begin again. */
  clear(id: number): void {
    for (const text of this.#textsOf(id)) {
      const [title, last] = chunkRange(text.id);
      this.#dropChunks(title + 1, last);
    }
    this.database.run("DELETE FROM texts WHERE document = ? AND member <> ''", id);
    this.database.run('DELETE FROM gaps WHERE document = ?', id);
    this.database.run('UPDATE documents SET finished = 0 WHERE id = ?', id);
  }

  remove(id: number): void {
    this.clear(id);
    this.#dropChunks(...chunkRange(this.#textOf(id, '')));
    this.database.run('DELETE FROM texts WHERE document = ?', id);
    this.database.run('DELETE FROM documents WHERE id = ?', id);
  }

  /** Makes it an earlier version, which stays searchable. */
  retire(id: number, why: 'changed' | 'gone'): void {
    this.database.run('UPDATE documents SET retired = ? WHERE id = ?', [why, id]);
  }

  restore(id: number): void {
    this.database.run('UPDATE documents SET retired = NULL WHERE id = ?', id);
  }

  /** The parts as they were added: the document's own, then those of each member. */
  partsOf(id: number): Part[] {
    return this.#textsOf(id).flatMap(({ id: textId, member }) => {
      const chunks = this.database.all('SELECT * FROM chunks WHERE id > ? AND id <= ? ORDER BY id', chunkRange(textId));
      const parts = new Map<Chunk['part'], Part>();
      for (const { part, page, sheet, text } of chunks as unknown as Chunk[]) {
        const place = { ...(member && { member }), ...(page !== null && { page }), ...(sheet !== null && { sheet }) };
        parts.set(part, { kind: 'text', ...place, text: (parts.get(part)?.text ?? '') + text });
      }
      return [...parts.values()];
    });
  }

  #textsOf(document: number): { id: number; member: string }[] {
    const rows = this.database.all('SELECT id, member FROM texts WHERE document = ? ORDER BY id', document);
    return rows as { id: number; member: string }[];
  }

  #textOf(document: number, member: string): number {
    const known = this.database.get('SELECT id FROM texts WHERE document = ? AND member = ?', [document, member]);
    return known ? Number(known.id) : this.#insert('texts (document, member)', [document, member]);
  }

  #addChunk({ id, part, page, sheet, start, text }: Chunk): void {
    this.#insert('chunks (id, part, page, sheet, start, text)', [id, part, page, sheet, start, text]);
    this.#addWords(rowOfChunk(id), indexedWords(text));
  }

  #dropChunks(first: number, last: number): void {
    this.database.run(
      'DELETE FROM words WHERE rowid BETWEEN ? AND ?',
      [rowOfChunk(first), rowOfSeamAfter(last)].map(BigInt),
    );
    this.database.run('DELETE FROM chunks WHERE id BETWEEN ? AND ?', [first, last]);
  }

  #addWords(row: number, words: string): void {
    this.#insert('words (rowid, folded)', [BigInt(row), words]);
  }

  #insert(table: string, values: (string | number | bigint | null | undefined)[]): number {
    const sql = `INSERT INTO ${table} VALUES (${values.map(() => '?').join(', ')})`;
    const bound = values.map((value) => value ?? null);
    return Number(this.database.run(sql, bound).lastInsertRowid);
  }
}
