import * as openpgp from 'openpgp';
import { messageOf } from '../common/errors.js';
import { unarmored } from './armor.js';

const { enums, PacketList, PublicKey, SignaturePacket } = openpgp;
const KEY_PACKETS = Object.fromEntries(
  [
    openpgp.PublicKeyPacket,
    openpgp.PublicSubkeyPacket,
    openpgp.UserIDPacket,
    openpgp.UserAttributePacket,
    SignaturePacket,
  ].map((packet) => [packet.tag, packet]),
);
/** The modulus and exponent of RSA, and the primes of DSA and ElGamal. */
const LARGEST_NUMBER_BYTES = { n: 2048, e: 32, p: 1024, q: 64 };

export type Packets = openpgp.PacketList<openpgp.AnyPacket>;
export type Signer = openpgp.Key | openpgp.Subkey;
export type Standing = { signer: Signer } | { fault: 'revoked' | 'expired' | 'unusable'; detail: string };

export function fingerprintOf(key: Signer): string {
  return key.getFingerprint().toUpperCase();
}

/** The primary fingerprints of the keys in one armored public key block, as pages show it. Throws if it is damaged. */
export async function fingerprintsIn(block: string): Promise<string[]> {
  const keys = await openpgp.readKeys({ binaryKeys: unarmored(block).packets });
  // The armor's checksum is optional. A changed key has another id than the one that its self-signatures name.
  if (keys.some(({ users }) => users.length > 0 && users.every((user) => user.selfCertifications.length === 0))) {
    throw new Error('it has no self-signature');
  }
  return [...new Set(keys.map(fingerprintOf))];
}

/** The packets of public keys or of a revocation certificate. Throws for anything else. */
export async function keyPacketsIn(bytes: Uint8Array): Promise<Packets> {
  const packets: Packets = new PacketList();
  try {
    // The library's types ask for a Map, but its code indexes an object.
    await packets.read(bytes, KEY_PACKETS as never);
  } catch {
    // The library's own words may quote the packets.
    throw new Error('its packets are not those of a public key');
  }
  if (packets.some(isOversized)) throw new Error('its numbers are larger than those of any real key');
  return packets;
}

/** Arithmetic on the largest numbers that the format allows would hold up the server for minutes. */
function isOversized(packet: openpgp.AnyPacket): boolean {
  const { publicParams } = packet as { publicParams?: Partial<Record<string, Uint8Array>> };
  return Object.entries(LARGEST_NUMBER_BYTES).some(([name, most]) => (publicParams?.[name]?.length ?? 0) > most);
}

/** Each key once, with what all of its copies and the revocation certificates among the packets say of it. */
export async function keyringOf(lists: Packets[]): Promise<openpgp.PublicKey[]> {
  const copies = lists.flatMap((packets) =>
    packets
      .indexOfTag(enums.packet.publicKey)
      .map((start, index, starts) => keyOf(packets.slice(start, starts[index + 1]))),
  );
  const revocations = lists
    .flatMap((packets) => [...packets].filter((packet) => packet instanceof SignaturePacket))
    .filter(({ signatureType }) => signatureType === enums.signature.keyRevocation);
  const keys = await merged(copies);
  // The library verifies a revocation when it is asked about the key, so a forged one has no effect.
  for (const key of keys)
    key.revocationSignatures = revocations.filter((each) => each.issuerKeyID.equals(key.getKeyID()));
  return keys;
}

function keyOf(packets: openpgp.AnyPacket[]): openpgp.PublicKey {
  const list: Packets = new PacketList();
  for (const packet of packets) list.push(packet);
  return new PublicKey(list);
}

/** Joins the copies of each key, since any one of them may be the one that holds a revocation. */
export async function merged(copies: openpgp.Key[]): Promise<openpgp.PublicKey[]> {
  const keys = new Map<string, openpgp.PublicKey>();
  for (const copy of copies) {
    const earlier = keys.get(copy.getFingerprint());
    keys.set(copy.getFingerprint(), earlier ? await earlier.update(copy.toPublic()) : copy.toPublic());
  }
  return [...keys.values()];
}

/**
 * Whether a key or its subkey may sign today. The library's own `verify` asks only whether it could at the signature's
 * date, which the holder of a retired subkey can choose, and it fails once a key's life has been extended since that date.
 */
export async function standingOf(key: openpgp.Key, id: openpgp.KeyID, config?: openpgp.Config): Promise<Standing> {
  // The library tells of an expiry or a revocation before it looks whether the subkey belongs to the key at all.
  const unrevoked = new PublicKey(key.toPublic().toPacketList());
  for (const part of [unrevoked, ...unrevoked.subkeys, ...unrevoked.users]) part.revocationSignatures = [];
  try {
    await unrevoked.getSigningKey(id, null, undefined, config);
    return { signer: await key.getSigningKey(id, undefined, undefined, config) };
  } catch (error) {
    const detail = messageOf(error);
    return {
      fault: detail.includes('revoked') ? 'revoked' : detail.includes('expired') ? 'expired' : 'unusable',
      detail,
    };
  }
}
