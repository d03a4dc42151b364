// Bytes into text, for files, members and HTTP bodies alike. Node 20's own TextDecoder gets several legacy charsets wrong.
import { isUtf8 } from 'node:buffer';
import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import { analyse } from 'chardet';
import { unicodeBySigns } from '../support/files/unicode-signs.js';
import { choiceNote, guessNote } from './charset-notes.js';

const TEXT_NAME =
  /\.(txt|text|[ct]sv|log|md|nfo|srt|sub|ini|cfg|conf|sql|json|eml|ics|vcf|x?html?|xml|rss|atom|css|js)$/i;
const OWN_DECLARATION =
  /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w:.-]+)|<meta\s[^>]*charset\s*=\s*["']?([\w:.-]+)|^@charset "([\w:.-]+)/i;
/** Control characters, but for spacing, escapes and the end mark of DOS. */
// eslint-disable-next-line no-control-regex
const BINARY = /[\0-\x08\x0e-\x19\x1c-\x1f]/;
const SAMPLE_BYTES = 64 * 1024;

export interface DecodedText {
  text: string;
  /** The charset, which is left out for UTF-8. */
  encoding?: string;
  note?: string;
}

export interface Clues {
  contentType?: string;
  /** The bytes are only the start of the text, and may end inside a character. */
  cut?: boolean;
}

let chosenCharset: string | undefined;

/** Forces this charset for all text that is not Unicode. Only a parser's thread may call it, as that reads one file. */
export function overruleLegacyCharsets(charset: string): void {
  chosenCharset = charset;
}

export function knownCharset(label: string | undefined): string | undefined {
  const charset = label === undefined ? null : normalizeEncoding(label);
  return charset === null || charset === 'replacement' ? undefined : charset;
}

/** The text of bytes that are known to be text. */
export function decodeText(bytes: Buffer, clues: Clues = {}): DecodedText {
  const evident = evidentCharset(bytes, clues);
  if (evident && (!chosenCharset || evident.startsWith('utf-'))) return decodeAs(bytes, evident, clues.cut);
  const { charset, note } = legacyCharset(bytes);
  const decoded = decodeAs(bytes, charset, clues.cut);
  return { ...decoded, note: decoded.note ? `${note} ${decoded.note}` : note };
}

/** The text of a file, or undefined if it is not text. `chosen` overrules all but the signs of Unicode. */
export function decodeFile(bytes: Buffer, clues: Clues & { name: string; chosen?: string }): DecodedText | undefined {
  const { name, contentType = '', chosen } = clues;
  const isNamedText = TEXT_NAME.test(name) || contentType.startsWith('text/');
  const isWorthTrying = chosen ? unicodeBySigns(bytes) : isNamedText || evidentCharset(bytes, clues);
  const decoded = isWorthTrying ? decodeText(bytes, clues) : undefined;
  if (decoded && !BINARY.test(decoded.text)) return decoded;
  if (chosen) return decodeAs(bytes, chosen);
  if (!decoded || decoded.encoding !== undefined || decoded.note !== undefined) return undefined;
  if (!bytes.includes(0)) return decoded;
  // A stray NUL is common in exported tables and logs.
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const isStray = isNamedText && sample.filter((byte) => byte === 0).length <= Math.max(1, sample.length / 100);
  return isStray ? { ...decoded, note: 'The text holds NUL characters.' } : undefined;
}

/** `charset` comes from `knownCharset` or `legacyCharset`. */
export function decodeAs(bytes: Uint8Array, charset: string, cut = false): DecodedText {
  const text = new TextDecoder(charset).decode(bytes, { stream: cut });
  const broken = text.includes('\ufffd') && !(charset === 'utf-8' && isUtf8(bytes));
  return {
    text,
    encoding: charset === 'utf-8' ? undefined : charset,
    note: broken ? `Some bytes are not valid ${charset}, and show as \ufffd.` : undefined,
  };
}

/** The charset that the caller chose, or else a guess, with the note that says which. */
export function legacyCharset(bytes: Uint8Array, likely?: string): { charset: string; note: string } {
  if (chosenCharset) return { charset: chosenCharset, note: choiceNote(chosenCharset) };
  const charset = likely ?? guessCharset(bytes);
  return { charset, note: guessNote(charset) };
}

function guessCharset(bytes: Uint8Array): string {
  const start = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 1024);
  const names = analyse(bytes.subarray(start, start + SAMPLE_BYTES)).map(({ name }) => knownCharset(name));
  return names.find((name) => name && !name.startsWith('utf-16')) ?? 'windows-1252';
}

function evidentCharset(bytes: Buffer, { contentType = '', cut = false }: Clues): string | undefined {
  const unicode = unicodeBySigns(bytes);
  if (unicode) return unicode;
  const sent = /;\s*charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType)?.[1];
  const own = OWN_DECLARATION.exec(bytes.toString('latin1', 0, 2048))
    ?.slice(1)
    .join('');
  // Servers call any file UTF-8, and a declaration that reads as ASCII is not in UTF-16.
  const declared = [sent, own?.replace(/^utf-16.*/i, 'utf-8')]
    .map(knownCharset)
    .find((each) => each && each !== 'utf-8');
  if (declared?.startsWith('utf-16') || declared === 'iso-2022-jp') return declared;
  // Text in a legacy charset is hardly ever valid UTF-8, while UTF-8 is often declared wrongly.
  if (!isUtf8(bytes) && (!cut || decodeAs(bytes, 'utf-8', cut).note)) return declared;
  return bytes.includes('\x1b$B') ? 'iso-2022-jp' : 'utf-8';
}
