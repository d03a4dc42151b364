import { isUtf8 } from 'node:buffer';
import { TorArgumentError } from './errors.js';

const NAMED_ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
const KEYWORD = /[A-Za-z_][\w-]*=/y;

/** The arguments of one reply or event line. */
export interface Arguments {
  positional: string[];
  keywords: Partial<Record<string, string>>;
}

/** One unquoted argument. Refuses whatever could end it, or the command, early. */
export function word(value: string | number): string {
  const text = String(value);
  if (/^[!#-~]+$/.test(text)) return text;
  // The value stays out of the message: it may be a key.
  throw new TorArgumentError('An argument is empty or holds a space, a quote, a control or a non-ASCII character.');
}

/** The values as unquoted arguments, each preceded by a space. */
export function words(values: readonly (string | number)[]): string {
  return values.map((value) => ` ${word(value)}`).join('');
}

/** ` KEY=value`, or nothing when there is no value. */
export function keyword(key: string, value: string | number | undefined): string {
  return value === undefined ? '' : ` ${key}=${word(value)}`;
}

/** A quoted string of printable ASCII that tor reads back as `value`, in a command or a torrc. */
export function quote(value: string): string {
  if (value.includes('\0')) throw new TorArgumentError('tor cannot take a value that holds a NUL character.');
  const escaped = value.replace(/["\\]|[^ -~]+/g, (found) =>
    found === '"' || found === '\\'
      ? `\\${found}`
      : Array.from(Buffer.from(found), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join(''),
  );
  return `"${escaped}"`;
}

/** Decodes a quoted string with its C and octal escapes. Any other text is returned as it is. */
export function unquote(text: string): string {
  if (closingQuote(text, 0) !== text.length - 1 || text === '') return text;
  // An octal escape is one byte, of UTF-8 or else Latin-1, so the work is done on bytes.
  const bytes = Buffer.from(text.slice(1, -1))
    .toString('latin1')
    .replace(/\\(?:([0-3][0-7]{2}|[0-7]{1,2})|(.))/gs, (_escape, octal: string | undefined, other: string) =>
      octal === undefined ? (NAMED_ESCAPES[other] ?? other) : String.fromCharCode(parseInt(octal, 8)),
    );
  const decoded = Buffer.from(bytes, 'latin1');
  return isUtf8(decoded) ? decoded.toString() : bytes;
}

/** Splits a line into positional and `KEY=value` arguments, in any order and quoted or not. Never throws. */
export function parseArguments(line: string): Arguments {
  const positional: string[] = [];
  const keywords: [string, string][] = [];
  for (let start = 0; start < line.length; start++) {
    if (line[start] === ' ') continue;
    KEYWORD.lastIndex = start;
    const key = KEYWORD.exec(line)?.[0] ?? '';
    const valueStart = start + key.length;
    const space = line.indexOf(' ', Math.max(valueStart, closingQuote(line, valueStart)));
    start = space === -1 ? line.length : space;
    const value = unquote(line.slice(valueStart, start));
    if (key === '') positional.push(value);
    else keywords.push([key.slice(0, -1), value]);
  }
  return { positional, keywords: Object.fromEntries(keywords) };
}

/** Splits `key=value` at its first equals sign. */
export function splitPair(text: string): [key: string, value: string | undefined] {
  const equals = text.indexOf('=');
  return equals === -1 ? [text, undefined] : [text.slice(0, equals), text.slice(equals + 1)];
}

/** The body of a multi-line command, with its closing dot. */
export function encodeData(data: string): string {
  const lines = data === '' ? [] : data.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/);
  return [...lines.map((line) => (line.startsWith('.') ? `.${line}` : line)), '.', ''].join('\r\n');
}

function closingQuote(text: string, start: number): number {
  if (text[start] !== '"') return -1;
  for (let index = start + 1; index < text.length; index++) {
    if (text[index] === '"') return index;
    if (text[index] === '\\') index++;
  }
  return -1;
}
