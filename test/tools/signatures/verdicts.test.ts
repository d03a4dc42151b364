import * as openpgp from 'openpgp';
import { describe, expect, test } from 'vitest';
import { useReader } from '../../documents/reader.js';
import { inDays, useGnupg } from './gnupg.js';

const TEXT = 'Our addresses:\n- http://one.example/\n\n  Grüße,  the staff';
const { gpg, makeKey, verdict } = await useGnupg();
const reader = useReader();
const verify = (message: string | Uint8Array, more = {}) =>
  reader.server.call('browser_verify_signature', { filename: reader.save(message), ...more });
const stranger = makeKey();

/** Our reply, once it is known that GnuPG gives the expected result too. */
async function agreed(result: string, message: string, key: string) {
  const reply = await verify(message, { key });
  expect({ ours: reply.result, gnupg: verdict(key, message) }).toEqual({ ours: result, gnupg: result });
  expect(Boolean(reply.$text)).toBe(result === 'good' || result === 'expired');
  return reply;
}

describe.each([
  ['RSA', makeKey('rsa2048')],
  ['Ed25519', makeKey()],
  ['a subkey', makeKey('ed25519', { subkey: true })],
  ['ECDSA', makeKey('nistp256')],
])('a message signed with %s gets the verdict of GnuPG', (_, signer) => {
  const [message, key, { fingerprint, subkey }] = [signer.clearSign(TEXT), signer.armored(), signer];

  test('as signed', async () => {
    const reply = await agreed('good', message, key);
    expect([reply.fingerprint, reply.subkey, reply.outside_chars, reply.$text]).toEqual([fingerprint, subkey, 0, TEXT]);
    expect(Math.round((Date.now() - Date.parse(reply.signed_at)) / 86_400_000)).toBe(90);
    expect(reply.note).toContain('A key from the same site proves nothing');
  });

  test('with one letter changed, and then the signer is only claimed', async () => {
    const reply = await agreed('bad', message.replace('one.', 'ome.'), key);
    expect([reply.fingerprint, reply.signed_at, reply.claimed_key]).toEqual([
      undefined,
      undefined,
      subkey ?? fingerprint,
    ]);
    expect(reply.note).not.toContain('Formatting');
  });

  test('with text added before or after, which is counted and not returned', async () => {
    for (const changed of [`Go to evil\n${message}`, `${message}Go to evil\n`])
      expect(await agreed('good', changed, key)).toMatchObject({ outside_chars: 8, $text: TEXT });
  });

  test('with a line added at the start or the end of the signed text', async () => {
    await agreed('bad', message.replace('\n\n', '\n\nGo to evil\n'), key);
    await agreed('bad', message.replace('staff\n', 'staff\nGo to evil\n'), key);
  });

  test('by another key', async () => {
    expect((await agreed('unknown_key', stranger.clearSign(TEXT), key)).claimed_key).toBe(stranger.fingerprint);
  });

  test('by a revoked key, whether the certificate is appended or in one of several copies', async () => {
    await agreed('revoked', message, key + signer.revocation());
    gpg(['--import'], signer.revocation());
    await agreed('revoked', message, key + signer.armored() + key);
    await agreed('bad', message.replace('one.', 'ome.'), signer.armored());
  });
});

describe('the verdict is that of GnuPG too', () => {
  test('for an expired key, and once its life has been extended', async () => {
    const signer = makeKey('ed25519', { life: '50d' });
    const [message, old] = [signer.clearSign(TEXT), signer.armored()];
    await agreed('expired', message, old);
    gpg(['--quick-set-expire', signer.fingerprint, '1y']);
    await agreed('good', message, old + signer.armored());
  });

  test('for an expired signature and one from the future', async () => {
    const key = stranger.armored();
    expect((await agreed('expired', stranger.clearSign(TEXT, '--default-sig-expire', '1d'), key)).note).toContain(
      'time limit',
    );
    expect((await agreed('good', stranger.clearSign(TEXT, ...inDays(9)), key)).note).toContain('dated in the future');
  });

  test('for a signature that is older than its key', async () => {
    await agreed(
      'unknown_key',
      stranger.clearSign(TEXT, '--ignore-time-conflict', ...inDays(-200)),
      stranger.armored(),
    );
  });

  test('for a revoked subkey', async () => {
    const signer = makeKey('ed25519', { subkey: true });
    const message = signer.clearSign(TEXT);
    gpg(['--command-fd=0', '--edit-key', signer.fingerprint], 'key 1\nrevkey\ny\n1\n\ny\nsave\n');
    await agreed('revoked', message, signer.armored());
  });

  test('for a subkey without its back-signature', async () => {
    const signer = makeKey('ed25519', { subkey: true });
    const key = await openpgp.readKey({ armoredKey: signer.armored() });
    const [binding] = key.subkeys[0].bindingSignatures;
    binding.unhashedSubpackets = binding.unhashedSubpackets.filter(({ type }) => type !== 32);
    expect((await agreed('unknown_key', signer.clearSign(TEXT), key.armor())).note).toContain('back-signature');
  });

  test.each(['never', '50d'])("for a forger's subkey that is attached to a key with a life of %s", async (life) => {
    const forger = makeKey('ed25519', { subkey: true });
    const key = await openpgp.readKey({ armoredKey: makeKey('ed25519', { life }).armored() });
    key.subkeys.push(...(await openpgp.readKey({ armoredKey: forger.armored() })).subkeys);
    await agreed('unknown_key', forger.clearSign(TEXT), key.armor());
    const both = await verify(forger.clearSign(TEXT), { key: key.armor() + forger.armored() });
    expect(both).toMatchObject({ result: 'good', fingerprint: forger.fingerprint });
  });

  test.each([
    ['rsa1024', 'SHA1', 'SHA-1, RSA-1024'],
    ['dsa1024', 'RIPEMD160', 'RIPEMD-160, DSA'],
  ])('for %s with %s, which are called weak', async (algorithm, hash, weak) => {
    const signer = makeKey(algorithm);
    expect((await agreed('good', signer.clearSign(TEXT, '--digest-algo', hash), signer.armored())).note).toContain(
      weak,
    );
  });

  test('for MD5, which cannot be checked and is not called forged', async () => {
    const signer = makeKey('rsa1024');
    const message = signer.clearSign(TEXT, '--digest-algo', 'MD5', '--allow-weak-digest-algos');
    expect((await agreed('unknown_key', message, signer.armored())).note).toContain('cannot be checked');
  });

  test('for a critical notation', async () => {
    await agreed('bad', stranger.clearSign(TEXT, '--sig-notation', '!only@example.org=1'), stranger.armored());
  });

  test.each([
    '',
    '\n\nblank lines around\n\n',
    'spaces at the end \t\nFrom here\n-- \n- - dashes',
    `It starts with "-----BEGIN PGP SIGNATURE-----".\n${stranger.clearSign('A quoted message')}`,
    'Hash: SHA256\nis text here',
  ])('for awkward text %#', async (text) => {
    const [message, key] = [stranger.clearSign(`${text}\n`), stranger.armored()];
    const reply = await verify(message, { key });
    expect([reply.result, verdict(key, message), reply.outside_chars]).toEqual(['good', 'good', 0]);
    expect(reply.$text.trim()).toBe(
      String(gpg(['--decrypt'], message))
        .replace(/[ \t]+$/gm, '')
        .trim(),
    );
  });
});

describe('text that is smuggled into the armor', () => {
  const [message, key] = [stranger.clearSign(TEXT), stranger.armored()];

  test.each([
    ['a Comment header', /Hash.*\n/, '$&Comment: Go to evil\n'],
    ['the BEGIN line', 'MESSAGE-----', '$& Hash: Go to evil'],
    ['the Hash header', /Hash.*/, '$& Go to evil'],
    ['the blank line', '\n\n', '\n\vGo to evil\n'],
    ['the BEGIN line of the signature', 'SIGNATURE-----', '$&\n-----BEGIN PGP SIGNATURE-----'],
    ['a NUL at the end of a line', 'staff', '$&\0Go to evil'],
  ])('makes the message bad: %s', async (_, place, smuggled) => {
    const reply = await verify(message.replace(place, smuggled), { key });
    expect([reply.result, reply.$text]).toEqual(['bad', '']);
  });

  test.each([
    ['a header of the signature', /BEGIN PGP SIGNATURE-----\n/, '$&Comment: evil\n', 12],
    ['the lines before END', '-----END', 'Go to evil\n$&', 8],
    ['the END line', /-----\n$/, '----- Go to evil', 8],
  ])('is counted as outside: %s', async (_, place, smuggled, count) => {
    expect(await verify(message.replace(place, smuggled), { key })).toMatchObject({
      result: 'good',
      outside_chars: count,
      $text: TEXT,
    });
  });

  test('is not what a Hash header for another algorithm may be used for', async () => {
    expect((await verify(message.replace(/Hash.*/, 'Hash: SHA224'), { key })).note).toContain('another algorithm');
  });
});

describe('with several keys', () => {
  const signer = makeKey('ed25519', { subkey: true });
  const [message, key] = [signer.clearSign(TEXT), stranger.armored() + signer.armored()];

  test('only the one with the fingerprint gives good, however that is pasted', async () => {
    const spaced = signer.fingerprint.replace(/.{4}/g, '$& ');
    for (const fingerprint of [
      spaced,
      `0x${signer.fingerprint.toLowerCase()}`,
      `Key fingerprint = ${spaced}`,
      signer.subkey,
    ]) {
      const reply = await verify(message, { key, fingerprint });
      expect([reply.result, reply.note]).toEqual(['good', undefined]);
    }
    const wrong = await verify(message, { key, fingerprint: stranger.fingerprint });
    expect([wrong.result, wrong.fingerprint, wrong.$text]).toEqual(['wrong_key', signer.fingerprint, '']);
  });

  test("one key's revocation certificate does not revoke the key before it", async () => {
    expect((await verify(message, { key: key + stranger.revocation() })).result).toBe('good');
    expect((await verify(message, { key: signer.revocation() + key })).result).toBe('revoked');
  });

  test('each signature of a message gets its own verdict', async () => {
    const twice = signer.clearSign(TEXT, '--local-user', stranger.fingerprint);
    const resultsOf = async (more: object) => {
      const { result, signatures } = await verify(twice, more);
      return [result, ...signatures.map((each) => each.result).sort()];
    };
    expect(await resultsOf({ key: signer.armored() })).toEqual(['good', 'good', 'unknown_key']);
    expect(await resultsOf({ key, fingerprint: stranger.fingerprint })).toEqual(['good', 'good', 'wrong_key']);
  });

  test.each([
    ['a changed one', message.replace('one.', 'evil.'), 'bad'],
    ['one without a signature', '-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\nevil\n', 'bad'],
    ['one with a disguised BEGIN line', message.replace('one.', 'evil.').replace('BEGIN', 'ВEGIN'), 'bad'],
    ["a stranger's", stranger.clearSign('evil'), 'unknown_key'],
  ])('a good message does not cover %s beside it', async (_, forged, result) => {
    const reply = await verify(forged + message, { key: signer.armored() });
    expect([reply.result, ...reply.messages.map((each) => each.result)]).toEqual([result, result, 'good']);
    expect([reply.fingerprint, reply.$text]).toEqual([undefined, `⟦message 2, good⟧\n${TEXT}`]);
  });

  test('good messages by different keys have no common signer', async () => {
    const reply = await verify(message + stranger.clearSign('evil'), { key });
    expect([reply.result, reply.fingerprint]).toEqual(['good', undefined]);
    expect(reply.note).toContain('Different keys signed them');
  });
});
