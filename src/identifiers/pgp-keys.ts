// Finds PGP keys: armored public key blocks, and fingerprints that are printed.
import { createHash } from 'node:crypto';
import { type Identifier, type Match, textBefore } from './identifier.js';

const BEGIN = /-----BEGIN\sPGP\sPUBLIC\sKEY\sBLOCK-----/g;
const END = /-----END\sPGP\sPUBLIC\sKEY\sBLOCK-----/;
/** A reply puts a sign before each line, and a clear-signed message a dash before the armor's own. */
const QUOTING = /^(?:>[> ]*|- )/gm;
/** Instructions quote the armor's lines with nothing between them. */
const KEY_DATA = /[A-Za-z\d+/]{40}/;
const HEADER_CHARS = 1000;

const GROUPS = String.raw`[\da-f]{4}(?: {1,2}[\da-f]{4}){4}`;
/** Ten groups of four that are no part of a longer row, as in a hex dump. */
const GROUPED = new RegExp(
  String.raw`(?<![a-z\d]|\b[\da-f]{4} {1,2})${GROUPS}\s{1,40}${GROUPS}(?![a-z\d]| {1,2}[\da-f]{4}\b)`,
  'gi',
);
const UNBROKEN = /(?<![a-z\d])(?:0x)?([\da-f]{39,41}|[\da-f]{64})(?![a-z\d])/gi;
const LABEL_REACH = 100;
const FILLER = 'public|primary|signing|sub|keys?|id|fingerprint|fpr|fp|is|with|rsa|eddsa|ecdsa';
const LABELS = [
  String.raw`(?:open)?pgp|gpg|gnupg|openpgp4fpr|recv-keys?|receive-keys|using \w+ key|signing key`,
  String.raw`(?:pub|sub|sec) +[a-z]+\d+[^\n]*\n|pks/lookup\?\S*search|keys\.openpgp\.org/\S*?(?:q|fingerprint)`,
];
const labelPattern = (labels: string): RegExp =>
  new RegExp(String.raw`(?<![a-z])(?:${labels})(?:[^a-z\d]{0,3}(?:${FILLER})){0,5}[^a-z\d]{0,20}$`, 'i');
const PGP_LABEL = labelPattern(LABELS.join('|'));
const FINGERPRINT_LABEL = labelPattern('fingerprint|fpr|fingerabdruck|empreinte|отпечаток');
/** Certificates and Tor's relays have fingerprints of the same length. */
const OF_SOMETHING_ELSE = /\b(?:sha-?\d+|cert\w*|ssl|tls|ssh|relay|bridge|otr|omemo|device|browser)\b/i;

export function hasPgpLabel(text: string, start: number): boolean {
  return PGP_LABEL.test(textBefore(text, start, LABEL_REACH));
}

/** A fingerprint has no checksum, and a git hash looks the same, so the grouping or a label has to say what it is. */
export function* fingerprintsPrintedIn(text: string): Generator<Match> {
  const printed = (digits: string, start: number, { length }: string): Match => ({
    kind: 'pgp',
    value: digits.toUpperCase(),
    status: [40, 64].includes(digits.length) ? 'unchecked' : 'invalid',
    start,
    end: start + length,
  });
  const mayBePgp = (start: number): boolean => !OF_SOMETHING_ELSE.test(textBefore(text, start, LABEL_REACH / 2));
  for (const { 0: written, index } of text.matchAll(GROUPED))
    if ((/[a-f]/i.test(written) && mayBePgp(index)) || hasPgpLabel(text, index))
      yield printed(written.replace(/\s/g, ''), index, written);
  for (const { 0: written, 1: digits = '', index } of text.matchAll(UNBROKEN)) {
    const isFingerprint = digits.length === 40 && FINGERPRINT_LABEL.test(textBefore(text, index, LABEL_REACH));
    if ((isFingerprint && mayBePgp(index)) || hasPgpLabel(text, index)) yield printed(digits, index, written);
  }
}

/** A block that lacks its last line ends where the next begins, so that no text is read twice. */
export function* keyBlocksIn(text: string): Generator<{ block: string; start: number }> {
  const starts = Array.from(text.matchAll(BEGIN), ({ index }) => index);
  for (const [index, start] of starts.entries()) {
    const stretch = text.slice(start, starts[index + 1]);
    const last = END.exec(stretch);
    const block = stretch.slice(0, last ? last.index + last[0].length : HEADER_CHARS);
    if (KEY_DATA.test(block.slice(0, HEADER_CHARS))) yield { block: block.replace(QUOTING, ''), start };
  }
}

/** Reads each distinct block once, since a site may show its key on every page. */
export class KeyBlocks {
  readonly #known = new Map<string, Identifier[]>();

  async keysIn(block: string): Promise<Identifier[]> {
    const digest = createHash('sha256').update(block.replace(/\s+/g, '')).digest('hex');
    const keys = this.#known.get(digest) ?? (await read(block, digest));
    this.#known.set(digest, keys);
    return keys;
  }
}

async function read(block: string, digest: string): Promise<Identifier[]> {
  const { fingerprintsIn } = await import('../pgp/keys.js');
  const fingerprints = END.test(block) ? await fingerprintsIn(block).catch(() => []) : [];
  const key = { kind: 'pgp', type: 'key_block' } as const;
  if (fingerprints.length === 0) return [{ ...key, value: `unreadable-${digest.slice(0, 8)}`, status: 'invalid' }];
  return fingerprints.map((value) => ({ ...key, value, status: 'valid' }));
}
