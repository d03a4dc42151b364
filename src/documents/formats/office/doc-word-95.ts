// Word 6 and Word 95, which anydoc does not read. Their text is stored in a code page that the file does not name.
import type { ReadingContext } from '../../document.js';
import { decodeAs, legacyCharset } from '../../text.js';

const FAST_SAVED = 0x0004;
const MACINTOSH = 0x0100;
const [FLAGS_AT, CHARACTER_SET_AT, TEXT_START_AT, TEXT_END_AT, PIECES_AT] = [0x0a, 0x14, 0x18, 0x1c, 0x160];
// eslint-disable-next-line no-control-regex
const FIELD_INSTRUCTION = /\x13[^\x13-\x15]*/g;

/** The text of all stories, with a line for each paragraph. */
export function word95Text(main: Buffer, { note }: ReadingContext): string {
  const bytes =
    main.readUInt16LE(FLAGS_AT) & FAST_SAVED
      ? joinedPieces(main)
      : main.subarray(main.readUInt32LE(TEXT_START_AT), main.readUInt32LE(TEXT_END_AT));
  const legacy = legacyCharset(bytes, main.readUInt16LE(CHARACTER_SET_AT) === MACINTOSH ? 'macintosh' : undefined);
  note(
    'It is from Word 95 or earlier, so only its plain text is read. Deleted and hidden text is not marked, and pictures are left out.',
  );
  if (bytes.some((byte) => byte > 0x7f)) note(legacy.note, 'remark');
  const { text } = decodeAs(bytes, legacy.charset);
  return text
    .replace(FIELD_INSTRUCTION, '')
    .replaceAll('\x07', '\t')
    .replace(/[\r\v\f]/g, '\n');
}

/** A fast save adds changes at the end of the file, with a list of the pieces that make up the text. */
function joinedPieces(main: Buffer): Buffer {
  let at = main.readUInt32LE(PIECES_AT);
  while (main[at] === 1) at += 3 + main.readUInt16LE(at + 1);
  const [list, count] = [main.subarray(at + 5), (main.readUInt32LE(at + 1) - 4) / 12];
  const pieces: Buffer[] = [];
  for (let index = 0; index < count; index++) {
    const start = list.readUInt32LE(4 * (count + 1) + 8 * index + 2);
    pieces.push(main.subarray(start, start + list.readUInt32LE(4 * index + 4) - list.readUInt32LE(4 * index)));
  }
  return Buffer.concat(pieces);
}
