import { createMessage, enums, type Key, type PublicKey, readKeys, readSignature, type SignaturePacket } from 'openpgp';
import { messageOf, ToolError } from '../common/errors.js';

/** Whether the bytes are OpenPGP packets rather than their ASCII armour. */
export function isBinary(bytes: Uint8Array): boolean {
  const [first = 0] = bytes;
  // Only a byte-order mark starts text with so high a byte, and no key or signature has a packet type that high.
  return first >= 0x80 && first < 0xef;
}

/** The key with the pinned primary fingerprint. Any other key in `source` is ignored, wherever it came from. */
export async function pinnedKey(source: Uint8Array | string, fingerprint: string): Promise<Key> {
  const keys = await (
    typeof source === 'string' ? readKeys({ armoredKeys: source }) : readKeys({ binaryKeys: source })
  ).catch((error: unknown) => {
    throw new ToolError('bad_key', `The signing key is not an OpenPGP key (${messageOf(error)}).`);
  });
  let merged: PublicKey | undefined;
  // Any one of several copies may be the one that holds a revocation.
  for (const copy of keys.filter((key) => key.getFingerprint() === fingerprint.toLowerCase())) {
    merged = merged ? await merged.update(copy.toPublic()) : copy.toPublic();
  }
  if (!merged) throw new ToolError('bad_key', `The signing key is not the one with the fingerprint ${fingerprint}.`);
  return merged;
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

/**
 * The key must be good today. The library's own `verify` asks only whether it was good at the signature's date, which
 * the holder of a retired subkey can choose, and it fails once a key's life has been extended since that date.
 */
async function verifyPacket(data: Uint8Array, packet: SignaturePacket, key: Key): Promise<Date> {
  const { issuerKeyID, signatureType, created } = packet;
  const keyName = issuerKeyID.toHex().toUpperCase();
  if (key.getKeys(issuerKeyID).length === 0) {
    throw new Error(`The archive is signed by ${keyName}, which is not in this copy of the pinned key.`);
  }
  const signer = await key.getSigningKey(issuerKeyID).catch((error: unknown) => {
    if (/revoked/.test(messageOf(error))) throw new Error(`The signing key ${keyName} has been revoked.`);
    if (!/expired/.test(messageOf(error))) throw new Error(`The key ${keyName} cannot sign (${messageOf(error)}).`);
    throw new Error(`The signing key ${keyName} has expired. Check the clock, and use the current key and release.`);
  });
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
