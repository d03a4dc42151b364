import { type Key, readKeys } from 'openpgp';
import { packetsIn } from './armor.js';

export function fingerprintOf(key: Pick<Key, 'getFingerprint'>): string {
  return key.getFingerprint().toUpperCase();
}

/** The primary fingerprints of the keys in one armored public key block, as pages show it. Throws if it is damaged. */
export async function fingerprintsIn(block: string): Promise<string[]> {
  const keys = await readKeys({ binaryKeys: packetsIn(block) });
  // The armor's checksum is optional. A changed key has another id than the one that its self-signatures name.
  if (keys.some(({ users }) => users.length > 0 && users.every((user) => user.selfCertifications.length === 0))) {
    throw new Error('it has no self-signature');
  }
  return [...new Set(keys.map(fingerprintOf))];
}
