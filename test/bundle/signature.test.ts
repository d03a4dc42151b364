import * as openpgp from 'openpgp';
import { describe, expect, test } from 'vitest';
import { pinnedKey, verifySignature } from '../../src/bundle/signature.js';
import { daysAgo, makeKey, sign } from './publisher.js';

const data = Buffer.from('an archive');
const check = async (signature: Buffer, key: openpgp.Key, bytes = data) =>
  verifySignature(bytes, signature, await pinnedKey(key.toPublic().write(), key.getFingerprint()));

async function withSubkeyRevoked(key: openpgp.PrivateKey, flag: openpgp.enums.reasonForRevocation) {
  const copy = await openpgp.readPrivateKey({ binaryKey: key.write() });
  copy.subkeys[0] = await copy.subkeys[0].revoke(copy.keyPacket as openpgp.SecretKeyPacket, { flag }, daysAgo(10));
  return copy;
}

describe('a signature', () => {
  test('by a subkey of the pinned key gives its date, armoured or not', async () => {
    const key = await makeKey();
    const date = new Date(Math.floor(daysAgo(3).getTime() / 1000) * 1000);
    const armoured = await sign(data, key, date);
    const parsed = await openpgp.readSignature({ armoredSignature: armoured.toString() });
    expect(parsed.getSigningKeyIDs()[0].toHex()).toBe(key.subkeys[0].getKeyID().toHex());
    expect(await check(armoured, key)).toEqual(date);
    expect(await check(Buffer.from(parsed.write() as Uint8Array), key)).toEqual(date);
  });

  test('is refused over other bytes, by another key, or when it is no signature', async () => {
    const key = await makeKey();
    await expect(check(await sign(data, key), key, Buffer.from('an archivf'))).rejects.toThrow(/does not match/);
    await expect(check(await sign(data, await makeKey()), key)).rejects.toThrow(/not in this copy of the pinned key/);
    for (const text of ['', '<html>']) await expect(check(Buffer.from(text), key)).rejects.toThrow(/not an OpenPGP/);
  });

  test.each([{ life: 50 }, { subkeyLife: 50 }])('is refused once the key has expired: %o', async (lives) => {
    const key = await makeKey(lives);
    await expect(check(await sign(data, key), key)).rejects.toThrow(/has expired/);
  });

  test('is good again after the life of the key was extended', async () => {
    const key = await makeKey({ life: 50, subkeyLife: 50 });
    const userIDs = { name: 'Test signer' };
    const { publicKey } = await openpgp.reformatKey({ privateKey: key, userIDs, date: daysAgo(1), format: 'object' });
    await expect(check(await sign(data, key), publicKey)).resolves.toBeInstanceOf(Date);
  });

  test.each(['keyCompromised', 'keySuperseded'])('dated before a revocation (%s) is refused', async (reason) => {
    const key = await makeKey();
    const flag = openpgp.enums.reasonForRevocation[reason];
    const signature = await sign(data, key);
    await expect(check(signature, await key.revoke({ flag }, daysAgo(10)))).rejects.toThrow(/revoked/);
    await expect(check(signature, await withSubkeyRevoked(key, flag))).rejects.toThrow(/revoked/);
  });

  test("is refused from a stranger's subkey that was appended to the pinned key", async () => {
    const [key, stranger] = [await makeKey(), await makeKey()];
    const grafted = key.toPublic();
    grafted.subkeys.push(stranger.toPublic().subkeys[0]);
    await expect(check(await sign(data, stranger), grafted)).rejects.toThrow(/cannot sign/);
  });
});

test('a keyring gives only the pinned key, with the revocations of all its copies', async () => {
  const [key, stranger] = [await makeKey(), await makeKey()];
  const revoked = await withSubkeyRevoked(key, openpgp.enums.reasonForRevocation.keyCompromised);
  const ring = Buffer.concat([stranger, key, revoked].map((each) => each.toPublic().write()));
  const pinned = await pinnedKey(ring, key.getFingerprint());
  await expect(verifySignature(data, await sign(data, stranger), pinned)).rejects.toThrow(/not in this copy/);
  await expect(verifySignature(data, await sign(data, key), pinned)).rejects.toThrow(/revoked/);
  await expect(pinnedKey(stranger.toPublic().armor(), key.getFingerprint())).rejects.toThrow(/not the one/);
});
