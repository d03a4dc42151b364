import type { FrameHash } from '../../../support/zstd.js';

const PRIME_1 = 0x9e3779b185ebca87n;
const PRIME_2 = 0xc2b2ae3d27d4eb4fn;
const PRIME_3 = 0x165667b19e3779f9n;
const PRIME_4 = 0x85ebca77c2b2ae63n;
const PRIME_5 = 0x27d4eb2f165667c5n;
const STRIPE_BYTES = 32;

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap((wrap(value) << bits) | (wrap(value) >> (64n - bits)));

/** With fixed shifts, and each step cut to 64 bits, V8 works on plain integers and allocates nothing. */
function round(lane: bigint, input: bigint): bigint {
  const sum = BigInt.asUintN(64, lane + BigInt.asUintN(64, input * 0xc2b2ae3d27d4eb4fn));
  const turned = BigInt.asUintN(64, sum << 31n) | BigInt.asUintN(64, sum >> 33n);
  return BigInt.asUintN(64, turned * 0x9e3779b185ebca87n);
}

/** The checksum of Zstandard, which fzstd does not check and Node does not have. */
export class Xxh64 implements FrameHash {
  readonly #lanes = BigUint64Array.of(PRIME_1 + PRIME_2, PRIME_2, 0n, -PRIME_1);
  #rest: Buffer = Buffer.alloc(0);
  #length = 0;

  update(bytes: Uint8Array): void {
    const input = Buffer.allocUnsafeSlow(this.#rest.length + bytes.length);
    input.set(bytes, this.#rest.copy(input));
    const whole = input.length - (input.length % STRIPE_BYTES);
    mix(this.#lanes, new BigUint64Array(input.buffer, 0, whole / 8));
    this.#rest = input.subarray(whole);
    this.#length += bytes.length;
  }

  checksum(): number {
    const [a = 0n, b = 0n, c = 0n, d = 0n] = this.#lanes;
    const joined = rotate(a, 1n) + rotate(b, 7n) + rotate(c, 12n) + rotate(d, 18n);
    const merged = [a, b, c, d].reduce((hash, lane) => (hash ^ round(0n, lane)) * PRIME_1 + PRIME_4, joined);
    let hash = (this.#length < STRIPE_BYTES ? PRIME_5 : merged) + BigInt(this.#length);
    let rest = this.#rest;
    for (; rest.length >= 8; rest = rest.subarray(8))
      hash = rotate(hash ^ round(0n, rest.readBigUInt64LE()), 27n) * PRIME_1 + PRIME_4;
    for (; rest.length >= 4; rest = rest.subarray(4))
      hash = rotate(hash ^ (BigInt(rest.readUInt32LE()) * PRIME_1), 23n) * PRIME_2 + PRIME_3;
    for (const byte of rest) hash = rotate(hash ^ (BigInt(byte) * PRIME_5), 11n) * PRIME_1;
    hash = wrap(hash);
    hash = wrap((hash ^ (hash >> 33n)) * PRIME_2);
    hash = wrap((hash ^ (hash >> 29n)) * PRIME_3);
    return Number(BigInt.asUintN(32, hash ^ (hash >> 32n)));
  }
}

function mix(lanes: BigUint64Array, words: BigUint64Array): void {
  for (let index = 0; index < words.length; index++)
    lanes[index & 3] = round(lanes[index & 3] ?? 0n, words[index] ?? 0n);
}
