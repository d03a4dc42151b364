// Checks one clear-signed message, and says what its formatting has to do with the verdict.
import { messageOf } from '../common/errors.js';
import { FLAG, SOFT } from '../common/flowed-text.js';
import { unarmored } from './armor.js';
import type { Block } from './clear-signed.js';
import { hashNameOf } from './digests.js';
import { searchable } from './layout.js';
import { type Reading, readingsOf, withPlainPunctuation } from './readings.js';
import type { Verdict } from './result.js';
import { decisive, type Signatures, signaturesIn, type Trust, verdictsOn } from './verdicts.js';

export interface Origin {
  charset?: string;
  /** The text was made from a file such as a PDF, so it is not exactly what the file's author wrote. */
  converted?: boolean;
}

export interface Checked extends Verdict {
  /** What was signed. It is left out unless the result is `good` or `expired`. */
  text?: string;
  /** The verdict on each signature, if there are several. */
  signatures?: Verdict[];
  /** The unsigned words inside the signature's armor. */
  remarks?: string;
}

type Sign = [found: RegExp, words: string];

const MISMATCH = 'The text does not match the signature: it is forged, or was changed after signing.';
const RETYPESET =
  'Formatting has broken the message: it matches only once its typographic quotes and dashes are made plain. Look for a plain-text copy.';
const RESPACED = "The page's or file's spacing was undone to get the signed text.";
const TAMPERING: Sign[] = [
  [new RegExp(FLAG.hidden), 'The page hides text inside the message. Only what it shows was checked.'],
  [new RegExp(FLAG.drawn), "The page's CSS adds text inside the message."],
  [new RegExp(FLAG.restyled), 'Pictures, fields or styles inside the message may make it look other than it reads.'],
  [new RegExp(FLAG.misleadingLink), 'A link in the message leads to another host than it shows. Links are not signed.'],
  [
    /^.*\n(Hash: [\w-]+\s*\n)*(Comment|Version|Charset|NotDashEscaped): |^.*\nHash: [\w,-]+ \S/,
    'Its armor has headers that GnuPG refuses or anyone can add.',
  ],
];
const FORMATTING: Sign[] = [
  [new RegExp(`${SOFT[' ']}|^[^\n]*$`), 'spaces or line breaks that are not preserved'],
  [/[‘’“”–—…]/, 'typographic quotes or dashes'],
  [/\[email\W{1,2}protected\]|\w\W?[[(]at[\])]/i, 'a disguised mail address'],
  [new RegExp(FLAG.swallowed), 'text in angle brackets that became a tag'],
  [/\ufffd|[ÃÂ][\x80-\xbf]|â€/, 'a wrong charset'],
  [/⟦/, 'the marks of a saved reading'],
];

export function vouches({ result }: Verdict): boolean {
  return result === 'good' || result === 'expired';
}

export async function checkMessage(block: Block, origin: Origin, trust: Trust, signal: AbortSignal): Promise<Checked> {
  const { head, signature } = block;
  if (head === undefined)
    return { result: 'bad', notes: ['A signature stands there without the BEGIN line of a signed message.'] };
  const tampering = found(TAMPERING, head);
  const damaged = (cause: string): Checked => ({
    result: 'bad',
    notes: [`The signature cannot be read: ${cause}. It is forged, or formatting has broken it.`, ...tampering],
  });
  if (signature === undefined) return damaged('its BEGIN or END line is missing');
  let signatures: Signatures;
  let remarks: string;
  try {
    const armored = unarmored(signature);
    [signatures, remarks] = [await signaturesIn(armored.packets), armored.remarks];
  } catch (error) {
    return damaged(messageOf(error));
  }

  const match = (text: string): ReturnType<typeof firstMatch> =>
    firstMatch(readingsOf(text, origin.charset), signatures, trust, signal);
  const { verdicts, reading } = await match(head);
  const verdict = decisive(verdicts, trust);
  const notes = [...verdict.notes];
  if (verdict.result === 'bad' && notes.length === 0) {
    const plain = withPlainPunctuation(head);
    const isPunctuation = !reading && plain !== head && (await match(plain)).reading !== undefined;
    notes.push(isPunctuation ? RETYPESET : MISMATCH, ...(isPunctuation ? [] : formattingNotes(head, origin)));
  }
  if (reading && hashesDiffer(reading, signatures))
    return { result: 'bad', remarks, notes: ['The Hash header names another algorithm than the signature uses.'] };
  const text = vouches(verdict) ? reading?.text : undefined;
  if (text !== undefined && reading?.respaced) notes.push(RESPACED);
  return {
    ...verdict,
    notes: [...notes, ...tampering],
    text,
    remarks,
    signatures: verdicts.length > 1 ? verdicts : undefined,
  };
}

/** All signatures are judged on one reading, so that the text which comes back is the one that each verdict is about. */
async function firstMatch(
  readings: Iterable<Reading>,
  signatures: Signatures,
  trust: Trust,
  signal: AbortSignal,
): Promise<{ verdicts: Verdict[]; reading?: Reading }> {
  let verdicts: Verdict[] = [];
  for (const reading of readings) {
    verdicts = await verdictsOn(signatures, () => [reading.bytes], trust, signal);
    if (verdicts.some(({ fingerprint }) => fingerprint)) return { verdicts, reading };
    if (verdicts.every(({ result }) => result !== 'bad')) break;
  }
  return { verdicts };
}

function hashesDiffer({ hashes }: Reading, signatures: Signatures): boolean {
  return hashes.length > 0 && !signatures.some((each) => each && hashes.includes(hashNameOf(each) ?? ''));
}

function found(signs: Sign[], head: string): string[] {
  const plain = searchable(head).replace(/\n+/g, '\n');
  return signs.filter(([sign]) => sign.test(head) || sign.test(plain)).map(([, words]) => words);
}

function formattingNotes(head: string, { converted }: Origin): string[] {
  const causes = [...(converted ? ["the file's conversion to text"] : []), ...found(FORMATTING, head)];
  if (causes.length === 0) return [];
  return [
    `Formatting may have broken it (${causes.join('; ')}). Treat it as unsigned, and look for a plain-text copy.`,
  ];
}
