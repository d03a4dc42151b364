// anydoc gives the deleted and hidden text of a doc as ordinary text. A doc's text is a list of pieces that may lie
// anywhere in the file, so tokens are added as further pieces, and nothing that is stored has to move.
import { countBefore, type DocFile, ONE_BYTE_PIECE, type Piece, type Run, STORIES, TABLES } from './doc-file.js';
import { fieldAddresses } from './fields.js';
import { lookToken, markerToken, PLAIN } from './marks.js';

const [COMMENT, FIELD_START, FIELD_RESULT, FIELD_END] = ['\x05', '\x13', '\x14', '\x15'];
const BREAKS = `\r\x07\x0c\x0e${FIELD_START}${FIELD_RESULT}${FIELD_END}`;

/** A token, and the position of the character before which it goes. */
export interface Insertion {
  position: number;
  token: string;
}

/** Goes through the text once, for its tokens and for the addresses in its fields. */
export function surveyed(file: DocFile): { insertions: Insertion[]; addresses: string[] } {
  const runs = file.markedRuns.map((run) => ({ ...run, token: lookToken(run.look) }));
  const [insertions, addresses]: [Insertion[], string[]] = [[], []];
  const fields: { instruction: string; hasResult: boolean }[] = [];
  const bodyEnd = file.story('body').end;
  let [position, written] = [0, PLAIN];
  for (const { length, offset, width } of file.pieces) {
    let next = countBefore(runs, ({ end }: Run) => end <= offset);
    for (let at = offset; at < offset + length * width; at += width, position++) {
      while ((runs[next]?.end ?? Infinity) <= at) next++;
      const [letter, run, field] = [file.text.charAt(position), runs[next], fields.at(-1)];
      const isInstruction = field?.hasResult === false;
      const wanted =
        run && run.start <= at && !isInstruction && letter !== COMMENT && !BREAKS.includes(letter) ? run.token : PLAIN;
      if (wanted !== written) insertions.push({ position, token: (written = wanted) });
      if (letter === COMMENT && position < bodyEnd) insertions.push({ position, token: markerToken('Comment') });
      if (letter === FIELD_START) fields.push({ instruction: '', hasResult: false });
      else if (letter === FIELD_END) addresses.push(...fieldAddresses(fields.pop()?.instruction ?? ''));
      else if (field && letter === FIELD_RESULT) field.hasResult = true;
      else if (isInstruction && letter >= ' ') field.instruction += letter;
    }
  }
  return { insertions, addresses };
}

/** The main stream and the stream of tables, with the tokens in the text. */
export function withTokens(file: DocFile, insertions: Insertion[]): { main: Buffer; tables: Buffer } {
  const main = Buffer.concat([file.main, Buffer.from(insertions.map(({ token }) => token).join(''))]);
  const pieceTable = pieceTableOf(file.modifiers, piecesWith(file, insertions));
  const tables = Buffer.concat([file.tables, pieceTable]);
  main.writeUInt32LE(file.tables.length, TABLES.pieces);
  main.writeUInt32LE(pieceTable.length, TABLES.pieces + 4);

  const added = [0];
  for (const { token } of insertions) added.push((added.at(-1) ?? 0) + token.length);
  /** The new position of a stretch that began at `old`. The tokens before its first character belong to it. */
  const moved = (old: number): number => old + (added[countBefore(insertions, ({ position }) => position < old)] ?? 0);
  const move = (name: keyof typeof TABLES, count: number, to: (old: number) => number): void => {
    for (let at = file.main.readUInt32LE(TABLES[name]), left = count; left >= 1; left--, at += 4)
      tables.writeUInt32LE(to(tables.readUInt32LE(at)), at);
  };
  for (const [name, at] of Object.entries(STORIES)) {
    const { start, end } = file.story(name as keyof typeof STORIES);
    main.writeUInt32LE(moved(end) - moved(start), at);
  }
  for (const kind of ['footnote', 'endnote'] as const) {
    const { start } = file.story(`${kind}s`);
    move(`${kind}References`, (file.table(`${kind}References`).length - 4) / 6, (old) => moved(old + 1) - 1);
    move(`${kind}Texts`, file.table(`${kind}Texts`).length / 4, (old) => moved(start + old) - moved(start));
  }
  return { main, tables };
}

function piecesWith(file: DocFile, insertions: Insertion[]): Piece[] {
  const pieces: Piece[] = [];
  let [position, next, tokenOffset] = [0, 0, file.main.length];
  for (const piece of file.pieces) {
    const [start, end] = [position, position + piece.length];
    const copyUpTo = (stop: number): void => {
      if (stop > position)
        pieces.push({ ...piece, length: stop - position, offset: piece.offset + (position - start) * piece.width });
      position = stop;
    };
    for (let insertion; (insertion = insertions[next]) && insertion.position < end; next++) {
      copyUpTo(insertion.position);
      pieces.push({ length: insertion.token.length, offset: tokenOffset, width: 1, modifier: 0 });
      tokenOffset += insertion.token.length;
    }
    copyUpTo(end);
  }
  return pieces;
}

function pieceTableOf(modifiers: Buffer, pieces: Piece[]): Buffer {
  const list = Buffer.alloc(5 + 4 + 12 * pieces.length);
  list.writeUInt8(2);
  list.writeUInt32LE(list.length - 5, 1);
  let end = 0;
  for (const [index, { length, offset, width, modifier }] of pieces.entries()) {
    const entry = 5 + 4 * (pieces.length + 1) + 8 * index;
    list.writeUInt32LE((end += length), 5 + 4 * (index + 1));
    list.writeUInt32LE(width === 1 ? 2 * offset + ONE_BYTE_PIECE : offset, entry + 2);
    list.writeUInt16LE(modifier, entry + 6);
  }
  return Buffer.concat([modifiers, list]);
}
