// PowerPoint 4 and 95 have no published format, so only their words are read.
import type { Document, ReadingContext } from '../../document.js';
import { damaged } from '../../faults.js';
import { decodeText } from '../../text.js';
import { guarded } from './deck.js';

/** In PowerPoint 4, the length of each text follows these bytes. */
const BEFORE_LENGTH = Buffer.of(0, 0, 1, 0);
// eslint-disable-next-line no-control-regex
const PRINTABLE = /^[^\0-\x08\x0c\x0e-\x1f]+$/;

export function textBefore97(streams: Map<string, Buffer>, { note }: ReadingContext): Pick<Document, 'text'> {
  const older = streams.get('PP40');
  const bytes = streams.get('Text_Content') ?? (older && Buffer.from(textsIn(older).join('\r\r'), 'latin1'));
  if (!bytes?.length) throw damaged('is from PowerPoint 95 or older, and no text was found in it');
  const decoded = decodeText(bytes);
  note('This is from PowerPoint 95 or older. Its text is not parted into slides and notes, and some may be missing.');
  if (decoded.note) note(decoded.note, 'remark');
  return { text: () => [`${guarded(decoded.text.replaceAll('\0', ''))}\n`] };
}

function textsIn(stream: Buffer): string[] {
  const texts: string[] = [];
  for (let at = 0; (at = stream.indexOf(BEFORE_LENGTH, at) + BEFORE_LENGTH.length) >= BEFORE_LENGTH.length;) {
    if (at + 4 > stream.length) break;
    const length = stream.readUInt32LE(at);
    const text = length < 0x8000 ? stream.toString('latin1', at + 4, at + 4 + length) : '';
    if (text.length < 2 || !PRINTABLE.test(text)) continue;
    texts.push(text);
    at += length;
  }
  return texts;
}
