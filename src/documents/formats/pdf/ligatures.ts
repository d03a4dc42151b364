// pdf.js turns a line from right to left letter by letter, and so also turns the letters that one glyph stands for, such as
// the lam and alef of Arabic. Turned once before, they come out right.
import { normalizeUnicode } from 'unpdf/pdfjs';

export interface Glyph {
  unicode: string;
}

const RIGHT_TO_LEFT = /^[\p{sc=Arabic}\p{sc=Hebrew}](?<=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{M} ]+$/u;
/** Alef joins no letter after it, so the file's maker has turned this lam and alef already. */
const TURNED_ALREADY = /^[اأإآ]ل$/;
/** A font gives the same object for each use of a glyph. */
const seen = new WeakSet<Glyph>();

export function turnLigature(glyph: Glyph): void {
  if (seen.has(glyph)) return;
  seen.add(glyph);
  const letters = normalizeUnicode(glyph.unicode) as string;
  if (RIGHT_TO_LEFT.test(letters) && !TURNED_ALREADY.test(letters))
    glyph.unicode = Array.from(letters).reverse().join('');
}
