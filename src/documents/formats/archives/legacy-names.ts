// Guesses the charset of names that declare none. chardet knows no code page of DOS, and needs more text than names have.
import { isUtf8 } from 'node:buffer';
import type { Note } from '../../document.js';
import { decodeAs } from '../../text.js';

const SAMPLE_NAMES = 500;
/** The upper halves of the code pages that the Encoding Standard lacks. */
const DOS_PAGES: Record<string, string> = {
  cp437:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0',
  cp850:
    'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0',
};

/** Each cost is roughly a character's improbability in bits. The charset with the lowest total for the names wins. */
const COST = { ascii: 5, oddPair: 8, rare: 16, rareWide: 24, invalid: 40, plausiblePerByte: 6.5 };
type Costs = [pattern: RegExp, cost: number][];

const LATIN: Costs = [
  [/[éèàüöäßñçáíóúãåøæ]/i, 6],
  [/[À-ÖØ-öø-ÿœšž°º§–’]/i, 9],
];
const CYRILLIC: Costs = [
  [/[оеаинтсрвл]/, 4],
  [/[кмдпуяыьгзбчйОЕАИНТСРВЛКМДП]/, 5.5],
  [/[а-яёіїє№]/i, 7.5],
];
const COMMON_HANGUL =
  /[가각간감강개거건검게결경계고공과관교구국규그근금기김나내년노는능니다단담당대더데도동된드등라래량러려력로록론료류르를리마만명모목무문물미민바박반발방배번법변별보복본부분비사산상새생서석선설성세소속수술스습시식신실심아안약양어업에여역연영예오요용우운원월위유육은을음의이인일임입자작장재적전점정제조종주준중증지직진차참책처청체초총최추출치카크타터토통트파판평포표품프하학한할합항해행험현협형호화확환활황회획후]/;
const COMMON_HANGUL_DISCOUNT = 6;
const MIXED_SCRIPTS = /[a-z][а-яё]|[а-яё][a-z]/gi;
const CASE_CHANGES = /(?![a-z][A-Z])\p{Ll}\p{Lu}|\p{Lu}{2}(?![a-z])\p{Ll}/gu;
const ACCENT_RUNS = /[À-ÿ](?=[À-ÿ]{2})|(?<![a-zÀ-ÿ])[À-ÿ]+(?![a-zÀ-ÿ])/gi;

const SINGLE_BYTE: Record<string, Costs> = {
  cp437: LATIN,
  cp850: LATIN,
  'windows-1252': LATIN,
  ibm866: CYRILLIC,
  'windows-1251': CYRILLIC,
  'koi8-r': CYRILLIC,
};
/** These patterns match bytes, since each standard keeps its common characters in a few ranges. */
const DOUBLE_BYTE: Record<string, Costs> = {
  shift_jis: [
    [/\x82[\x9f-\xf1]|\x83[\x40-\x96]|\x81[\x40-\x5b]/, 8],
    [/[\x88-\x97].|\x98[\x40-\x72]|\x82[\x4f-\x9a]|\x81[\x69-\x7a]/, 12],
    [/^[\xa6-\xdf]$/, 9],
  ],
  gbk: [
    [/[\xb0-\xd7\xa1\xa3][\xa1-\xfe]/, 11],
    [/[\xd8-\xf7][\xa1-\xfe]/, 18],
  ],
  big5: [[/[\xa1\xa4-\xc6]./, 12.5]],
  'euc-kr': [[/[\xb0-\xc8][\xa1-\xfe]/, 14]],
  'euc-jp': [
    [/[\xa4\xa5][\xa1-\xf6]|\xa1\xbc/, 8],
    [/[\xb0-\xcf][\xa1-\xfe]/, 12.5],
  ],
};
const SHIFT_JIS_CHARACTER = /[\x81-\x9f\xe0-\xfc].|./gs;
const DOUBLE_BYTE_CHARACTER = /[\x81-\xfe].|./gs;

function decodeName(bytes: Buffer, charset: string): string {
  const page = DOS_PAGES[charset];
  if (!page) return decodeAs(bytes, charset).text;
  return bytes.toString('latin1').replace(/[\x80-\xff]/g, (byte) => page.charAt(byte.charCodeAt(0) - 0x80));
}

/** Makes one guess for all of `names`, notes it, and gives their decoder. */
export function nameDecoder(names: Buffer[], note: Note): (name: Buffer) => string {
  const legacy = names.filter((name) => !isUtf8(name));
  const charset = legacy.length > 0 ? likeliestCharset(legacy) : 'utf-8';
  if (names.length > 0) note(`Some names declare no charset, so ${charset} is a guess.`, 'remark');
  return (name) => {
    // A short legacy name can be valid UTF-8 by chance, but one archive can also hold both kinds.
    const isUnicode = charset === 'utf-8' || (isUtf8(name) && !isPlausible(name, charset));
    return isUnicode ? name.toString() : decodeName(name, charset);
  };
}

function isPlausible(name: Buffer, charset: string): boolean {
  const allowance = name.reduce((total, byte) => total + (byte < 0x80 ? COST.ascii : COST.plausiblePerByte), 0);
  return costOf(name, charset) <= allowance;
}

function likeliestCharset(names: Buffer[]): string {
  // A folder counts once, however many files it has.
  const parts = new Set(names.flatMap((name) => name.toString('latin1').split('/')));
  const telling = [...parts].filter((part) => /[\x80-\xff]/.test(part)).slice(0, SAMPLE_NAMES);
  const sample = Buffer.from(telling.map((part) => part.slice(0, 255)).join('/'), 'latin1');
  const charsets = [...Object.keys(SINGLE_BYTE), ...Object.keys(DOUBLE_BYTE)];
  const costs = charsets.map((charset) => costOf(sample, charset));
  return charsets[costs.indexOf(Math.min(...costs))] ?? 'cp437';
}

function costOf(bytes: Buffer, charset: string): number {
  const text = decodeName(bytes, charset);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const letters = SINGLE_BYTE[charset];
  if (letters) {
    const oddPairs = count(MIXED_SCRIPTS) + count(CASE_CHANGES) + count(ACCENT_RUNS);
    return sum(Array.from(text), letters, COST.rare) + oddPairs * COST.oddPair;
  }
  const characters = bytes
    .toString('latin1')
    .match(charset === 'shift_jis' ? SHIFT_JIS_CHARACTER : DOUBLE_BYTE_CHARACTER);
  const commonHangul = charset === 'euc-kr' ? Array.from(text).filter((each) => COMMON_HANGUL.test(each)).length : 0;
  const inWords = count(/[a-z][^ -~][a-z]/g);
  return (
    sum(characters ?? [], DOUBLE_BYTE[charset] ?? [], COST.rareWide) +
    count(/\ufffd/g) * COST.invalid +
    inWords * COST.oddPair -
    commonHangul * COMMON_HANGUL_DISCOUNT
  );
}

function sum(characters: string[], costs: Costs, otherwise: number): number {
  const costOfOne = (character: string): number =>
    character < '\x80' ? COST.ascii : (costs.find(([pattern]) => pattern.test(character))?.[1] ?? otherwise);
  return characters.reduce((total, character) => total + costOfOne(character), 0);
}
