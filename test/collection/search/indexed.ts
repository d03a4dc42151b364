import { mkdirSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import { Collection } from '../../../src/collection/collection.js';
import { memoryDatabase } from '../../../src/collection/database.js';
import { parseQuery } from '../../../src/collection/search/query.js';
import { search } from '../../../src/collection/search/search.js';
import { INDEX_SCHEMA, type IndexedDocument, TextIndex } from '../../../src/collection/search/text-index.js';
import type { Part } from '../../../src/documents/parts.js';

/** A text, the pages of one, or parts as they are. */
export type Content = string | (string | Omit<Part, 'kind'>)[];

export function addDocument(index: TextIndex, file: string, content: Content, more: Partial<IndexedDocument> = {}) {
  const id = index.add({ file, position: 0, ...more });
  const parts = typeof content === 'string' ? [{ text: content }] : content;
  for (const [number, part] of parts.entries())
    index.addPart(id, { kind: 'text', ...(typeof part === 'string' ? { text: part, page: number + 1 } : part) });
  index.finish(id);
  return id;
}

export function indexOf(files: Record<string, Content> = {}) {
  const index = new TextIndex(memoryDatabase());
  onTestFinished(() => index.database.close());
  index.database.exec(INDEX_SCHEMA);
  for (const [file, content] of Object.entries(files)) addDocument(index, file, content);
  return index;
}

export function hitsIn(index: TextIndex, query: string, mask = (text: string) => text) {
  return search(index, parseQuery(query), 'rank', mask).hits(0, 1000, 120);
}

export const filesIn = (index: TextIndex, query: string) =>
  hitsIn(index, query)
    .map(({ source }) => source.file)
    .sort();

/** Makes a collection with no crawl. */
export function makeCollection(folder: string, fill: (index: TextIndex) => void) {
  mkdirSync(folder, { recursive: true });
  const collection = Collection.open(folder);
  try {
    collection.atomically(() => fill(collection.index));
  } finally {
    collection.close();
  }
}
