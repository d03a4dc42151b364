import { createMessage, enums, type Key, readKeys, readSignature, type SignaturePacket } from 'openpgp';
import { messageOf, ToolError } from '../common/errors.js';
import { isBinary } from '../pgp/armor.js';
import { merged, standingOf } from '../pgp/keys.js';

/** The key with the pinned primary fingerprint. Any other key in `source` is ignored, wherever it came from. */
export async function pinnedKey(source: Uint8Array | string, fingerprint: string): Promise<Key> {
  const keys = await (
    typeof source === 'string' ? readKeys({ armoredKeys: source }) : readKeys({ binaryKeys: source })
  ).catch((error: unknown) => {
    throw new ToolError('bad_key', `The signing key is not an OpenPGP key (${messageOf(error)}).`);
  });
  const [key] = await merged(keys.filter((copy) => copy.getFingerprint() === fingerprint.toLowerCase()));
  if (!key) throw new ToolError('bad_key', `The signing key is not the one with the fingerprint ${fingerprint}.`);
  return key;
}

/** Gives the date of a good detached signature over `data`, and throws if there is none. */
export async function verifySignature(data: Uint8Array, signature: Buffer, key: Key): Promise<Date> {
  const parsed = await (
    isBinary(signature)
      ? readSignature({ binarySignature: signature })
      : readSignature({ armoredSignature: signature.toString() })
  ).catch(() => undefined);
  let fault = 'The signature file is not an OpenPGP signature.';
  for (const packet of parsed?.packets.filterByTag(enums.packet.signature) ?? []) {
    try {
      return await verifyPacket(data, packet, key);
    } catch (error) {
      fault = messageOf(error);
    }
  }
  throw new ToolError('bad_signature', `${fault} Nothing was installed.`);
}

/** The key must be good today, and the library's defaults refuse weak algorithms. */
async function verifyPacket(data: Uint8Array, packet: SignaturePacket, key: Key): Promise<Date> {
  const { issuerKeyID, signatureType, created } = packet;
  const keyName = issuerKeyID.toHex().toUpperCase();
  if (key.getKeys(issuerKeyID).length === 0) {
    throw new Error(`The archive is signed by ${keyName}, which is not in this copy of the pinned key.`);
  }
  const standing = await standingOf(key, issuerKeyID);
  if ('fault' in standing) {
    if (standing.fault === 'revoked') throw new Error(`The signing key ${keyName} has been revoked.`);
    if (standing.fault === 'unusable') throw new Error(`The key ${keyName} cannot sign (${standing.detail}).`);
    throw new Error(`The signing key ${keyName} has expired. Check the clock, and use the current key and release.`);
  }
  const { signer } = standing;
  if (signatureType !== enums.signature.binary || !created || created < signer.getCreationTime()) {
    throw new Error('The signature is not one over a file.');
  }
  if (created > new Date()) throw new Error('The signature is dated in the future. Check the clock.');
  const [content] = (await createMessage({ binary: data })).packets;
  await packet.verify(signer.keyPacket, signatureType, content as object, new Date(), true).catch((error: unknown) => {
    throw new Error(`The signature does not match the archive, which is damaged or forged (${messageOf(error)}).`);
  });
  return created;
}
