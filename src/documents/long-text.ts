// Decodes a text file that may be too large to hold.
import { isAscii } from 'node:buffer';
import type { Note } from './document.js';
import { chunksOf, type Source } from './source.js';
import { decodeText } from './text.js';

const STEP_BYTES = 64 * 1024;

/** A long text may have its first letter outside ASCII far from its start. */
export function charsetOf(source: Source, note: Note): string {
  let position = 0;
  for (const chunk of chunksOf(source)) {
    const isPlain = isAscii(chunk);
    if (position === 0 || !isPlain) {
      // Twice the chunk gives the guess enough to go on, wherever in the chunk that letter is.
      const sample = source.read(position, chunk.length * 2);
      const cut = position + sample.length < source.size;
      const { encoding, note: sentence } = decodeText(sample, { contentType: source.contentType, cut });
      if (sentence) note(sentence, 'remark');
      if (encoding ?? !isPlain) return encoding ?? 'utf-8';
    }
    position += chunk.length;
  }
  return 'utf-8';
}

export function* decodedPieces(source: Source, charset: string, note: Note): Generator<string> {
  const decoder = new TextDecoder(charset);
  for (let position = 0; position < source.size; position += STEP_BYTES) {
    const stream = position + STEP_BYTES < source.size;
    const text = decoder.decode(source.read(position, STEP_BYTES), { stream });
    if (text.includes('\ufffd')) note(`Some bytes are not valid ${charset}, and show as \ufffd.`, 'remark');
    yield text;
  }
}
