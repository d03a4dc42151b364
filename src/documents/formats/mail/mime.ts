// Reads a MIME message with postal-mime.
import { isUtf8 } from 'node:buffer';
import PostalMime, { decodeWords } from 'postal-mime';
import { codeOf } from '../../../common/errors.js';
import { tooLarge } from '../../faults.js';
import { decodeText } from '../../text.js';
import { type Attachment, type BodyPart, type Header, type Letter, nameOfMessage, type Notes } from './letter.js';

interface Field {
  value: string;
  parsed: { value: string; params: Record<string, string | undefined> };
}

/**
 * A node of postal-mime's own tree. Its public result joins all bodies, drops the charsets of attachments, and takes
 * undeclared text for Western.
 */
interface Part {
  childNodes: Part[];
  contentType: Field & { multipart: string | false };
  contentDisposition: Field;
  headers: { key: string; originalKey: string; value: string }[];
  content: ArrayBuffer | null;
  decodeFlowedText(text: string, deletesSpace: boolean): string;
}

const HEAD_BYTES = 256 * 1024;
const ENDINGS: Record<string, string> = { plain: 'txt', calendar: 'ics', 'octet-stream': 'bin', 'ms-tnef': 'dat' };

export async function letterOfMime(bytes: Buffer): Promise<Letter> {
  const notes: Notes = [];
  const root = await treeOf(withUnicodeHeaders(withoutUtf16(bytes), notes));
  const letter: Letter = { headers: headersOf(root), body: [], attachments: [], notes };
  letter.body = bodyOf(root, letter);
  return letter;
}

export async function headersOfText(text: string): Promise<Header[]> {
  return headersOf(await treeOf(Buffer.from(text)));
}

async function treeOf(bytes: Buffer): Promise<Part> {
  const parser = new PostalMime({ forceRfc822Attachments: true });
  await parser.parse(bytes).catch((error: unknown) => {
    throw codeOf(error)?.startsWith('EMAX') ? tooLarge('has too many parts or headers') : error;
  });
  return (parser as unknown as { root: Part }).root;
}

function headersOf({ headers }: Part): Header[] {
  return headers.map(({ originalKey, value }) => [originalKey, decodeWords(value)]);
}

/** Converts a message from UTF-16, in which a text editor on Windows may have saved it. */
function withoutUtf16(bytes: Buffer): Buffer {
  return bytes.subarray(0, 4).includes(0) ? Buffer.from(decodeText(bytes).text) : bytes;
}

/** Old programs write raw headers in the charset of the body, with no MIME encoding. */
function withUnicodeHeaders(message: Buffer, notes: Notes): Buffer {
  const bytes = message.subarray(/^(\xef\xbb\xbf)?\s*/.exec(message.toString('latin1', 0, 1024))?.[0].length);
  const start = bytes.toString('latin1', 0, HEAD_BYTES);
  const head = bytes.subarray(0, /\n\r?\n|$/.exec(start)?.index);
  if (isUtf8(head)) return bytes;
  const { text, note } = decodeText(head, { contentType: /;\s*charset\s*=\s*["']?[\w:.-]+/i.exec(start)?.[0] });
  if (note) notes.push([note, 'remark']);
  return Buffer.concat([Buffer.from(text), bytes.subarray(head.length)]);
}

/** Gives the text of `part`, and adds all else to the attachments. */
function bodyOf(part: Part, letter: Letter, isResource = false): BodyPart[] {
  const { multipart, parsed } = part.contentType;
  if (multipart && part.childNodes.length > 0) {
    // What follows the page in an MHTML file are its frames and styles.
    const isResourceAt = (child: Part, index: number): boolean =>
      isResource || (multipart === 'related' && index > 0 && headerOf(child, 'content-location') !== undefined);
    const bodies = part.childNodes.flatMap((child, index) => bodyOf(child, letter, isResourceAt(child, index)));
    return multipart === 'alternative' ? asAlternatives(bodies) : bodies;
  }
  const bytes = Buffer.from(part.content ?? new ArrayBuffer(0));
  if (multipart)
    letter.notes.push(['The parts of a message cannot be told apart, so some of its content may be missing.']);
  const isText = multipart || /^text(\/(plain|html|enriched))?$/.test(parsed.value);
  if (!isText || isResource || part.contentDisposition.parsed.value === 'attachment') {
    letter.attachments.push(attachmentOf(part, bytes));
    return [];
  }
  const { text, note } = decodeText(bytes, { contentType: `text/plain; charset=${parsed.params.charset ?? ''}` });
  if (note) letter.notes.push([note, 'remark']);
  if (parsed.value === 'text/html') {
    const location = headerOf(part, 'content-location');
    return [{ html: text, baseUrl: location && /^https?:/i.test(location) ? location : undefined }];
  }
  const isFlowed = parsed.params.format?.toLowerCase() === 'flowed';
  const deletesSpace = parsed.params.delsp?.toLowerCase() === 'yes';
  return [{ plain: isFlowed ? part.decodeFlowedText(text.replaceAll('\r\n', '\n'), deletesSpace) : text }];
}

function asAlternatives(bodies: BodyPart[]): BodyPart[] {
  const joined = (form: 'plain' | 'html'): string => bodies.flatMap((body) => body[form] ?? []).join('\n');
  return [{ plain: joined('plain'), html: joined('html'), baseUrl: bodies.find(({ baseUrl }) => baseUrl)?.baseUrl }];
}

function headerOf({ headers }: Part, wanted: string): string | undefined {
  return headers.find(({ key }) => key === wanted)?.value;
}

function attachmentOf(part: Part, bytes: Buffer): Attachment {
  return { name: nameOf(part, bytes), contentType: part.contentType.value, size: bytes.length, bytes: () => bytes };
}

function nameOf(part: Part, bytes: Buffer): string {
  const { value: type, params } = part.contentType.parsed;
  const given = part.contentDisposition.parsed.params.filename ?? params.name;
  if (given) return decodeWords(given);
  if (type === 'message/rfc822') {
    const subject = /^Subject:(.*(\r?\n[ \t].*)*)/im.exec(bytes.toString('utf8', 0, HEAD_BYTES))?.[1];
    return nameOfMessage(subject && decodeWords(subject), 'eml');
  }
  const located = headerOf(part, 'content-location')?.split(/[?#]/)[0]?.split(/[/\\]/).at(-1);
  const subtype = type.split(/[/+]/)[1] ?? 'bin';
  return located || `unnamed.${Object.hasOwn(ENDINGS, subtype) ? ENDINGS[subtype] : subtype}`;
}
