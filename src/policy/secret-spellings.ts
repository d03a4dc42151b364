/** One character of a secret, or one of the longer symbols below, which stand for a class of characters. */
export type Letter = string;

/** Any run of white space stands for any other, since outlines collapse it. */
const SPACE: Letter = 'space';
/** White space with a line break, which a single-line field drops altogether. */
export const BREAK: Letter = 'break';
/** The two base64 digits that base64url spells differently. */
const BASE64_SIGNS: Record<string, Letter | undefined> = { '+': '+-', '/': '/_' };

/** A longer secret is looked for in pieces, so that a large part of it is hidden too. */
const LONGEST_PIECE = 64;
/** Fewer base64 digits than this turn up by chance. */
const SHORTEST_BASE64 = 6;
/** Zeros may pad the number in a character reference to this length. */
const MOST_DIGITS = 8;
const ENTITIES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos', '\xa0': 'nbsp' };
const JSON_LETTERS: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };
const WHITE_SPACE =
  '\t\n\v\f\r \xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff';

export function isWhiteSpace(letter: Letter | undefined): boolean {
  return letter === SPACE || letter === BREAK;
}

/** The letter sequences that give a value away: the value and its base64, cut into pieces. */
export function piecesOf(value: string): Letter[][] {
  const letterOf = (run: string): Letter => (/\S/.test(run) ? run : run.includes('\n') ? BREAK : SPACE);
  const plain = (value.trim().match(/\s+|[^]/gu) ?? []).map(letterOf);
  const encoded = base64Forms(value).map((form) => Array.from(form, (digit) => BASE64_SIGNS[digit] ?? digit));
  return [plain, ...encoded].flatMap(inPieces);
}

/** The ways in which a text can hold a letter, apart from its case. */
export function spellingsOf(letter: Letter): string[] {
  if (isWhiteSpace(letter)) return ['+', '%2b', ...Array.from(WHITE_SPACE).flatMap(spellingsOf)];
  const sign = Object.keys(BASE64_SIGNS).find((digit) => BASE64_SIGNS[digit] === letter);
  return sign === undefined ? [letter, ...escapesOf(letter)] : [...spellingsOf(sign), letter.slice(1)];
}

function inPieces(letters: Letter[]): Letter[][] {
  const count = Math.ceil(letters.length / LONGEST_PIECE);
  const edge = (piece: number): number => {
    const even = Math.round((piece * letters.length) / count);
    // A piece that began with white space would be tried from every place in a long run of it, each time to the run's end.
    return isWhiteSpace(letters[even]) ? even + 1 : even;
  };
  return Array.from({ length: count }, (_, piece) => letters.slice(edge(piece), edge(piece + 1)));
}

function escapesOf(character: string): string[] {
  if (/[a-z\d]/i.test(character)) return [];
  const point = character.codePointAt(0) ?? 0;
  const bytes = Buffer.from(character);
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
  const percent = (codes: number[]): string[] =>
    ['%', '%25'].map((start) => codes.map((code) => start + hex(code, 2)).join(''));
  const backslashed = (spell: (backslashes: string) => string): string[] => ['\\', '\\\\', '\\\\\\'].map(spell);
  const padded = (start: string, digits: string): string[] =>
    Array.from({ length: MOST_DIGITS - digits.length + 1 }, (_, zeros) => start + '0'.repeat(zeros) + digits);
  const entities = [padded('#', String(point)), padded('#x', hex(point, 1)), ENTITIES[character] ?? []].flat();
  return [
    ...percent([...bytes]),
    ...entities.flatMap((entity) => [`&${entity};`, `&amp;${entity};`]),
    ...backslashed((start) => character.replace(/[^]/g, (unit) => `${start}u${hex(unit.charCodeAt(0), 4)}`)),
    ...(/["'/\\\n\r\t]/.test(character) ? backslashed((start) => start + (JSON_LETTERS[character] ?? character)) : []),
    // CSV doubles a quotation mark.
    ...(character === '"' ? ['""'] : []),
    // These are UTF-8 misread as Latin-1, as in headers, and the percent-encoding that a Latin-1 page's form sends.
    ...(point > 0x7f ? [bytes.toString('latin1')] : []),
    ...(point > 0x7f && point <= 0xff ? percent([point]) : []),
  ];
}

/** The value's own base64, and the digits that depend on it alone at each of its three alignments in a longer text. */
function base64Forms(value: string): string[] {
  const bytes = Buffer.from(value);
  const embedded = [0, 1, 2].map((before) =>
    Buffer.concat([Buffer.alloc(before), bytes])
      .toString('base64')
      .slice(Math.ceil((before * 4) / 3), Math.floor(((before + bytes.length) * 4) / 3)),
  );
  return [...new Set([bytes.toString('base64'), ...embedded.filter((form) => form.length >= SHORTEST_BASE64)])];
}
