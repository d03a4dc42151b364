import { readFileSync, statSync } from 'node:fs';
import { encodingByMark } from './unicode-signs.js';

export const MIB = 1024 * 1024;
/** For files of settings and code. A block list of half a million hosts fits. */
const LARGEST_SETTINGS_BYTES = 16 * MIB;

/** Throws if a file is too large for its reader, before any of it is read. */
export function checkFileSize(path: string, maxBytes: number): void {
  if (statSync(path).size > maxBytes)
    throw new Error(`${path} is larger than ${maxBytes / MIB} MiB, the limit for this kind of file.`);
}

export function readFileUpTo(path: string, maxBytes = LARGEST_SETTINGS_BYTES): Buffer {
  checkFileSize(path, maxBytes);
  return readFileSync(path);
}

/** Reads a file that a person may have saved: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
export function readTextFile(path: string): string {
  return readTextFileUpTo(path, LARGEST_SETTINGS_BYTES);
}

export function readTextFileUpTo(path: string, maxBytes: number): string {
  const bytes = readFileUpTo(path, maxBytes);
  return textDecoderFor(bytes, path)(bytes, false).replace(/\r\n?/g, '\n');
}

/** Decodes the text that begins with `start`, in one piece or, while `more` is true, in several. */
export function textDecoderFor(start: Uint8Array, name: string): (bytes: Uint8Array, more: boolean) => string {
  const decoder = new TextDecoder(encodingOf(start), { fatal: true });
  return (bytes, more) => {
    try {
      return decoder.decode(bytes, { stream: more });
    } catch {
      // A legacy code page cannot be told from its bytes, and a guess would silently change the text.
      throw new Error(`${name} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
    }
  };
}

/** Settings begin with an ASCII character, so one zero byte in it shows UTF-16 that has no byte order mark. */
function encodingOf(start: Uint8Array): string {
  const [first, second] = start;
  if ((first === 0) === (second === 0)) return encodingByMark(start) ?? 'utf-8';
  return first === 0 ? 'utf-16be' : 'utf-16le';
}
