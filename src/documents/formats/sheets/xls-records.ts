// Looks through the records of an xls file for what SheetJS passes over in silence. [MS-XLS] section 2.3 lists them.
import { lockedOfficeFile } from '../office/anydoc.js';
import { hasOwnWords, LEFT_OUT } from './left-out.js';

const RECORD = {
  header: 0x14,
  footer: 0x15,
  filePass: 0x2f,
  copiedCells: 0x5a,
  object: 0x5d,
  linkedBook: 0x1ae,
  objectText: 0x1b6,
  chart: 0x1002,
};
const OBJECT = { picture: 8, comment: 0x19 };
const BY_STREAM: [RegExp, string][] = [
  [/^_VBA_PROJECT/i, LEFT_OUT.macros],
  [/^MBD/i, LEFT_OUT.objects],
  [/^_SX_DB/i, LEFT_OUT.copies],
  [/^Revision Log$/i, LEFT_OUT.changes],
];

/** Gives the notes on what is left out and the files that formulas refer to. It throws if the workbook is encrypted. */
export function surveyRecords(streams: Map<string, Buffer>): { notes: string[]; addresses: string[] } {
  const names = [...streams.keys()];
  const notes = new Set(
    BY_STREAM.filter(([pattern]) => names.some((name) => pattern.test(name))).map(([, note]) => note),
  );
  const records = streams.get(names.find((name) => /^(Workbook|Book)$/i.test(name)) ?? '') ?? Buffer.alloc(0);
  const addresses: string[] = [];
  let objectKind = 0;
  for (let start = 0; start + 4 <= records.length; start += 4 + records.readUInt16LE(start + 2)) {
    const [type, length] = [records.readUInt16LE(start), records.readUInt16LE(start + 2)];
    if (type === RECORD.filePass) throw lockedOfficeFile();
    if (type === RECORD.object) objectKind = records[start + 8] ?? 0;
    if (type === RECORD.object && objectKind === OBJECT.picture) notes.add(LEFT_OUT.pictures);
    if (type === RECORD.objectText && objectKind !== OBJECT.comment) notes.add(LEFT_OUT.textBoxes);
    if (type === RECORD.linkedBook) addresses.push(linkedPath(records.subarray(start + 4, start + 4 + length)));
    if (type === RECORD.chart) notes.add(LEFT_OUT.charts);
    if (type === RECORD.copiedCells) notes.add(LEFT_OUT.copies);
    if (
      (type === RECORD.header || type === RECORD.footer) &&
      hasOwnWords(textOf(records.subarray(start + 4, start + 4 + length)))
    )
      notes.add(LEFT_OUT.pageHeaders);
  }
  return { notes: [...notes], addresses: addresses.filter(Boolean) };
}

/** The string of a Header or Footer record, after its length and a flag for two bytes a character. */
function textOf(record: Buffer): string {
  return record.toString((record[2] ?? 0) & 1 ? 'utf16le' : 'latin1', 3);
}

/** The path in a SupBook record. One that stands for this workbook or for an add-in has none. */
function linkedPath(record: Buffer): string {
  if (record.length < 6) return '';
  const [length, isWide] = [record.readUInt16LE(2), record.readUInt8(4) & 1];
  const path = record.toString(isWide ? 'utf16le' : 'latin1', 5, 5 + (isWide ? 2 * length : length));
  // Control characters stand for a server, a drive, a URL with its length, and the steps between folders.
  /* eslint-disable no-control-regex */
  return path
    .replace(/^\x01\x01@/, '\\\\')
    .replace(/^\x01\x01(.)/, '$1:\\')
    .replace(/^\x01\x05[^]/, '')
    .replace(/[\x02\x03]/g, '\\')
    .replaceAll('\x04', '..\\')
    .replace(/\p{Cc}/gu, '')
    .trim();
  /* eslint-enable no-control-regex */
}
