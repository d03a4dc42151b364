// Finds the addresses of coins. One whose checksum passes counts anywhere. One that fails has to look meant.
import { checkEthereum, checkLegacyBitcoin, checkMonero, checkSegwit, type Verdict } from './coins.js';
import { ALPHABETS, type Kind, type Match, textBefore } from './identifier.js';
import { hasPgpLabel } from './pgp-keys.js';

interface Format {
  kind: Kind;
  check: (word: string) => Verdict;
  /** The words that are worth checking. */
  shape: RegExp;
  /** A word that fails is listed if it has this shape and stands alone, or has `labelledMiss` and follows the label. */
  loneMiss: RegExp;
  labelledMiss: RegExp;
  label: RegExp;
}

const BASE58 = '[1-9A-HJ-NP-Za-km-z]';
/** Forgers swap a letter for one that looks like it, which may lie outside the alphabet. */
const withOneStranger = (alphabet: string): string => `${alphabet}*.?${alphabet}*$`;
const MIXED_CASE = String.raw`(?=.*[a-z])(?=.*[A-Z])(?![\da-fA-F]+$)`;
const labelled = (names: string): RegExp =>
  new RegExp(String.raw`(?<![a-z])(?:${names})(?:[^a-z\d]{1,3}(?:address|addr|wallet|to|at|is))*[^a-z\d]{1,12}$`, 'i');
const BITCOIN_LABEL = labelled('bitcoin|btc|xbt');

const FORMATS: Format[] = [
  {
    kind: 'ethereum',
    check: checkEthereum,
    shape: /^0x.{39,41}$/i,
    loneMiss: new RegExp(`^0x${withOneStranger(String.raw`[\da-f]`)}`, 'i'),
    labelledMiss: /^/,
    label: labelled('ethereum|eth|erc-?20|address'),
  },
  {
    kind: 'bitcoin',
    check: checkSegwit,
    // One hash in 4,096 begins with bc1.
    shape: /^(?![\da-f]+$)(?:bc|tb|bcrt)1.{6,87}$/i,
    loneMiss: new RegExp(`^(?:bc|tb|bcrt)1(?=.{30})${withOneStranger('[02-9ac-hj-np-z]')}`, 'i'),
    labelledMiss: /^/,
    label: BITCOIN_LABEL,
  },
  {
    kind: 'bitcoin',
    check: checkLegacyBitcoin,
    shape: /^.{25,36}$/,
    loneMiss: new RegExp(`^${MIXED_CASE}[13](?:${BASE58}{32,34}$|(?=.{33}$)${withOneStranger(BASE58)})`),
    labelledMiss: new RegExp(String.raw`^${MIXED_CASE}(?:[13]|(?=.*\d).{33})`),
    label: BITCOIN_LABEL,
  },
  {
    kind: 'monero',
    check: checkMonero,
    shape: /^.{93,108}$/,
    loneMiss: new RegExp(`^${MIXED_CASE}(?=.{94,96}$|.{105,107}$)[48]${withOneStranger(BASE58)}`),
    labelledMiss: new RegExp(`^${MIXED_CASE}`),
    label: labelled('monero|xmr'),
  },
];

const CHARACTER = String.raw`[${ALPHABETS}\d]`;
const WORD = new RegExp(`(?<!${CHARACTER})${CHARACTER}{9,108}(?!${CHARACTER})`, 'gu');
/** The first characters of all formats, on any network. */
const START = /^(?:0x|bc1|tb1|bcrt1|[1-57-9mnAB])/i;
const NEXT_LINE = /[ \t]*\r?\n[ \t]*([a-z\d]{1,100})(?![a-z\d])/iy;
const MOST_LINE_BREAKS = 3;
const LONGEST_ADDRESS = 106;
const LABEL_REACH = 50;
/** These join a word to more base64, or to a path, a query or a file name. */
const JOINED_BEFORE = /(?:[+/=_\\$%~-]|\w\.)$/;
const JOINED_AFTER = /^(?:[+/=_\\%@-]|\.\w)/;
const SHORTENED = /^(?:…|\.\.\.)/;

export function* walletsIn(text: string): Generator<Match> {
  for (const { 0: word, index: start } of text.matchAll(WORD)) {
    const mayPass = START.test(word);
    if (!mayPass && word.length < 33) continue;
    const end = start + word.length;
    const format = formatOf(word);
    const verdict = format && mayPass ? format.check(word) : 'fails';
    if (verdict === 'other') continue;
    if (verdict !== 'fails') {
      // Key servers and gpg write a fingerprint with 0x too.
      if (verdict.status === 'valid' || !hasPgpLabel(text, start)) yield { ...verdict, start, end };
      continue;
    }
    const wrapped = mayPass && wrappedAddress(text, start, end);
    if (wrapped) yield wrapped;
    else if (format && isNearMiss(format, text, start, end)) {
      const isSegwitInCapitals = format.check === checkSegwit && word === word.toUpperCase();
      yield { kind: format.kind, value: isSegwitInCapitals ? word.toLowerCase() : word, status: 'invalid', start, end };
    }
  }
}

function formatOf(word: string): Format | undefined {
  return FORMATS.find(({ shape }) => shape.test(word));
}

function isNearMiss(format: Format, text: string, start: number, end: number): boolean {
  const [before, word, after] = [
    textBefore(text, start, LABEL_REACH),
    text.slice(start, end),
    text.slice(end, end + 3),
  ];
  if (SHORTENED.test(after)) return false;
  // Chance hardly ever gives the prefixes of segwit and Ethereum, so those count inside a URL too.
  const isApart = /^(?:0x|bc1)/i.test(word) || (!JOINED_BEFORE.test(before.slice(-2)) && !JOINED_AFTER.test(after));
  if (isApart && format.loneMiss.test(word)) return !word.startsWith('0x') || !hasPgpLabel(text, start);
  // A word with an unusual first character has not been checked yet, and may be the address of another coin.
  return format.labelledMiss.test(word) && format.label.test(before) && format.check(word) === 'fails';
}

/** PDFs and mails break long addresses into lines. Only a checksum can tell that the lines belong together. */
function wrappedAddress(text: string, start: number, firstEnd: number): Match | undefined {
  let word = text.slice(start, firstEnd);
  NEXT_LINE.lastIndex = firstEnd;
  for (let breaks = 0; breaks < MOST_LINE_BREAKS; breaks++) {
    const more = NEXT_LINE.exec(text)?.[1];
    if (!more || (word += more).length > LONGEST_ADDRESS) return undefined;
    const verdict = formatOf(word)?.check(word);
    if (typeof verdict === 'object' && verdict.status === 'valid')
      return { ...verdict, start, end: NEXT_LINE.lastIndex };
  }
  return undefined;
}
