// The lists that a Word 97 file defines, as [MS-DOC] lays out PlfLst and PlfLfo.
import { type DocFile, TABLES } from './doc-file.js';
import { DEEPEST_LEVEL, type Level, type List } from './list-counter.js';

const [LIST_BYTES, LEVEL_BYTES, INSTANCE_BYTES, OVERRIDE_BYTES] = [28, 28, 16, 8];
const HAS_ONE_LEVEL = 0x01;
const [IS_LEGAL, HAS_OWN_RESTART] = [0x04, 0x08];
const [OVERRIDES_START, OVERRIDES_LEVEL] = [0x10, 0x20];
const FORMATS = new Map([
  [1, 'upperRoman'],
  [2, 'lowerRoman'],
  [3, 'upperLetter'],
  [4, 'lowerLetter'],
  [22, 'decimalZero'],
  [23, 'bullet'],
  [58, 'russianLower'],
  [59, 'russianUpper'],
  [255, 'none'],
]);

/** The file's lists. A paragraph names its list by its place in this array, counted from 1. */
export function listsOf(file: DocFile): (List | undefined)[] {
  const definitions = definitionsOf(file);
  const table = file.table('listInstances');
  const count = table.length > 0 ? table.readUInt32LE(0) : 0;
  const lists: (List | undefined)[] = [];
  for (let index = 0, at = 4 + count * INSTANCE_BYTES; index < count; index++) {
    const instance = 4 + index * INSTANCE_BYTES;
    const sequence = definitions.get(table.readInt32LE(instance));
    const [levels, restarts] = [[...(sequence ?? [])], new Map<number, number>()];
    // The overrides of each instance follow a position that is of no use here.
    at += 4;
    for (let left = table.readUInt8(instance + 12); left > 0; left--) {
      const [start, flags] = [table.readInt32LE(at), table.readUInt8(at + 4)];
      const depth = flags & 0x0f;
      at += OVERRIDE_BYTES;
      const own = flags & OVERRIDES_LEVEL ? levelAt(table, at) : undefined;
      if (own) [levels[depth], at] = [own.level, own.end];
      if (flags & OVERRIDES_START) restarts.set(depth, own?.level.start ?? start);
    }
    lists.push(sequence && { sequence, levels, restarts });
  }
  return lists;
}

function definitionsOf(file: DocFile): Map<number, Level[]> {
  const definitions = new Map<number, Level[]>();
  const table = file.table('lists');
  const listsEnd = table.length > 0 ? 2 + LIST_BYTES * table.readUInt16LE(0) : 0;
  // The levels of all lists come next. Only some programs count them in the table's size.
  let at = file.main.readUInt32LE(TABLES.lists) + listsEnd;
  for (let list = 2; list < listsEnd; list += LIST_BYTES) {
    const length = table.readUInt8(list + 26) & HAS_ONE_LEVEL ? 1 : DEEPEST_LEVEL + 1;
    const levels = Array.from({ length }, () => {
      const { level, end } = levelAt(file.tables, at);
      at = end;
      return level;
    });
    definitions.set(table.readInt32LE(list), levels);
  }
  return definitions;
}

function levelAt(bytes: Buffer, at: number): { level: Level; end: number } {
  const flags = bytes.readUInt8(at + 5);
  const text = at + LEVEL_BYTES + bytes.readUInt8(at + 24) + bytes.readUInt8(at + 25);
  const end = text + 2 + 2 * bytes.readUInt16LE(text);
  const level = {
    format: FORMATS.get(bytes.readUInt8(at + 4)) ?? 'decimal',
    // The characters 0 to 8 stand for the numbers of the levels.
    pattern: bytes.toString('utf16le', text + 2, end).replace(/[^\t-\uffff]/g, (sign) => `%${sign.charCodeAt(0) + 1}`),
    start: bytes.readInt32LE(at),
    restartsBefore: flags & HAS_OWN_RESTART ? bytes.readUInt8(at + 26) : undefined,
    isLegal: (flags & IS_LEGAL) !== 0,
  };
  return { level, end };
}
