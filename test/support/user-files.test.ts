import { truncateSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readConfigFile } from '../../src/cli/settings/config-file.js';
import { Secrets } from '../../src/policy/secrets.js';
import { readTextFile } from '../../src/support/files/text-file.js';
import { readOnionKeys } from '../../src/tor/onions/onion-keys.js';
import { parseWholeBridgeLines } from '../../src/tor/process/bridges.js';
import { tempFolder, writeTree } from '../harness/temp-folder.js';

const fileOf = (content, name = 'file') => join(writeTree(tempFolder(), { [name]: content }), name);
const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Processor time, which a busy machine does not stretch. */
function secondsFor(work) {
  const before = process.cpuUsage();
  work();
  return process.cpuUsage(before).user / 1e6;
}

test.each([
  ['a config file', readConfigFile, 16],
  ['a torrc or script', readTextFile, 16],
  ['secrets', Secrets.read, 1],
  ['an onion key', (file) => readOnionKeys(dirname(file)), 1],
])('%s over its limit is refused for its size', (_kind, read, mebibytes) => {
  const file = fileOf(Buffer.of(0xe9), 'a.auth_private');
  truncateSync(file, mebibytes * 1024 * 1024 + 1);
  expect(() => read(file)).toThrow(`is larger than ${mebibytes} MiB`);
});

// Time that grows with the square of the lines is half a minute or more for each of these.
describe('long files', () => {
  test('a config file of 20,000 hosts', () => {
    const blockedHosts = numbered(20_000, (index) => `host-${index}.test`);
    const file = fileOf(JSON.stringify({ blockedHosts }, null, '\u00a0'));
    expect(secondsFor(() => expect(readConfigFile(file)).toEqual({ blockedHosts }))).toBeLessThan(5);
  });

  test('50,000 quoted secrets', () => {
    const file = fileOf(numbered(50_000, (index) => `K${index}= "v${index}"`).join('\n'));
    expect(secondsFor(() => expect(Secrets.read(file).all.at(-1).value).toBe('v49999'))).toBeLessThan(5);
  });
});

describe('bridges', () => {
  const obfs4 = (host) => `obfs4 ${host}:443 ${'AB'.repeat(20)} cert=${'a+/B9'.repeat(14)} iat-mode=0`;
  const [first, second] = [obfs4('192.0.2.1'), obfs4('[2001:db8::2]')];
  const plain = [`192.0.2.3:9001 ${'AB'.repeat(20)}`, '192.0.2.4:9001'];

  test.each([
    [`${first} ${second}`, [first, second]],
    [`${first}${second}`, [first, second]],
    [`Bridge ${first} Bridge ${second}`, [first, second]],
    [`"${first}", "${second}"`, [first, second]],
    [plain.join(' '), plain],
    [`${first} # was 192.0.2.9:80`, [first]],
  ])('on one line are split: %#', (pasted, lines) => {
    expect(parseWholeBridgeLines([pasted])).toEqual(lines);
  });

  test.each([
    [second.slice(0, -20), /^Bridge 2 has no whole cert/],
    [second.replace('a+/B9', ''), /^Bridge 2 has no whole cert/],
    [second.slice(0, -11), /^Bridge 2 has no iat-mode/],
    [second.slice(6), /^Bridge 2 is not of the form/],
  ])('that were cut are named: %#', (cut, message) => {
    expect(() => parseWholeBridgeLines([first, cut])).toThrow(message);
  });
});

test.each(['a.auth_private.txt', 'a.AUTH_PRIVATE', 'a.auth'])('a key folder with only %s names it', (name) => {
  expect(() => readOnionKeys(dirname(fileOf('', name)))).toThrow(`${name} is not read`);
});
