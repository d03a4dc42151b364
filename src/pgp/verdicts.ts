// What a set of signatures says of some content, as GnuPG would judge it.
import { setImmediate } from 'node:timers/promises';
import { config, type Config, enums, type PublicKey, readSignature, SignaturePacket } from 'openpgp';
import { messageOf } from '../common/errors.js';
import { type Content, digestsOf, hashNameOf } from './digests.js';
import { fingerprintOf, type Signer, type Standing, standingOf } from './keys.js';
import type { Result, Verdict } from './result.js';

export interface Trust {
  keys: PublicKey[];
  /** The only fingerprint whose key, with its subkeys, may give `good`. */
  pinned?: string;
}

/** A signature of a version or algorithm that the library cannot parse is undefined. */
export type Signatures = (SignaturePacket | undefined)[];

const MOST_SIGNATURES = 20;
const WEAK_RSA_BITS = 2047;
/** GnuPG accepts these old algorithms, so they get a warning instead of a refusal. */
const AS_GNUPG: Config = {
  ...config,
  rejectHashAlgorithms: new Set([enums.hash.md5]),
  rejectMessageHashAlgorithms: new Set(),
  rejectPublicKeyAlgorithms: new Set([enums.publicKey.elgamal]),
  rejectCurves: new Set(),
  minRSABits: 1023,
  allowMissingKeyFlags: true,
};
/** The library takes a null date to mean that dates are not checked, which its types do not say. */
const ANY_DATE = null as unknown as Date;
const PRECEDENCE: Result[] = ['good', 'revoked', 'expired', 'wrong_key', 'bad', 'unknown_key'];
const UNSUPPORTED = 'The signature cannot be checked: its version or algorithm is unsupported, or broken as MD5 is.';
const NOTES = {
  unknown: 'No given key made this signature, so nothing was checked. Pass the public key as key.',
  unusable:
    'The given key is not valid for signing: a self-signature or back-signature is missing, or it is too weak or dated in the future.',
  wrong_key: 'Another key than the one with the given fingerprint made this signature.',
  revoked: 'The key has been revoked, so someone else may hold it. Do not rely on the signature, whatever its date.',
  expired: 'The signature matches, but the key has expired. Look for a newer copy of the key.',
};

/** Throws if the packets are not signatures. */
export async function signaturesIn(packets: Uint8Array): Promise<Signatures> {
  const parsed = await readSignature({ binarySignature: packets }).catch(() => undefined);
  if (!parsed?.packets.length) throw new Error('it holds no OpenPGP signature');
  if (parsed.packets.length > MOST_SIGNATURES) throw new Error(`it holds more than ${MOST_SIGNATURES} signatures`);
  return Array.from(parsed.packets, (packet) => (packet instanceof SignaturePacket ? packet : undefined));
}

/** One verdict for each signature. `content` is not read if no key is known. */
export async function verdictsOn(
  signatures: Signatures,
  content: () => Content,
  trust: Trust,
  signal: AbortSignal,
): Promise<Verdict[]> {
  const checkable = signatures
    .filter((each) => each !== undefined)
    .filter((each) => hashNameOf(each) && signersOf(each, trust).length > 0);
  const digests = await digestsOf(checkable, checkable.length > 0 ? content() : []);
  const verdicts: Verdict[] = [];
  for (const signature of signatures) {
    // The checks are computed on the server's own thread, which must get its turns.
    await setImmediate();
    signal.throwIfAborted();
    const digest = signature && digests.get(signature);
    if (!signature || !hashNameOf(signature)) verdicts.push({ result: 'unknown_key', notes: [UNSUPPORTED] });
    else if (!digest) verdicts.push(unconfirmed('unknown_key', signature, NOTES.unknown));
    else {
      // Several keys can hold a subkey with this id, since anyone can attach another's subkey to their own key.
      const each = signersOf(signature, trust).map(([key, signer]) => judged(signature, digest, key, signer, trust));
      verdicts.push(best(await Promise.all(each)));
    }
  }
  return verdicts;
}

/** The verdict on content that has several signatures. One that does not match spoils all but that of a pinned key. */
export function decisive(verdicts: Verdict[], { pinned }: Trust): Verdict {
  const first = best(verdicts);
  return pinned && first.result === 'good' ? first : (verdicts.find(({ result }) => result === 'bad') ?? first);
}

function best(verdicts: Verdict[]): Verdict {
  return verdicts.reduce((one, other) =>
    PRECEDENCE.indexOf(other.result) < PRECEDENCE.indexOf(one.result) ? other : one,
  );
}

function signersOf({ issuerKeyID }: SignaturePacket, { keys }: Trust): [PublicKey, Signer][] {
  return keys.flatMap((key) =>
    [key, ...key.subkeys]
      .filter((signer) => signer.getKeyID().equals(issuerKeyID))
      .map((signer): [PublicKey, Signer] => [key, signer]),
  );
}

function unconfirmed(result: Result, { issuerFingerprint, issuerKeyID }: SignaturePacket, ...notes: string[]): Verdict {
  const claimed = issuerFingerprint ? Buffer.from(issuerFingerprint).toString('hex', 0, 32) : issuerKeyID.toHex();
  return { result, claimed_key: claimed.toUpperCase(), notes };
}

async function judged(
  signature: SignaturePacket,
  digest: Buffer,
  key: PublicKey,
  signer: Signer,
  { pinned }: Trust,
): Promise<Verdict> {
  const { signatureType, created } = signature;
  // A signature over a key must not pass for one over a file that holds the same bytes.
  if (!created || (signatureType !== enums.signature.binary && signatureType !== enums.signature.text))
    return unconfirmed('bad', signature, 'The signature is not one over a text or a file.');
  const standing = await standingOf(key, signature.issuerKeyID, AS_GNUPG);
  if ('fault' in standing && standing.fault === 'unusable')
    return unconfirmed('unknown_key', signature, NOTES.unusable);
  try {
    // The library's streaming code hands over a digest in this property. Were it ignored, the empty object would throw.
    await Object.assign(signature, { hashed: digest }).verify(
      signer.keyPacket,
      signatureType,
      {},
      ANY_DATE,
      true,
      AS_GNUPG,
    );
  } catch (error) {
    const detail = messageOf(error);
    if (detail.startsWith('Unknown critical'))
      return unconfirmed('bad', signature, 'The signature has a critical condition that is not understood.');
    return /too weak|unsupported/i.test(detail)
      ? unconfirmed('unknown_key', signature, UNSUPPORTED)
      : unconfirmed('bad', signature);
  }
  if (created < signer.getCreationTime())
    return unconfirmed('unknown_key', signature, 'The signature is older than its key, so it is not valid.');
  const [fingerprint, subkey] = [fingerprintOf(key), signer === key ? undefined : fingerprintOf(signer)];
  const isPinned = pinned === undefined || pinned === fingerprint || pinned === subkey;
  const [result, ...notes] = isPinned ? resultOf(signature, standing) : (['wrong_key', NOTES.wrong_key] as const);
  return {
    result,
    fingerprint,
    subkey,
    signed_at: created.toISOString().replace('.000', ''),
    notes: [
      ...notes,
      ...(created > new Date() ? ['The signature is dated in the future, so it does not show when it was made.'] : []),
      ...weaknessOf(signature, key, signer),
    ],
  };
}

function resultOf(signature: SignaturePacket, standing: Standing): [Result, ...notes: string[]] {
  if ('fault' in standing && standing.fault !== 'unusable') return [standing.fault, NOTES[standing.fault]];
  const hasExpired = Number(signature.getExpirationTime()) <= Date.now();
  return hasExpired
    ? ['expired', 'The signature matches, but the signer gave it a time limit, which has passed.']
    : ['good'];
}

function weaknessOf({ hashAlgorithm }: SignaturePacket, ...keys: Signer[]): string[] {
  const weak = new Set<string>();
  if (hashAlgorithm === enums.hash.sha1) weak.add('SHA-1');
  if (hashAlgorithm === enums.hash.ripemd) weak.add('RIPEMD-160');
  for (const { algorithm, bits = Infinity } of keys.map((key) => key.getAlgorithmInfo())) {
    if (algorithm === 'dsa') weak.add('DSA');
    else if (bits < WEAK_RSA_BITS) weak.add(`RSA-${bits}`);
  }
  return weak.size > 0
    ? [`It uses weak cryptography (${[...weak].join(', ')}), which a strong attacker may forge.`]
    : [];
}
