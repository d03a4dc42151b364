// The library hashes a stream once for each signature, and a whole file only in memory. This takes one pass for all.
import { createHash } from 'node:crypto';
import { enums, type SignaturePacket } from 'openpgp';

/** OpenSSL's names. MD5 is left out, since GnuPG refuses it too. */
const HASHES = new Map([
  [enums.hash.sha1, 'sha1'],
  [enums.hash.ripemd, 'ripemd160'],
  [enums.hash.sha224, 'sha224'],
  [enums.hash.sha256, 'sha256'],
  [enums.hash.sha384, 'sha384'],
  [enums.hash.sha512, 'sha512'],
  [enums.hash.sha3_256, 'sha3-256'],
  [enums.hash.sha3_512, 'sha3-512'],
]);

export type Content = AsyncIterable<Buffer> | Iterable<Buffer>;

export function hashNameOf({ hashAlgorithm }: SignaturePacket): string | undefined {
  return hashAlgorithm === null ? undefined : HASHES.get(hashAlgorithm);
}

/** The digest that each signature must have signed, by section 5.2.4 of RFC 9580. */
export async function digestsOf(
  signatures: SignaturePacket[],
  content: Content,
): Promise<Map<SignaturePacket, Buffer>> {
  const runs = signatures.map((signature) => {
    const { salt } = signature as { salt?: Uint8Array | null };
    const hash = createHash(hashNameOf(signature) ?? '').update(salt ?? '');
    return { signature, hash, isText: signature.signatureType === enums.signature.text };
  });
  let followsReturn = false;
  for await (const chunk of content) {
    let text: Buffer | undefined;
    for (const { hash, isText } of runs) hash.update(isText ? (text ??= withCrlf(chunk, followsReturn)) : chunk);
    followsReturn = chunk.at(-1) === 0x0d;
  }
  return new Map(
    runs.map(({ signature, hash }) => {
      const fields = signature.signatureData ?? Buffer.of();
      const trailer = Buffer.of(signature.version, 0xff, 0, 0, 0, 0);
      trailer.writeUInt32BE(fields.length, 2);
      return [signature, hash.update(fields).update(trailer).digest()];
    }),
  );
}

function withCrlf(chunk: Buffer, followsReturn: boolean): Buffer {
  const lineFeed = followsReturn ? /(?<!^|\r)\n/g : /(?<!\r)\n/g;
  return Buffer.from(chunk.toString('latin1').replace(lineFeed, '\r\n'), 'latin1');
}
