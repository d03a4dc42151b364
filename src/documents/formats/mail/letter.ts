// The `Letter` is a message in the form that all four mail formats share. This file gives its text and members.
import { collapseSpace } from '../../../common/text.js';
import type { Document, Enclosed, Found, Note, ReadingContext } from '../../document.js';
import { factLines } from '../../facts.js';
import { damaged } from '../../faults.js';
import { attachmentList, findMember, type Member, MemberNames } from '../../members.js';
import type { Gap } from '../../parts.js';
import { type Source, sourceOfBytes } from '../../source.js';
import { addressesInHtml, markdownOfHtml } from '../web/html-markdown.js';

export type Header = [name: string, value: string];

/** One stretch of a body. If it has both plain text and HTML, the two claim to say the same. */
export interface BodyPart {
  plain?: string;
  html?: string;
  baseUrl?: string;
}

export interface Attachment {
  name: string;
  contentType?: string;
  size?: number;
  /** Left out if the message does not hold the content in a form that can be read. */
  bytes?: () => Uint8Array | Promise<Uint8Array>;
}

export type Notes = Parameters<Note>[];

export interface Letter {
  headers: Header[];
  body: BodyPart[];
  attachments: Attachment[];
  notes: Notes;
}

const SHOWN_HEADERS = [
  ...['From', 'Sender', 'To', 'Cc', 'Bcc', 'Reply-To', 'Newsgroups', 'Date', 'Subject', 'Message-ID', 'In-Reply-To'],
  ...['Organization', 'User-Agent', 'X-Mailer', 'X-Originating-IP', 'Snapshot-Content-Location', 'Received'],
];
const KNOWN_HEADERS = new Set(
  [...SHOWN_HEADERS, 'MIME-Version', 'Content-Type', 'Content-Transfer-Encoding'].map((name) => name.toLowerCase()),
);
const ALL_HEADERS = 'all-headers.txt';
const LIKE_A_MARKER =
  /^([\p{Zs}\p{Cf}\t]*)(?=\[\W{0,3}((Message|Page|Slide|Sheet) \d+|Attachments|Metadata|Addresses|Plain-text|Encrypted|Unreadable)\b)/gimu;
/** Matches an encrypted PGP message, whose lines of base64 say nothing to a reader. */
const PGP_BLOCK = /^-----BEGIN PGP MESSAGE-----$((\n\w+: .*){0,9}\n\n[\w+/=\n]*-----END PGP MESSAGE-----)?/gm;
/** Attachments that hold a part of the message itself, by their name and type. */
const WRAPPERS: [RegExp, fact: string, note: string, lack: Gap['reason']][] = [
  [
    /pkcs7-mime.*signed-data/i,
    'signed with S/MIME',
    'A message is packed inside its S/MIME signature, so its content cannot be read.',
    'unreadable',
  ],
  [
    /pkcs7-mime|^smime\.p7m /i,
    'S/MIME',
    'A message is encrypted or packed with S/MIME, so its content cannot be read.',
    'locked',
  ],
  [/pgp-encrypted/i, 'PGP', 'A message is encrypted with PGP, so its content cannot be read.', 'locked'],
  [
    /\.rpmsg /i,
    'protected by Microsoft',
    'A message is encrypted by Microsoft, so its content cannot be read.',
    'locked',
  ],
  [
    /ms-tnef|^winmail\.dat /i,
    "Outlook's TNEF wrapper",
    'Outlook has packed a body or attachments into a winmail.dat (TNEF), which cannot be read.',
    'unreadable',
  ],
];

export function documentOf(letter: Letter, { note }: ReadingContext): Document {
  return {
    addresses: addressesOf(letter),
    text: () => letterText(letter, note),
    member: (path) => memberOf(letter, path),
    members: () => attachmentsOf(letter),
  };
}

/** The text of one message among many, whose members lie under `folder`. */
export function* textInMailbox(letter: Letter, folder: string, note: Note): Generator<string> {
  yield* letterText(letter, note, `${folder}/`);
  const addresses = factLines({ addresses: addressesOf(letter), text: () => [] });
  yield `\n${addresses}`;
}

export function memberOf(letter: Letter, path: string): Promise<Found | undefined> {
  // The first line keeps this list from being taken for a mail again.
  const headers = (): Buffer => Buffer.from(`All headers\n\n${letter.headers.map(headerLine).join('')}`);
  const members = [{ name: ALL_HEADERS, bytes: headers }, ...named(letter.attachments)].filter(({ bytes }) => bytes);
  return findMember<Attachment>(members, path, sourceOf);
}

export function attachmentsOf({ attachments }: Letter, prefix = ''): Enclosed[] {
  return named(attachments).map((each) => ({ name: prefix + each.name, open: () => sourceOf(each) }));
}

async function sourceOf({ name, contentType, bytes }: Attachment): Promise<Source> {
  if (!bytes) throw damaged('names that attachment, but does not hold it');
  return sourceOfBytes(await bytes(), { name, contentType });
}

export function headerLine([name, value]: Header): string {
  return `${name}: ${collapseSpace(value.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' '))}\n`;
}

/** A name for an attached message, which has none of its own. */
export function nameOfMessage(subject: string | undefined, ending: string): string {
  return `${collapseSpace(subject ?? '').slice(0, 80) || 'message'}.${ending}`;
}

function addressesOf({ body }: Letter): string[] {
  return body.flatMap(({ html, baseUrl }) => (html ? addressesInHtml(html, baseUrl) : []));
}

function named(attachments: Attachment[]): Attachment[] {
  const names = new MemberNames();
  names.add(ALL_HEADERS);
  return attachments.map((each) => ({ ...each, name: names.add(each.name.replace(/[/\\]/g, '_')) }));
}

function* letterText(letter: Letter, note: Note, prefix = ''): Generator<string> {
  const { headers, body, attachments, notes } = letter;
  for (const each of notes) note(...each);
  if (headers.some(([name]) => !KNOWN_HEADERS.has(name.toLowerCase())))
    note(`Technical headers are left out. A message's member ${ALL_HEADERS} has them all.`, 'remark');
  yield SHOWN_HEADERS.flatMap((shown) =>
    headers
      .filter(([name, value]) => value && name.toLowerCase() === shown.toLowerCase())
      .map(([, value]) => headerLine([shown, value])),
  ).join('');
  for (const part of body) {
    const text = textOfPart(part).replace(PGP_BLOCK, () => {
      note('Text that is encrypted with PGP cannot be read.', 'locked');
      return '[Encrypted with PGP]';
    });
    if (text) yield `\n${text}\n`;
  }
  yield attachmentList(
    named(attachments).map(({ name, contentType = '', size, bytes }): Member => {
      const [, fact, sentence, lack] = WRAPPERS.find(([pattern]) => pattern.test(`${name} ${contentType}`)) ?? [];
      if (sentence) note(sentence, lack);
      return { name: prefix + name, size, facts: [fact, !bytes && 'content not available'] };
    }),
  );
}

/** Mail programs show the HTML. The plain form is added if it says something else, so that neither can hide the other. */
function textOfPart({ plain = '', html, baseUrl }: BodyPart): string {
  const written = guarded(plain);
  const shown = html ? guarded(markdownOfHtml(html, baseUrl)) : '';
  if (!shown) return written;
  return differs(written, shown) ? `${shown}\n\n[Plain-text version, which differs]\n${written}` : shown;
}

function guarded(text: string): string {
  return text
    .replace(/\r\n?|[\v\f\x85\u2028\u2029]/g, '\n')
    .replaceAll('\0', '')
    .replace(LIKE_A_MARKER, '$1\\')
    .replace(/^\n+/, '')
    .trimEnd();
}

function differs(plain: string, shown: string): boolean {
  const wordsOf = (text: string): Set<string> => new Set(text.toLowerCase().match(/\p{L}+|\p{N}+/gu));
  const known = wordsOf(shown);
  // A plain form spells out the targets of links and the ids of pictures.
  const words = [...wordsOf(plain.replace(/\b(https?|cid|mailto):\S+/g, ''))];
  const missing = words.filter((word) => !known.has(word));
  return missing.length > Math.min(words.length / 10, 10) || missing.some((word) => /^\d{3}/.test(word));
}
