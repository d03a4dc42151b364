// Turns the MAPI properties of an Outlook item, from a msg or a pst, into a letter. [MS-OXPROPS] lists their ids.
import { isUtf8 } from 'node:buffer';
import { decodeText, legacyCharset } from '../../text.js';
import { charsetOfCodePage, codePageOfLocale, storedCodePage } from './code-pages.js';
import {
  type Attachment,
  type BodyPart,
  type Header,
  headerLine,
  type Letter,
  nameOfMessage,
  type Notes,
} from './letter.js';
import { headersOfText, letterOfMime } from './mime.js';
import { bodyOfRtf } from './rtf-body.js';

/** Text that is not in Unicode comes as bytes. An id from 0x8000 on is that of an appointment's or contact's field. */
export type Properties = (id: number) => string | Buffer | number | Date | undefined;

export interface Item {
  properties: Properties;
  recipients: Properties[];
  attachments: (Pick<Attachment, 'size' | 'bytes'> & { properties: Properties; messageEnding?: string })[];
}

/** The first of the properties that has a value, as text. */
type TextOf = (properties: Properties, ...ids: number[]) => string;

const ID = {
  messageClass: 0x001a,
  subject: 0x0037,
  sent: 0x0039,
  headers: 0x007d,
  recipientType: 0x0c15,
  delivered: 0x0e06,
  plain: 0x1000,
  rtf: 0x1009,
  html: 0x1013,
  messageId: 0x1035,
  inReplyTo: 0x1042,
  replyNames: 0x0050,
  displayName: 0x3001,
  shortFileName: 0x3704,
  fileName: 0x3707,
  mimeType: 0x370e,
  internetCodePage: 0x3fde,
  locale: 0x3ff1,
  messageCodePage: 0x3ffd,
};
/** The ids of a name, of an Internet address, and of an address that may be Exchange's own. */
const AUTHOR = [0x0042, 0x5d02, 0x0065] as const;
const SENDER = [0x0c1a, 0x5d01, 0x0c1f] as const;
const RECIPIENT = [0x3001, 0x39fe, 0x3003] as const;
/** In the order of the recipient types, each with the id of its list of bare names. */
const RECIPIENT_HEADERS = Object.entries({ To: 0x0e04, Cc: 0x0e03, Bcc: 0x0e02 });
const DETAILS: [RegExp, Record<string, number>][] = [
  [/^IPM\.(Appointment|Schedule)/i, { Starts: 0x820d, Ends: 0x820e, Location: 0x8208, Repeats: 0x8232 }],
  [
    /^IPM\.Contact/i,
    {
      ...{ Name: 0x3001, Company: 0x3a16, 'Job title': 0x3a17, Mail: 0x8083, 'Second mail': 0x8093 },
      ...{ 'Work phone': 0x3a08, 'Home phone': 0x3a09, 'Mobile phone': 0x3a1c, Address: 0x3a15, Website: 0x3a51 },
    },
  ],
];

export async function letterOfItem(item: Item): Promise<Letter> {
  const notes: Notes = [];
  const text = textReader(item.properties, notes);
  const body = [...detailsOf(item.properties, text, notes), await bodyOf(item.properties, text, notes)];
  const letter: Letter = { headers: await headersOf(item, text), body, attachments: [], notes };
  for (const { properties, messageEnding, size, bytes } of item.attachments) {
    const contentType = text(properties, ID.mimeType);
    if (bytes && /^multipart\/signed/i.test(contentType)) {
      // Outlook keeps a signed message whole, as its only attachment.
      const signed = await letterOfMime(Buffer.from(await bytes()));
      if (signed.body.length > 0) letter.body = signed.body;
      letter.attachments.push(...signed.attachments);
      notes.push(...signed.notes);
    } else {
      const name = messageEnding
        ? nameOfMessage(text(properties, ID.displayName), messageEnding)
        : text(properties, ID.fileName, ID.shortFileName, ID.displayName);
      letter.attachments.push({ name, contentType, size, bytes });
    }
  }
  return letter;
}

export function isoTime(date: Date): string {
  return Number.isNaN(date.getTime()) ? '' : date.toISOString().replace(/\.\d+/, '');
}

function textReader(message: Properties, notes: Notes): TextOf {
  let charset = [
    Number(message(ID.messageCodePage)),
    codePageOfLocale(Number(message(ID.locale))),
    storedCodePage(Number(message(ID.internetCodePage))),
  ]
    .map(charsetOfCodePage)
    .find((each) => each && !each.startsWith('utf-'));
  const decode = (bytes: Buffer): string => {
    if (!isUtf8(bytes) && !charset) {
      // A name alone is too short for a guess.
      const samples = [bytes, message(ID.subject), message(ID.plain)].filter((each) => Buffer.isBuffer(each));
      const legacy = legacyCharset(Buffer.concat(samples));
      charset = legacy.charset;
      notes.push([legacy.note, 'remark']);
    }
    return isUtf8(bytes) ? bytes.toString() : decodeIn(bytes, charset, notes);
  };
  return (properties, ...ids) => {
    for (const value of ids.map((id) => properties(id) ?? '')) {
      const text = value instanceof Date ? isoTime(value) : value instanceof Buffer ? decode(value) : String(value);
      if (/[^\0]/.test(text)) return text.replaceAll('\0', '');
    }
    return '';
  };
}

function decodeIn(bytes: Buffer, charset: string | undefined, notes: Notes): string {
  const { text, note } = decodeText(bytes, { contentType: `text/plain; charset=${charset ?? ''}` });
  if (note) notes.push([note, 'remark']);
  return text;
}

/** The headers with which the message arrived, if it did, and Outlook's own fields for those that are missing. */
async function headersOf({ properties, recipients }: Item, text: TextOf): Promise<Header[]> {
  const person = (of: Properties, [nameId, ...addressIds]: readonly [number, number, number]): string => {
    const [name, address] = [text(of, nameId), text(of, ...addressIds)];
    return name && address && name !== address ? `${name} <${address}>` : name || address;
  };
  const [author, sender] = [person(properties, AUTHOR), person(properties, SENDER)];
  const isOnBehalf = author && text(properties, AUTHOR[0]) !== text(properties, SENDER[0]);
  const own: Header[] = [
    ['From', isOnBehalf || !sender ? author : sender],
    ['Sender', isOnBehalf ? sender : ''],
    ...RECIPIENT_HEADERS.map(([name, namesId], index): Header => {
      const listed = recipients.filter((each) => (Number(each(ID.recipientType) ?? 1) & 3) === index + 1);
      return [name, listed.map((each) => person(each, RECIPIENT)).join(', ') || text(properties, namesId)];
    }),
    ['Reply-To', text(properties, ID.replyNames)],
    ['Date', text(properties, ID.sent, ID.delivered)],
    // In a pst, two control characters before the subject give the length of its "Re: ".
    // eslint-disable-next-line no-control-regex
    ['Subject', text(properties, ID.subject).replace(/^\x01./s, '')],
    ['Message-ID', text(properties, ID.messageId)],
    ['In-Reply-To', text(properties, ID.inReplyTo)],
  ];
  const stored = text(properties, ID.headers).replace(/^Microsoft Mail Internet Headers.*\s+/, '');
  const arrived = stored ? await headersOfText(stored) : [];
  // Outlook has decoded the subject already, and shows its own copy.
  const kept = arrived.filter(([name, value]) => value && !(/^subject$/i.test(name) && text(properties, ID.subject)));
  const names = new Set(kept.map(([name]) => name.toLowerCase()));
  return [...own.filter(([name, value]) => value && !names.has(name.toLowerCase())), ...kept];
}

function detailsOf(properties: Properties, text: TextOf, notes: Notes): BodyPart[] {
  const kind = text(properties, ID.messageClass);
  if (/^(IPM\.Note|IPM$|$)/i.test(kind)) return [];
  notes.push([
    'Of Outlook items that are not mail, such as appointments and contacts, only the main fields are given.',
  ]);
  const fields = Object.entries(DETAILS.find(([pattern]) => pattern.test(kind))?.[1] ?? {});
  const lines: Header[] = [['Outlook item', kind], ...fields.map(([name, id]): Header => [name, text(properties, id)])];
  return [{ plain: lines.flatMap((line) => (line[1] ? headerLine(line) : [])).join('') }];
}

async function bodyOf(properties: Properties, text: TextOf, notes: Notes): Promise<BodyPart> {
  const plain = text(properties, ID.plain);
  const [html, rtf] = [properties(ID.html), properties(ID.rtf)];
  if (html instanceof Buffer && html.length > 0)
    return { plain, html: decodeIn(html, charsetOfCodePage(Number(properties(ID.internetCodePage))), notes) };
  if (typeof html === 'string' && html) return { plain, html };
  try {
    return rtf instanceof Buffer && rtf.length > 0 ? { plain, ...(await bodyOfRtf(rtf, /\S/.test(plain))) } : { plain };
  } catch {
    notes.push(['The formatted body of a message is damaged, so only its plain text is given, if it has any.']);
    return { plain };
  }
}
