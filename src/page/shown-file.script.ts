export { showsXmlFields } from './reading/xml.js';

export interface ShownText {
  charset: string;
  /** The start of the text, if its bytes are UTF-8 and the browser has decoded them as another charset. */
  asUtf8?: string;
}

/** Undefined unless this is plain text that the browser has read in a legacy charset, and that makes a difference. */
export function legacyText(maxChars: number): ShownText | undefined {
  const charset = document.characterSet.toLowerCase();
  if (document.contentType !== 'text/plain' || charset.startsWith('utf-')) return undefined;
  const text = document.body.textContent;
  return /[\x80-\uffff]/.test(text) ? { charset, asUtf8: asUtf8(text.slice(0, 4 * maxChars), charset) } : undefined;
}

/**
 * Decodes a text again as UTF-8, which Firefox never guesses on the web. A single-byte charset gives back the bytes.
 */
function asUtf8(text: string, charset: string): string | undefined {
  const decoder = new TextDecoder(charset);
  const byteOf = new Map(Array.from({ length: 256 }, (_, byte) => [decoder.decode(Uint8Array.of(byte)), byte]));
  byteOf.delete('\ufffd');
  // An unknown character becomes the byte 0xff, which is never valid in UTF-8.
  const bytes = Uint8Array.from(text, (character) => byteOf.get(character) ?? 0xff);
  const isCut = text.length < document.body.textContent.length;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: isCut });
  } catch {
    return undefined;
  }
}
