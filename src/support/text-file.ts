import { readFileSync } from 'node:fs';

/** Reads a file that a person may have saved: UTF-8 or UTF-16, with or without a byte-order mark, any line ends. */
export function readTextFile(path: string): string {
  const bytes = readFileSync(path);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    // A legacy code page cannot be told from its bytes, and a guess would silently change the text.
    throw new Error(`${path} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}
