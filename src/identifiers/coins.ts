// Checks one word as the address of a coin. `other` has a good checksum, but belongs to another coin or is no address.
import { sha256 } from '@noble/hashes/sha2.js';
import { keccak_256 } from '@noble/hashes/sha3.js';
import { base58xmr, bech32, bech32m, createBase58check, hex } from '@scure/base';
import { decoded, type Identifier } from './identifier.js';

export type Verdict = Identifier | 'other' | 'fails';
type Form = Pick<Identifier, 'type' | 'network'>;

const base58check = createBase58check(sha256);
const BITCOIN_VERSIONS: Partial<Record<number, Form>> = {
  0: { type: 'p2pkh' },
  5: { type: 'p2sh' },
  111: { type: 'p2pkh', network: 'testnet' },
  196: { type: 'p2sh', network: 'testnet' },
};
const SEGWIT_NETWORKS = new Map(Object.entries({ bc: undefined, tb: 'testnet', bcrt: 'regtest' }));
const MONERO_PREFIXES: Partial<Record<number, Form>> = {
  18: { type: 'standard' },
  19: { type: 'integrated' },
  42: { type: 'subaddress' },
  53: { type: 'standard', network: 'testnet' },
  54: { type: 'integrated', network: 'testnet' },
  63: { type: 'subaddress', network: 'testnet' },
  24: { type: 'standard', network: 'stagenet' },
  25: { type: 'integrated', network: 'stagenet' },
  36: { type: 'subaddress', network: 'stagenet' },
};

/** Base58Check: a version byte and a hash of 20 bytes. */
export function checkLegacyBitcoin(word: string): Verdict {
  const bytes = decoded(() => base58check.decode(word));
  if (!bytes) return 'fails';
  const form = bytes.length === 21 && BITCOIN_VERSIONS[bytes[0] ?? -1];
  return form ? { kind: 'bitcoin', value: word, status: 'valid', ...form } : 'other';
}

/** BIP-173 for witness version 0, and BIP-350 for the later ones. */
export function checkSegwit(word: string): Verdict {
  const original = bech32.decodeUnsafe(word);
  const parts = original ?? bech32m.decodeUnsafe(word);
  if (!parts) return 'fails';
  if (!SEGWIT_NETWORKS.has(parts.prefix)) return 'other';
  const [version = Infinity, ...words] = parts.words;
  const size = bech32.fromWordsUnsafe(words)?.length ?? 0;
  const fits = version === 0 ? original && [20, 32].includes(size) : !original && size >= 2 && size <= 40;
  if (!fits || version > 16) return 'fails';
  const type = version === 1 && size === 32 ? 'taproot' : 'segwit';
  const network = SEGWIT_NETWORKS.get(parts.prefix);
  return { kind: 'bitcoin', value: word.toLowerCase(), status: 'valid', type, network };
}

/** A prefix, two keys, a payment id if it is integrated, and four bytes of their Keccak hash. */
export function checkMonero(word: string): Verdict {
  const bytes = decoded(() => base58xmr.decode(word));
  if (!bytes || Buffer.compare(keccak_256(bytes.subarray(0, -4)).subarray(0, 4), bytes.subarray(-4))) return 'fails';
  const form = MONERO_PREFIXES[bytes[0] ?? -1];
  if (!form || bytes.length !== (form.type === 'integrated' ? 77 : 69)) return 'other';
  return { kind: 'monero', value: word, status: 'valid', ...form };
}

/** EIP-55 puts the checksum into the case of the letters, so an address in one case has none. */
export function checkEthereum(word: string): Verdict {
  if (!/^0x[\da-f]{40}$/i.test(word)) return 'fails';
  const digits = word.slice(2);
  const lower = digits.toLowerCase();
  if (digits === lower || digits === digits.toUpperCase())
    return { kind: 'ethereum', value: `0x${lower}`, status: 'unchecked' };
  const hash = hex.encode(keccak_256(Buffer.from(lower)));
  const expected = lower.replace(/[a-f]/g, (letter, at: number) =>
    hash.charAt(at) >= '8' ? letter.toUpperCase() : letter,
  );
  return digits === expected ? { kind: 'ethereum', value: `0x${digits}`, status: 'valid' } : 'fails';
}
