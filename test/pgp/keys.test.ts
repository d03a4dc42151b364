import { generateKey, readKey } from 'openpgp';
import { expect, test } from 'vitest';
import { fingerprintsIn, keyPacketsIn } from '../../src/pgp/keys.js';

const { publicKey } = await generateKey({ userIDs: [{ name: 'Site' }] });
const fingerprint = (await readKey({ armoredKey: publicKey })).getFingerprint().toUpperCase();
const block = publicKey.replace('\n', `\nComment: https://example.org/ ${fingerprint}\nVersion: GnuPG v2\n`);

test.each<[string, string]>([
  ['as it was written', block],
  ['indented', block.replaceAll('\n', '\n    ')],
  ['with CRLF', block.replaceAll('\n', '\r\n')],
  ['with no-break spaces', block.replaceAll(' ', '\u00a0').replaceAll('\n', '\u00a0\n')],
  ['without its blank line', block.replace('\n\n', '\n')],
  ['on one line', block.replaceAll('\n', ' ')],
  ['without a checksum', block.replace(/\n=.{4}\n/, '\n')],
])('A key block %s gives its fingerprint', async (_, shown) => {
  expect(await fingerprintsIn(shown)).toEqual([fingerprint]);
});

const changed = block.replace(
  /(\n\n.{40})(.)/,
  (_, before: string, letter: string) => before + (letter === 'A' ? 'B' : 'A'),
);

test.each<[string, string]>([
  ['a changed letter', changed],
  ['a changed letter and no checksum', changed.replace(/\n=.{4}\n/, '\n')],
  ['a lost line', block.replace(/(\n\n.+\n).+\n/, '$1')],
  ['no END line', block.replace(/-----END.*/, '')],
])('A key block with %s is refused', async (_, shown) => {
  await expect(fingerprintsIn(shown)).rejects.toThrow();
});

test('An RSA key with a huge exponent is refused before any arithmetic', async () => {
  const number = (bytes: number) => [(bytes * 8) >> 8, (bytes * 8) & 0xff, ...Buffer.alloc(bytes, 0xff)];
  const packetWith = (exponentBytes: number) => {
    const body = [4, 0, 0, 0, 0, 1, ...number(256), ...number(exponentBytes)];
    return Uint8Array.of(0x99, body.length >> 8, body.length & 0xff, ...body);
  };
  expect(await keyPacketsIn(packetWith(3))).toHaveLength(1);
  await expect(keyPacketsIn(packetWith(8000))).rejects.toThrow(/larger than/);
});
