import { generateKey, readKey } from 'openpgp';
import type { Passage } from '../../src/common/passage.js';
import { KINDS, type Sighting } from '../../src/identifiers/identifier.js';
import { Scanner } from '../../src/identifiers/scanner.js';

/** Examples that the formats' own specifications and projects publish. */
export const ONION = 'pg6mmjiyjmcrsslvykfwnntlaru7p5svn6y2ymmju6nubxndf4pscryd.onion';
export const OTHER_ONION = 'sp3k262uwy4r2k3ycr5awluarykdpag6a7y33jxop4cs2lu5uz5sseqd.onion';
export const P2PKH = '1FsSia9rv4NeEwvJ2GvXrX7LyxYspbN2mo';
export const P2SH = '36j4NfKv6Akva9amjWrLG6MuSQym1GuEmm';
export const SEGWIT = 'bc1qw508d6qejxtdg4y5r3zarvary0c5xw7kv8f3t4';
export const TAPROOT = 'bc1p0xlxvlhemja6c4dqv22uapctqupfhlxm9h8z3k2e72q4k9hcz7vqzk5jj0';
export const MONERO = '42ey1afDFnn4886T7196doS9GPMzexD9gXpsZJDwVjeRVdFCSoHnv7KPbBeGpzJBzHRCAs9UxqeoyFQMYbqSWYTfJJQAWDm';
export const ETHEREUM = '0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed';

export async function keyBlock() {
  const { publicKey } = await generateKey({ userIDs: [{ name: 'Harbour' }] });
  return { block: publicKey, fingerprint: (await readKey({ armoredKey: publicKey })).getFingerprint().toUpperCase() };
}

export async function sightingsIn(passage: string | Passage) {
  const sightings: Sighting[] = [];
  const scanner = new Scanner({ kinds: KINDS, mask: (text) => text });
  await scanner.scan(typeof passage === 'string' ? { where: 'text', text: passage } : passage, (each) =>
    sightings.push(each),
  );
  return sightings;
}

/** A line such as `bitcoin valid 1FsS…` for each sighting. */
export const found = async (passage: string | Passage) =>
  (await sightingsIn(passage)).map(({ kind, status, value }) => `${kind} ${status} ${value}`);
