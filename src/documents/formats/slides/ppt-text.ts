// The text of one shape in a ppt, from the records that follow its text header.
import { linked, type Paragraph, raised } from './deck.js';
import { type PptRecord, recordIn, TYPE } from './ppt-records.js';

export type Links = Map<number | undefined, string | undefined>;

interface Run {
  length: number;
  level?: number;
  hasBullet?: boolean;
  isRaised?: boolean;
}

const TITLE_TYPES = [0, 6];
const BULLETED_TYPES = [1, 7, 8];
/** The record types for the slide's number, dates, the header and the footer. Each is one asterisk in the text. */
const FIELD_TYPES = [0x0fd8, 0x0ff7, 0x0ff8, 0x0ff9, 0x0ffa, 0x1015];
/** The bits of a style's mask that each stand for a field of two bytes, in the order of the fields. Colours take two. */
const BEFORE_TABS = [0xf, 0x80, 0x10, 0x40, 0x20, 0x20, 0x800, 0x1000, 0x2000, 0x4000, 0x100, 0x400, 0x8000];
const TABS = 0x100000;
const AFTER_TABS = [0x10000, 0xe0000, 0x200000];
const BEFORE_POSITION = [0xffff, 0x10000, 0x200000, 0x400000, 0x800000, 0x20000, 0x40000, 0x40000];
const POSITION = 0x80000;

export function addressOf(action: PptRecord | undefined, links: Links): string | undefined {
  return links.get(recordIn(action, TYPE.actionAtom)?.body.readUInt32LE(4));
}

export function textOfRecords(records: PptRecord[], links: Links): { kind: 'title' | 'text'; paragraphs: Paragraph[] } {
  const bodyOf = (wanted: number): Buffer | undefined => records.find(({ type }) => type === wanted)?.body;
  const textType = bodyOf(TYPE.textHeader)?.readUInt32LE() ?? -1;
  const stored = bodyOf(TYPE.textChars)?.toString('utf16le') ?? bodyOf(TYPE.textBytes)?.toString('latin1') ?? '';
  const { paragraphRuns, characterRuns } = runsOf(bodyOf(TYPE.textStyle) ?? Buffer.of(), stored.length);

  // Styles, fields and links all count in stored characters, so each of those keeps its place in this list.
  const shown = stored.split('');
  let start = 0;
  for (const { length, isRaised } of characterRuns) {
    const text = stored.slice(start, start + length);
    if (isRaised && !text.includes('\r') && raised(text) !== text)
      shown.fill('', start, start + length)[start] = raised(text);
    start += length;
  }
  let linkedUpTo = 0;
  for (const [index, { type, body }] of records.entries()) {
    if (FIELD_TYPES.includes(type) && stored[body.readUInt32LE()] === '*') shown[body.readUInt32LE()] = '';
    const address = type === TYPE.actionRange && addressOf(records[index - 1], links);
    if (!address || body.readUInt32LE() < linkedUpTo) continue;
    const from = body.readUInt32LE();
    linkedUpTo = from + (stored.slice(from, body.readUInt32LE(4)).split('\r')[0]?.length ?? 0);
    const text = linked(shown.slice(from, linkedUpTo).join(''), address);
    if (linkedUpTo > from) shown.fill('', from, linkedUpTo)[from] = text;
  }

  let [position, runEnd, nextRun] = [0, 0, 0];
  const paragraphs = stored.split('\r').map(({ length }): Paragraph => {
    while (runEnd <= position && nextRun < paragraphRuns.length) runEnd += paragraphRuns[nextRun++]?.length ?? 0;
    const { level, hasBullet = BULLETED_TYPES.includes(textType) } = paragraphRuns[nextRun - 1] ?? {};
    const text = shown.slice(position, position + length).join('');
    position += length + 1;
    return { text, level, bullet: hasBullet ? '-' : undefined };
  });
  return { kind: TITLE_TYPES.includes(textType) ? 'title' : 'text', paragraphs };
}

function runsOf(style: Buffer, textLength: number): { paragraphRuns: Run[]; characterRuns: Run[] } {
  const [paragraphRuns, characterRuns]: [Run[], Run[]] = [[], []];
  const sizeOf = (fields: number[], mask: number): number => 2 * fields.filter((bits) => mask & bits).length;
  const shortAt = (position: number): number => (position + 2 <= style.length ? style.readInt16LE(position) : 0);
  let at = 0;
  for (let covered = 0; covered <= textLength && at + 10 <= style.length;) {
    const [length, mask] = [style.readUInt32LE(at), style.readUInt32LE(at + 6)];
    paragraphRuns.push({
      length,
      level: shortAt(at + 4),
      hasBullet: mask & 1 ? (shortAt(at + 10) & 1) === 1 : undefined,
    });
    at += 10 + sizeOf(BEFORE_TABS, mask);
    at += (mask & TABS ? 2 + 4 * Math.max(shortAt(at), 0) : 0) + sizeOf(AFTER_TABS, mask);
    covered += length;
  }
  for (let covered = 0; covered < textLength && at + 8 <= style.length;) {
    const [length, mask] = [style.readUInt32LE(at), style.readUInt32LE(at + 4)];
    at += 8 + sizeOf(BEFORE_POSITION, mask);
    characterRuns.push({ length, isRaised: (mask & POSITION) !== 0 && shortAt(at) > 0 });
    at += sizeOf([POSITION], mask);
    covered += length;
  }
  return { paragraphRuns, characterRuns };
}
