import type { Reader } from '../../document.js';
import { wholeOf } from '../../source.js';
import { decodeText } from '../../text.js';

export const open: Reader = (source, context) => {
  const { text, note } = decodeText(wholeOf(source), source);
  if (note) context.note(note, 'remark');
  return { text: () => [text] };
};
