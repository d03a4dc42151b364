import { createHash } from 'node:crypto';
import { base32nopad } from '@scure/base';

/** The version of an onion address, from its lower-case label before `.onion`. Undefined if no such address can exist. */
export function onionVersionOf(id: string): 2 | 3 | undefined {
  if (/^[a-z2-7]{16}$/.test(id)) return 2;
  if (!/^[a-z2-7]{56}$/.test(id)) return undefined;
  // rend-spec-v3: 32 bytes of key, 2 of checksum, and the version.
  const bytes = base32nopad.decode(id.toUpperCase());
  const sum = createHash('sha3-256').update('.onion checksum').update(bytes.subarray(0, 32)).update('\x03').digest();
  return bytes[34] === 3 && sum.subarray(0, 2).equals(bytes.subarray(32, 34)) ? 3 : undefined;
}
