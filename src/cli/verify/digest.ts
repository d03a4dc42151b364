import { createHash, type Hash } from 'node:crypto';
import { decodeBase32 } from '../../tor/onions/base32.js';

/** A hash in the form `sha256:VALUE`, and the bytes that should have it. */
export class StatedDigest {
  readonly #hash: Hash;
  readonly #value: string;

  private constructor(algorithm: string, value: string) {
    this.#hash = createHash(algorithm);
    this.#value = value;
  }

  /** Gives undefined for an unknown algorithm. With none named it is MD5, as the Data Package standard says. */
  static of(stated: string): StatedDigest | undefined {
    const [, algorithm = 'md5', value] = /^(?:(md5|sha-?(?:1|224|256|384|512)):)?([^:]+)$/i.exec(stated.trim()) ?? [];
    return value === undefined ? undefined : new StatedDigest(algorithm.replace('-', ''), value);
  }

  update(bytes: Uint8Array): void {
    this.#hash.update(bytes);
  }

  /** WARC leaves the spelling open: crawlers write base32, and others hexadecimal or base64. */
  holds(): boolean {
    const actual = this.#hash.digest();
    const value = this.#value.replace(/=+$/, '');
    if (value.length === actual.length * 2) return value.toLowerCase() === actual.toString('hex');
    if (value.length !== Math.ceil((actual.length * 8) / 5)) return actual.equals(Buffer.from(value, 'base64'));
    return /^[a-z2-7]+$/i.test(value) && actual.equals(decodeBase32(value));
  }
}
