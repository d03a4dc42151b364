import type { FieldsData } from '@kenjiuno/msgreader';
import library from '@kenjiuno/msgreader';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { wholeOf } from '../../source.js';
import { documentOf } from './letter.js';
import { isoTime, letterOfItem, type Properties } from './outlook.js';

const SECTOR_BYTES = 512;
const RECIPIENT_TYPE = 0x0c15;
const ATTACH_METHOD = 0x3705;
const AS_OLE_OBJECT = 6;
const FIRST_NAMED_ID = 0x8000;
/** The property sets of appointments and of contacts. */
const NAMED_SETS = /^0006200[24]-/;

export const open: Reader = async (source, context) => {
  const bytes = wholeOf(source);
  // The library reads whole sectors, and some programs do not fill the last one.
  const padded = new Uint8Array(Math.ceil(bytes.length / SECTOR_BYTES) * SECTOR_BYTES);
  padded.set(bytes);
  const reader = new library.default(padded.buffer);
  // Latin-1 keeps each byte as it is, so that the text can be decoded once its code page is known.
  reader.parserConfig = { includeRawProps: true, ansiEncoding: 'latin1' };
  const message = reader.getFileData();
  if (message.error) throw damaged();
  const letter = await letterOfItem({
    properties: propertiesOf(message),
    recipients: (message.recipients ?? []).map(propertiesOf),
    attachments: (message.attachments ?? []).map((attachment) => {
      const isMessage = attachment.innerMsgContent && propertiesOf(attachment)(ATTACH_METHOD) !== AS_OLE_OBJECT;
      const hasContent = attachment.innerMsgContent ?? attachment.dataId !== undefined;
      return {
        properties: propertiesOf(attachment),
        messageEnding: isMessage ? 'msg' : undefined,
        size: attachment.contentLength,
        bytes: hasContent ? () => reader.getAttachment(attachment).content : undefined,
      };
    }),
  });
  const [Created, Modified] = [message.creationTime, message.lastModificationTime].map(
    (time) => time && isoTime(new Date(time)),
  );
  return { ...documentOf(letter, context), metadata: { Created, Modified } };
};

function propertiesOf({ rawProps = [], recipType }: FieldsData): Properties {
  const values = new Map<number, ReturnType<Properties>>();
  for (const { propertyTag = '', propertySet = '', propertyLid = '', value } of rawProps) {
    const id = parseInt(propertyTag.slice(0, 4), 16);
    if (id < FIRST_NAMED_ID) values.set(id, valueOf(propertyTag.slice(4), value));
    else if (NAMED_SETS.test(propertySet)) values.set(parseInt(propertyLid, 16), valueOf(propertyTag.slice(4), value));
  }
  // The library has turned the recipient type's number into a word, so it is turned back.
  if (typeof recipType === 'string') values.set(RECIPIENT_TYPE, ['to', 'cc', 'bcc'].indexOf(recipType) + 1);
  return (id) => values.get(id);
}

function valueOf(type: string, value: string | Uint8Array | number | undefined): ReturnType<Properties> {
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (typeof value !== 'string') return value;
  if (type === '0040') return new Date(value);
  return type === '001e' ? Buffer.from(value, 'latin1') : value;
}
