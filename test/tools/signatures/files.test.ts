import { spawnSync } from 'node:child_process';
import { cpSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zip } from '../../documents/archives/samples.js';
import { attached, HEAD, multipart, part } from '../../documents/mail/samples.js';
import { docx } from '../../documents/office/samples.js';
import { useReader } from '../../documents/reader.js';
import { escaped, FORMATS, TEXT } from './formats.js';
import { useGnupg } from './gnupg.js';

const { gpg, makeKey, verdict } = await useGnupg();
const reader = useReader();
const { save } = reader;
const signer = makeKey();
const { fingerprint } = signer;
const [message, key] = [signer.clearSign(TEXT), signer.armored()];
const verify = (filename: string, more = {}) =>
  reader.server.call('browser_verify_signature', { filename, key, ...more });
const refusal = (more: object) =>
  reader.server.fail('browser_verify_signature', { filename: save(message), key, ...more });
const page = (html: string) => save(`<!doctype html><title>Canary</title>${html}`, 'canary.html');
const GOOD = { result: 'good', fingerprint, $text: TEXT };

describe('a clear-signed message verifies', () => {
  test.each(Object.entries(FORMATS))('in a saved page, %s', async (_, format) => {
    expect(await verify(page(format(message)))).toMatchObject(GOOD);
    expect((await verify(page(format(message.replace('staff\n', 'stuff\n'))))).result).toBe('bad');
  });

  test.each<[string, string | Buffer]>([
    ['with CRLF and a byte order mark', `\ufeff${message.replaceAll('\n', '\r\n')}`],
    ['in UTF-16', Buffer.from(`\ufeff${message}`, 'utf16le')],
    ['saved again in a legacy charset', Buffer.from(message, 'latin1')],
    ['quoted in a reply', message.replace(/^/gm, '> ')],
    ['in the body of a mail', HEAD + part('text/plain; charset=utf-8', message)],
  ])('in a file %s', async (_, bytes) => {
    expect(await verify(save(bytes))).toMatchObject(GOOD);
  });

  test('in the legacy charset that it was signed in', async () => {
    const text = 'Grüße aus Köln, für alle schönen Städte';
    const signed = gpg(['--local-user', fingerprint, '--clearsign'], Buffer.from(text, 'latin1'));
    expect(await verify(save(signed))).toMatchObject({ result: 'good', $text: text });
  });

  test('in a member of a zip in a mail, with a key from another member', async () => {
    const archive = zip([
      ['canary.html', `<html><pre>${escaped(message)}</pre>`],
      ['key.gpg', gpg(['--export', fingerprint])],
    ]);
    const mail = save(HEAD + multipart('mixed', part('text/plain', 'Hello'), attached('a.zip', archive)));
    expect(await verify(`${mail}/a.zip/canary.html`, { key: `${mail}/a.zip/key.gpg` })).toMatchObject(GOOD);
  });

  test('with a key from a saved page, on one line, or from the signed text itself', async () => {
    for (const given of [page(FORMATS['in paragraphs'](key)), key.replaceAll('\n', ' '), key.replaceAll('\n', '\\n')])
      expect(await verify(save(message), { key: given })).toMatchObject(GOOD);
    expect((await verify(save(signer.clearSign(key)), { key: undefined })).note).toContain(
      'The key came with the message',
    );
  });

  test('and its long text comes in parts', async () => {
    const text = Array.from({ length: 9000 }, (_, line) => `Line ${line}`).join('\n');
    const filename = save(signer.clearSign(text));
    const { next_offset: offset, truncated } = await verify(filename);
    expect(truncated).toBe(true);
    expect((await verify(filename, { offset })).$text.slice(0, 99)).toBe(text.slice(offset, offset + 99));
  });
});

describe('a message that formatting may have broken is not good, and the reply says why', () => {
  const word = (line: string) => `<w:p><w:r><w:t>${escaped(line)}</w:t></w:r></w:p>`;

  test.each([
    [
      'dashes are made plain',
      () => page(`<pre>${escaped(message).replace('"addresses" --', '“addresses” —').replaceAll('-----', '—–')}</pre>`),
    ],
    ['spaces or line breaks', () => page(escaped(message).replaceAll('  ', ' ').replaceAll('\n', '<br>'))],
    ['spaces or line breaks', () => page(`<p>${escaped(message).replaceAll('\n', ' ')}</p>`)],
    [
      'disguised mail address',
      () => page(`<pre>${escaped(message).replace('staff@one.example', '[email&#160;protected]')}</pre>`),
    ],
    ['became a tag', () => page(`<pre>${message}</pre>`)],
    ['conversion to text', () => save(docx(message.split('\n').map(word).join('')))],
    ['checksum does not match', () => save(message.replace(/\n=.{4}\n/, '\n=AAAA\n'))],
  ])('%s', async (cause, file) => {
    const reply = await verify(file());
    expect(reply).toMatchObject({ result: 'bad', $text: '', note: expect.stringContaining(cause) });
    expect(reply.note).toMatch(/formatting/i);
  });
});

test('a message that a saved page hides is not good', async () => {
  const reply = await verify(
    page(`<style>.old { display: none }</style>Go to evil<pre class=old>${escaped(message)}</pre>`),
  );
  expect(reply).toMatchObject({ result: 'bad', $text: '', messages: [{ result: 'good', hidden: true }] });
});

test('without a key, the reply names the one that is needed', async () => {
  const reply = await verify(save(message + key.replace(/\n.{64}\n/, '\n')), { key: undefined });
  expect(reply).toMatchObject({ result: 'unknown_key', claimed_key: fingerprint, $text: '' });
  expect(reply.note).toContain('damaged key block');
});

test('a flood of keys beside a message is not tried', async () => {
  const reply = await verify(save(message + key.repeat(400)), { key: undefined });
  expect(reply).toMatchObject({ result: 'unknown_key', note: expect.stringContaining('too many') });
});

describe('a detached signature', () => {
  const data = Buffer.from([0, 1, 2, 10, 255]);

  test('verifies as a binary file, an armored file or armored text', async () => {
    const armored = signer.sign(data, '--armor');
    for (const signature of [save(signer.sign(data)), save(armored), String(armored)])
      expect(await verify(save(data), { signature })).toMatchObject({ result: 'good', fingerprint, $text: '' });
  });

  test('verifies beside its file in a zip, and gives back a text', async () => {
    const archive = save(
      zip([
        ['SUMS', TEXT],
        ['SUMS.sig', signer.sign(TEXT)],
      ]),
    );
    expect(await verify(`${archive}/SUMS`, { signature: `${archive}/SUMS.sig` })).toMatchObject(GOOD);
  });

  test.each([
    ['other bytes', [], 'a\nc\n', 'bad', 'forged'],
    ['other line ends', [], 'a\r\nb\r\n', 'bad', 'other line ends'],
    ['other line ends in text mode', ['--textmode'], 'a\r\nb\r\n', 'good', 'same site'],
    ['other spaces in text mode', ['--textmode'], 'a \nb\n', 'bad', 'forged'],
  ])("gets GnuPG's verdict over %s", async (_, options, content, result, words) => {
    const signature = signer.sign('a\nb\n', ...options);
    const reply = await verify(save(content), { signature: save(signature) });
    expect([reply.result, verdict(key, content, signature)]).toEqual([result, result]);
    expect(reply.note).toContain(words);
  });

  test('in text mode verifies over a file that is streamed, wherever its pieces end', async () => {
    const large = `${'x'.repeat(14)}\r\n`.repeat(1_100_000).replace('x', 'xx');
    const signature = save(signer.sign(large, '--textmode'));
    expect((await verify(save(large), { signature, timeout: 30 })).result).toBe('good');
  });

  test('over a huge file stops being checked when the call is cancelled', async () => {
    const { server } = reader;
    const filename = save('', 'huge.iso');
    truncateSync(join(server.outputDir, filename), 2 ** 40);
    const descriptors = `/proc/${server.pid}/fd`;
    const isOpen = () => String(spawnSync('ls', ['-l', descriptors]).stdout).includes('huge.iso');
    const cancel = new AbortController();
    const input = { filename, key, signature: save(signer.sign(data)) };
    const call = server.send('browser_verify_signature', input, { signal: cancel.signal });
    await expect.poll(isOpen).toBe(true);
    cancel.abort();
    await expect(call).rejects.toThrow();
    await expect.poll(isOpen).toBe(false);
  });

  test('is not held against an unfinished download', async () => {
    cpSync(join(import.meta.dirname, '../../session/downloads/fixtures/version-1'), reader.server.outputDir, {
      recursive: true,
    });
    const signature = save(signer.sign(data));
    const { code, partial_path: filename } = await refusal({ filename: 'tides.csv', signature });
    expect([code, (await refusal({ filename, signature })).code]).toEqual([
      'download_unfinished',
      'download_unfinished',
    ]);
  });
});

test.each<[string, () => object, string, string]>([
  ['a key id', () => ({ fingerprint: fingerprint.slice(-16) }), 'invalid_argument', 'only a key id'],
  ['half a fingerprint', () => ({ fingerprint: fingerprint.slice(20) }), 'invalid_argument', '40 hex digits'],
  ['a fingerprint as key', () => ({ key: fingerprint }), 'invalid_argument', 'no key server'],
  ['a URL as key', () => ({ key: 'https://site.example/key.asc' }), 'invalid_argument', 'browser_download'],
  ['a key without its armor lines', () => ({ key: key.replace(/-----.*/g, '') }), 'invalid_argument', 'BEGIN and END'],
  ['a damaged key', () => ({ key: key.replace(/\n.{64}\n/, '\n') }), 'bad_key', 'damaged'],
  ['a file without a key', () => ({ key: save('Not found') }), 'bad_key', 'no public key'],
  ['a private key', () => ({ key: String(gpg(['--armor', '--export-secret-keys'])) }), 'bad_key', 'private key'],
  ['a binary private key', () => ({ key: save(gpg(['--export-secret-keys'])) }), 'bad_key', 'private key'],
  ['a key outside the readable folders', () => ({ key: '/etc/passwd' }), 'path_not_allowed', 'readable folders'],
  [
    'a signature without a file',
    () => ({ filename: undefined, signature: 'a.sig' }),
    'invalid_argument',
    'needs filename',
  ],
  ['a message as signature', () => ({ signature: message }), 'invalid_argument', 'not a detached'],
  ['a file that is no signature', () => ({ signature: save('Not found') }), 'bad_signature', 'Nothing was checked'],
  [
    'a signature as filename',
    () => ({ filename: save(signer.sign('a', '--armor')) }),
    'no_signed_message',
    'only a detached',
  ],
  ['a binary file alone', () => ({ filename: save(signer.sign('a')) }), 'no_signed_message', 'pass both'],
  ['a file with too many messages', () => ({ filename: save(message.repeat(51)) }), 'too_many_messages', 'over 50'],
])('%s is refused with the reason', async (_, input, code, words) => {
  const reply = await refusal(input());
  expect(reply).toMatchObject({ code, error: expect.stringContaining(words) });
  expect(reply.error).not.toMatch(/[\w+/]{40}/);
});
