const ALPHABET = 'abcdefghijklmnopqrstuvwxyz234567';

/** Decodes unpadded base32 of either case, as in onion addresses and keys. The caller has checked the alphabet. */
export function decodeBase32(text: string): Buffer {
  const bits = Array.from(text.toLowerCase(), (digit) => ALPHABET.indexOf(digit).toString(2).padStart(5, '0'));
  return Buffer.from((bits.join('').match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
}
