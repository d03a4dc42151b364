import { escapeRegExp } from '../common/text.js';

/** A longer secret is looked for in pieces, which keeps each expression within the engine's limits. */
const LONGEST_PIECE = 64;
/** Fewer base64 digits than this turn up by chance. */
const SHORTEST_BASE64 = 6;
const ENTITIES: Record<string, string> = { '&': 'amp', '<': 'lt', '>': 'gt', '"': 'quot', "'": 'apos', '\xa0': 'nbsp' };
const JSON_LETTERS: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };
/** Where text was shortened, perhaps in the middle of an escape: the start of a secret is masked there too. */
const CUTS = [
  { fromChars: 8, lookahead: String.raw`(?=(?:[%&\\][#\w%]{0,8})?(?:…|$))` },
  { fromChars: 4, lookahead: String.raw`(?=(?:[%&\\][#\w%]{0,8})?…)` },
];

/** Sources of regular expressions, for use with the `i` flag, that between them find a value however it is spelled. */
export function patternsOf(value: string): string[] {
  const characters = (value.trim().match(/\s+|[^]/gu) ?? []).map(characterPattern);
  const encoded = base64Forms(value).map((form) => Array.from(form, base64DigitPattern));
  return [characters, ...encoded].flatMap(inPieces).map((piece) => piece.map(unlessCut).join(''));
}

function unlessCut(pattern: string, index: number): string {
  const cut = CUTS.find(({ fromChars }) => index >= fromChars);
  return cut ? `(?:${pattern}|${cut.lookahead})` : pattern;
}

function inPieces(patterns: string[]): string[][] {
  const count = Math.ceil(patterns.length / LONGEST_PIECE);
  const edge = (piece: number): number => Math.round((piece * patterns.length) / count);
  return Array.from({ length: count }, (_, piece) => patterns.slice(edge(piece), edge(piece + 1)));
}

/** Any run of white space stands for any other, since outlines collapse it and single-line fields drop line breaks. */
function characterPattern(character: string): string {
  if (/\S/.test(character)) return `(?:${[...escapesOf(character), escapeRegExp(character)].join('|')})`;
  const escapes = [...new Set(` \r\n\t\xa0${character}`)].flatMap(escapesOf);
  return `(?:${[...escapes, '\\s', '\\+', '%2b'].join('|')})${character.includes('\n') ? '*' : '+'}`;
}

function escapesOf(character: string): string[] {
  if (/[a-z\d]/i.test(character)) return [];
  const point = character.codePointAt(0) ?? 0;
  const bytes = Buffer.from(character);
  const hex = (number: number, digits: number): string => number.toString(16).padStart(digits, '0');
  const percent = (byte: number): string => `%(?:25)?${hex(byte, 2)}`;
  const backslashes = '\\\\{1,3}';
  const entities = [`#0*${point}`, `#x0*${hex(point, 1)}`, ENTITIES[character] ?? []].flat();
  return [
    Array.from(bytes, percent).join(''),
    `&(?:amp;)?(?:${entities.join('|')});`,
    character.replace(/[^]/g, (unit) => `${backslashes}u${hex(unit.charCodeAt(0), 4)}`),
    ...(/["'/\\\n\r\t]/.test(character) ? [backslashes + (JSON_LETTERS[character] ?? escapeRegExp(character))] : []),
    // As CSV doubles it.
    ...(character === '"' ? ['""'] : []),
    // UTF-8 that was read as Latin-1, as headers are, and the form of a Latin-1 page.
    ...(point > 0x7f ? [bytes.toString('latin1')] : []),
    ...(point > 0x7f && point <= 0xff ? [percent(point)] : []),
  ];
}

/** The value's own base64, and the digits that it alone decides at each of its three places within a longer text. */
function base64Forms(value: string): string[] {
  const bytes = Buffer.from(value);
  const embedded = [0, 1, 2].map((before) =>
    Buffer.concat([Buffer.alloc(before), bytes])
      .toString('base64')
      .slice(Math.ceil((before * 4) / 3), Math.floor(((before + bytes.length) * 4) / 3)),
  );
  return [...new Set([bytes.toString('base64'), ...embedded.filter((form) => form.length >= SHORTEST_BASE64)])];
}

function base64DigitPattern(digit: string): string {
  const urlSafe = { '+': '-', '/': '_' }[digit];
  return urlSafe ? `(?:${characterPattern(digit)}|${urlSafe})` : characterPattern(digit);
}
