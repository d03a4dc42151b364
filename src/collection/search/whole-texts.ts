// Reads the index from end to end, in steps between which other work may change it.
import type { Source } from './hit.js';
import { type Chunk, chunkRange } from './schema.js';
import type { TextIndex } from './text-index.js';

export interface IndexedText extends Pick<Source, 'url' | 'file' | 'member' | 'retired'> {
  id: number;
  document: number;
  title: string | null;
}

export type WholePage = Pick<Chunk, 'page' | 'sheet' | 'text'>;

const CHUNKS_A_STEP = 100;

/** Each document and each member of one, with the current versions first. */
export function textsIn({ database }: TextIndex): IndexedText[] {
  return database.all(
    `SELECT texts.id, document, member, url, title, file, retired FROM texts JOIN documents ON documents.id = document
     ORDER BY retired IS NOT NULL, position, file, texts.id`,
  ) as unknown as IndexedText[];
}

/** The pages of a text, each joined from its chunks. `pause` is awaited before each step. */
export async function* pagesOf(
  { database }: TextIndex,
  text: number,
  pause: () => Promise<void>,
): AsyncGenerator<WholePage> {
  const [title, last] = chunkRange(text);
  const step = `SELECT * FROM chunks WHERE id > ? AND id <= ? ORDER BY id LIMIT ${CHUNKS_A_STEP}`;
  let held: WholePage | undefined;
  for (let after: number | undefined = title; after !== undefined;) {
    await pause();
    const chunks = database.all(step, [after, last]) as unknown as Chunk[];
    for (const { page, sheet, text } of chunks) {
      if (held?.page === page && held.sheet === sheet) held.text += text;
      else {
        if (held) yield held;
        held = { page, sheet, text };
      }
    }
    after = chunks[CHUNKS_A_STEP - 1]?.id;
  }
  if (held) yield held;
}
