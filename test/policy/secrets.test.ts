import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { randomBytes } from 'node:crypto';
import { spawnSync } from 'node:child_process';
import { afterAll, describe, expect, it, onTestFinished } from 'vitest';
import { Redactor } from '../../src/policy/redactor.js';
import { maskOf } from '../../src/policy/secret-mask.js';
import { checkRecipient, Secrets } from '../../src/policy/secrets.js';
import { cliPath } from '../../src/support/files/package-files.js';
import { clip } from '../../src/common/text.js';
import { spawnServer } from '../harness/server.js';

const folder = mkdtempSync(join(tmpdir(), 'secrets-'));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(content: string | Buffer) {
  writeFileSync(join(folder, '.env'), content);
  return join(folder, '.env');
}

describe('the secrets file', () => {
  it.each([
    ['A=plain', 'plain'],
    ['  export A = two words  # note', 'two words'],
    ['A=a#b=c$HOME', 'a#b=c$HOME'],
    ['A=" a # \\"b\\" \\\\ \\n \\d" # note', ' a # "b" \\ \n \\d'],
    ["A='a\\n\"b'", 'a\\n"b'],
    ['A=`it\'s "x"`', 'it\'s "x"'],
    ['# note\n\nA="one\n#two=\n"\n', 'one\n#two=\n'],
  ])('reads %j', (text, value) => expect(Secrets.parse(text).all).toEqual([{ name: 'A', value, hosts: [] }]));

  it.each(['utf8', 'utf16le'] as const)('reads %s with a byte-order mark and Windows line ends', (encoding) => {
    const file = saved(Buffer.from('\ufeffA_HOSTS=Example.org, *.b.test\r\nA=päß\r\n', encoding));
    expect(Secrets.read(file).all).toEqual([{ name: 'A', value: 'päß', hosts: ['example.org', 'b.test'] }]);
  });

  it.each([
    'canary',
    'B: canary',
    'B="canary',
    'B="canary"canary',
    'B=“canary”',
    'B= #canary',
    'A=canary',
    'canary_HOSTS=a.test',
    'A_HOSTS=canary:80',
  ])('refuses %j by its line, and quotes nothing', (line) => {
    expect(() => Secrets.parse(`A=fine\n\n${line}\n`)).toThrow(/^line 3 (?!.*canary)/);
  });

  it('stops start-up with status 2 when it is malformed', () => {
    const { status, stderr } = spawnSync(process.execPath, [cliPath, '--secrets', saved('A=b\ncanary\n')], {
      encoding: 'utf8',
    });
    expect(status).toBe(2);
    expect(stderr).toContain('--secrets: line 2 ');
    expect(stderr).not.toContain('canary');
  });
});

describe('where a secret may be typed', () => {
  const secret = { name: 'A', value: 'v', hosts: ['a.test', 'a.onion'] };

  it.each(['https://a.test', 'https://login.a.test:8443', 'http://a.onion'])('takes %s', (origin) =>
    expect(() => checkRecipient(secret, origin)).not.toThrow(),
  );

  it.each(['https://nota.test', 'https://a.test.b.test', 'http://a.test', 'null', 'file://'])('refuses %s', (origin) =>
    expect(() => checkRecipient(secret, origin)).toThrow('Nothing was typed'),
  );

  it('takes none for a secret with no hosts', () =>
    expect(() => checkRecipient({ ...secret, hosts: [] }, 'https://a.test')).toThrow('A_HOSTS'));
});

describe('masking', () => {
  function hiding(...values: string[]) {
    const redactor = new Redactor();
    redactor.add(maskOf(values.map((value, index) => ({ name: `S${index}`, value, hosts: [] }))));
    return redactor;
  }
  const base64 = (text: string) => Buffer.from(text).toString('base64');
  const json = (text: string) => JSON.stringify(text).slice(1, -1);
  const SPELLINGS: Record<string, (value: string) => string> = {
    plain: (value) => value,
    component: encodeURIComponent,
    'component twice': (value) => encodeURIComponent(encodeURIComponent(value)),
    url: encodeURI,
    form: (value) => new URLSearchParams({ v: value }).toString().slice(2),
    json,
    'json twice': (value) => json(json(value)),
    'ascii json': (value) => value.replace(/\W/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    html: (value) => value.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/"/g, '&quot;'),
    'numeric html': (value) => value.replace(/\W/gu, (character) => `&#${character.codePointAt(0)};`),
    csv: (value) => value.replace(/"/g, '""'),
    header: (value) => Buffer.from(value).toString('latin1'),
    collapsed: (value) => value.replace(/\s+/g, ' '),
    base64,
    'base64 in a url': (value) => encodeURIComponent(base64(value)),
  };

  describe.each(['p&ss w"d', 'a\\b/100%  <ü>\t😀?~~~', 'one\ntwo', randomBytes(200).toString('hex')])(
    'secret %#',
    (value) => {
      const redactor = hiding(value);
      it.each(Object.keys(SPELLINGS))('is found as %s', (spelling) => {
        const masked = redactor.text(`(${SPELLINGS[spelling](value)})`);
        expect(masked).toBe('([secret:S0])');
        expect(redactor.text(masked)).toBe(masked);
      });
    },
  );

  it.each(['a:', 'ab:', 'abc:'])('finds a secret in base64 after %s', (user) => {
    for (const encoding of ['base64', 'base64url'] as const) {
      const masked = hiding('correct ???>>> horse').text(
        Buffer.from(`${user}correct ???>>> horse!`).toString(encoding),
      );
      expect(masked).toMatch(/^.{1,6}\[secret:S0\].{1,4}$/);
    }
  });

  it('masks the start of a secret that was cut short', () => {
    const text = `see ${encodeURIComponent('long&secret phrase')}`;
    for (let length = 9; length < text.length; length++)
      expect(hiding('long&secret phrase').text(clip(text, length))).toMatch(/^see \[secret:S0\](%2?)?…$/);
    expect(hiding('long&secret phrase').text('see long&secret')).toBe('see [secret:S0]');
    expect(hiding('long&secret phrase').text('long&secret words, long')).toBe('long&secret words, long');
  });

  it('leaves nothing of secrets that overlap, and does not mask its own placeholders', () => {
    expect(hiding('abcd', 'cdef', 'abcdx').text('abcdef abcdx')).toBe('[secret:S0][secret:S1] [secret:S2]');
    const redactor = hiding('secret');
    expect(redactor.text(redactor.text('a secret'))).toBe('a [secret:S0]');
  });

  it('tells apart as many secrets as the file can hold, also when they start alike', async () => {
    const valueOf = (index: number) => `api-key ${index}/${index * 7919}!`;
    const indexes = Array.from({ length: 25_000 }, (_, index) => index);
    const file = saved(indexes.map((index) => `S${index}=${valueOf(index)}`).join('\n'));
    const server = await spawnServer({ args: ['--secrets', file] });
    onTestFinished(() => server.close());
    const some = indexes.filter((index) => index % 100 === 99);
    const spellings = Object.values(SPELLINGS);
    const lines = some.map((index, place) => spellings[place % spellings.length](valueOf(index)));
    writeFileSync(join(server.outputDir, 'keys.txt'), `${lines.join('\n')}\napi-key none`);
    const reply = await server.call('browser_output_read', { filename: 'keys.txt' });
    expect(reply.text).toBe(`${some.map((index) => `[secret:S${index}]`).join('\n')}\napi-key none`);
  });

  it('keeps refs, result keys and error codes', () => {
    const redactor = hiding('e2', 'code', 'stale');
    expect(redactor.text('button "e2" [ref=e2] [ref=e21]')).toBe('button "[secret:S0]" [ref=e2] [ref=e21]');
    const reply = { error: 'Gone.', code: 'stale_ref', ref: 'e2', filled: ['e21'] };
    expect(redactor.value(reply)).toEqual(reply);
    expect(redactor.value({ result: { e2: 'e2', code: 'stale' } })).toEqual({
      result: { '[secret:S0]': '[secret:S0]', code: '[secret:S2]' },
    });
  });

  it('masks bytes, and keeps base64 valid', () => {
    const redactor = hiding('pässword', 'e2');
    const around = (bytes: Buffer) => Buffer.concat([Buffer.of(0, 0xfe), bytes, Buffer.of(0xff)]);
    for (const encoding of ['utf8', 'latin1'] as const)
      expect(redactor.value({ base64: around(Buffer.from('pässword', encoding)).toString('base64') })).toEqual({
        base64: around(Buffer.from('[secret:S0]')).toString('base64'),
      });
    expect(redactor.bytes(Buffer.from('\ufeffpässword', 'utf16le')).toString('utf16le')).toBe('\ufeff[secret:S0]');
    expect(redactor.value({ body_base64: 'AAe2' })).toEqual({ body_base64: 'AAe2' });
  });
});
