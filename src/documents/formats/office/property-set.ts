// The property sets of a Compound File, as [MS-OLEPS] lays them out.
import { decodeAs, knownCharset } from '../../text.js';

const [SHORT, TEXT, WIDE_TEXT, TIME] = [0x02, 0x1e, 0x1f, 0x40];
const [DICTIONARY, CODE_PAGE] = [0, 1];
const UTF_16 = 1200;
const MILLISECONDS_FROM_1601_TO_1970 = 11_644_473_600_000;
const CHARSETS: Record<number, string> = {
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
  866: 'ibm866',
  [UTF_16]: 'utf-16le',
  10000: 'macintosh',
  10001: 'shift_jis',
  10002: 'big5',
  10003: 'euc-kr',
  10007: 'x-mac-cyrillic',
  10008: 'gbk',
  20866: 'koi8-r',
  65001: 'utf-8',
};

export interface PropertySet {
  /** Texts and times by their number. */
  values: Map<number, string>;
  /** Only properties that a user has added have names. */
  names: Map<number, string>;
}

export function decodeCodePage(bytes: Uint8Array, codePage: number): string {
  const label = CHARSETS[codePage] ?? (codePage > 28590 ? `iso-8859-${codePage - 28590}` : `windows-${codePage}`);
  return decodeAs(bytes, knownCharset(label) ?? 'windows-1252').text;
}

/** One of the two sets that a stream may hold. Of a damaged one, it gives what comes before the damage. */
export function propertySet(stream: Buffer | undefined, index: 0 | 1): PropertySet {
  const found: PropertySet = { values: new Map(), names: new Map() };
  try {
    if (stream && index < stream.readUInt32LE(24)) fill(found, stream.subarray(stream.readUInt32LE(44 + 20 * index)));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return found;
}

function fill({ values, names }: PropertySet, set: Buffer): void {
  const places = new Map<number, Buffer>();
  for (let index = 0; index < set.readUInt32LE(4); index++)
    places.set(set.readUInt32LE(8 + 8 * index), set.subarray(set.readUInt32LE(12 + 8 * index)));
  const declared = places.get(CODE_PAGE);
  const codePage = declared?.readUInt16LE(0) === SHORT ? declared.readUInt16LE(4) : 1252;
  for (const [id, bytes] of places) {
    const value = id === DICTIONARY || bytes.length < 8 ? undefined : valueOf(bytes, codePage);
    if (value) values.set(id, value);
  }
  const dictionary = places.get(DICTIONARY);
  for (let left = dictionary?.readUInt32LE(0) ?? 0, at = 4; dictionary && left > 0; left--) {
    const letters = dictionary.readUInt32LE(at + 4);
    const size = codePage === UTF_16 ? Math.ceil(letters / 2) * 4 : letters;
    names.set(dictionary.readUInt32LE(at), textAt(dictionary, at + 8, size, codePage));
    at += 8 + size;
  }
}

function valueOf(bytes: Buffer, codePage: number): string | undefined {
  const type = bytes.readUInt16LE(0);
  if (type === TEXT) return textAt(bytes, 8, bytes.readUInt32LE(4), codePage);
  if (type === WIDE_TEXT) return textAt(bytes, 8, 2 * bytes.readUInt32LE(4), UTF_16);
  if (type !== TIME) return undefined;
  const time = Number(bytes.readBigUInt64LE(4) / 10_000n) - MILLISECONDS_FROM_1601_TO_1970;
  // A time that was never set is stored as zero, or close to it.
  return time > 0 ? new Date(time).toISOString().replace(/\.\d+/, '') : undefined;
}

function textAt(bytes: Buffer, start: number, size: number, codePage: number): string {
  return decodeCodePage(bytes.subarray(start, start + size), codePage).replace(/\0[^]*/, '');
}
