import type { Reader } from '../../document.js';
import { charsetOf, decodedPieces } from '../../long-text.js';
import { wholeOf } from '../../source.js';
import { decodeText } from '../../text.js';

/** Up to this size, the whole file decides its charset. A larger one, such as a database dump, is read in pieces. */
const LARGEST_AT_ONCE_BYTES = 32 * 1024 * 1024;

export const open: Reader = (source, context) => {
  if (source.size > LARGEST_AT_ONCE_BYTES) {
    const charset = charsetOf(source, context.note);
    return { text: () => decodedPieces(source, charset, context.note) };
  }
  const { text, note } = decodeText(wholeOf(source), source);
  if (note) context.note(note, 'remark');
  return { text: () => [text] };
};
