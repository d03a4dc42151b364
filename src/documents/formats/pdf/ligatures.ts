// pdf.js reverses a right-to-left line letter by letter, and so also reverses the letters of one ligature, such as
// Arabic lam-alef. Reversed once beforehand, they come out right.
import { normalizeUnicode } from 'unpdf/pdfjs';

export interface Glyph {
  unicode: string;
}

const RIGHT_TO_LEFT = /^[\p{sc=Arabic}\p{sc=Hebrew}](?<=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{M} ]+$/u;
/** Alef joins no letter after it, so a ligature in this order has been reversed by the file's maker already. */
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
