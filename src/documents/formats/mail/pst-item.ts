// The properties of a message in a pst. The getters of pst-extractor hide damage and garble text that is not in Unicode,
// so its tables are read directly.
import type { PSTAttachment, PSTFile, PSTMessage } from 'pst-extractor';
import type { PSTTableItem } from 'pst-extractor/dist/PSTTableItem.class.js';
import { damaged, tooLarge } from '../../faults.js';
import { LARGEST_WHOLE_BYTES, megabytes, MOST_NESTING } from '../../limits.js';
import { asEml } from './as-eml.js';
import type { Letter } from './letter.js';
import { type Item, letterOfItem, type Properties } from './outlook.js';

type Row = Map<number, PSTTableItem>;

interface Internals {
  pstTableItems: Row | null;
  localDescriptorItems?: Map<number, { getData(): Buffer }> | null;
  recipientTable?: { getItems(): Row[] } | null;
  descriptorIndexNode?: unknown;
}

const TYPE = { integer: 0x0003, unicode: 0x001f, time: 0x0040 };
const FIRST_NAMED_ID = 0x8000;
/** The library's numbers for the property sets of appointments and of contacts. */
const NAMED_SETS = [4, 2];
const ATTACHED_MESSAGE = 5;
const ATTACHED_FILE = 1;
const MS_FROM_1601_TO_1970 = 11_644_473_600_000;

export async function letterInPst(file: PSTFile, message: PSTMessage, depth = 0): Promise<Letter> {
  const rows = message.numberOfRecipients > 0 ? internalsOf(message).recipientTable?.getItems() : [];
  const attachments = Array.from({ length: message.numberOfAttachments }, (_, index) => {
    try {
      return attachmentOf(file, message, message.getAttachment(index), depth);
    } catch {
      return { properties: () => undefined };
    }
  });
  const letter = await letterOfItem({
    properties: propertiesOf(file, internalsOf(message)),
    recipients: (rows ?? []).map((row) => propertiesOf(file, { pstTableItems: row })),
    attachments,
  });
  if (message.hasAttachments && attachments.length === 0)
    letter.notes.push(['A message is marked as having attachments that the mailbox does not hold.']);
  return letter;
}

function internalsOf(object: PSTMessage | PSTAttachment): Internals {
  return object as unknown as Internals;
}

function attachmentOf(
  file: PSTFile,
  message: PSTMessage,
  attachment: PSTAttachment,
  depth: number,
): Item['attachments'][number] {
  const properties = propertiesOf(file, internalsOf(attachment));
  if (attachment.attachMethod === ATTACHED_FILE)
    return { properties, size: attachment.filesize, bytes: () => contentOf(attachment) };
  if (attachment.attachMethod !== ATTACHED_MESSAGE || depth >= MOST_NESTING) return { properties };
  const bytes = async (): Promise<Buffer> => {
    // The library gives an attached message only if the attachment has a node, which it never sets.
    internalsOf(attachment).descriptorIndexNode = internalsOf(message).descriptorIndexNode;
    const inner = attachment.embeddedPSTMessage;
    if (!inner) throw damaged();
    return asEml(await letterInPst(file, inner, depth + 1));
  };
  return { properties, messageEnding: 'eml', bytes };
}

function contentOf(attachment: PSTAttachment): Buffer {
  if (attachment.filesize > LARGEST_WHOLE_BYTES) throw tooLarge(`has a member over ${megabytes(LARGEST_WHOLE_BYTES)}`);
  const stream = attachment.fileInputStream;
  if (!stream) throw damaged();
  const bytes = Buffer.alloc(stream.length.toNumber());
  stream.readCompletely(bytes);
  return bytes;
}

function propertiesOf(file: PSTFile, { pstTableItems: row, localDescriptorItems: stored }: Internals): Properties {
  return (id) => {
    const ids = id < FIRST_NAMED_ID ? [id] : NAMED_SETS.map((set) => file.getNameToIdMapItem(id, set));
    const item = ids.map((each) => row?.get(each)).find(Boolean);
    if (!item) return undefined;
    if (item.entryValueType === TYPE.integer) return item.entryValueReference;
    const bytes = item.isExternalValueReference ? stored?.get(item.entryValueReference)?.getData() : item.data;
    if (!bytes?.length) return undefined;
    if (item.entryValueType === TYPE.time)
      return new Date(Number(bytes.readBigUInt64LE() / 10_000n) - MS_FROM_1601_TO_1970);
    return item.entryValueType === TYPE.unicode ? bytes.toString('utf16le') : bytes;
  };
}
