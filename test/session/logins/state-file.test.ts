import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readStateFile } from '../../../src/session/logins/state-file.js';
import { tempFolder, writeTree } from '../../harness/temp-folder.js';

const fileOf = (content) => join(writeTree(tempFolder(), { file: content }), 'file');
const cookiesIn = (content) => readStateFile(fileOf(content)).cookies;
const cookieOf = (fields) => cookiesIn(JSON.stringify({ cookies: [{ name: 'a', value: 'b', ...fields }] }))[0];

const EXPECTED = [
  { name: 'id', value: 'é 7', domain: '.a.test', path: '/', secure: true, httpOnly: true, expiry: 1_900_000_000 },
  { name: 'empty', value: '', domain: 'www.b.test', path: '/x', secure: false, httpOnly: false },
];
const addOn = EXPECTED.map(({ expiry, ...cookie }) => ({
  ...cookie,
  hostOnly: !cookie.domain.startsWith('.'),
  session: !expiry,
  expirationDate: expiry && expiry + 0.25,
  sameSite: 'unspecified',
  storeId: null,
  firstPartyDomain: '',
  partitionKey: null,
}));
const quickManager = EXPECTED.map((cookie) => ({
  'Host raw': `http://${cookie.domain}${cookie.path}`,
  'Name raw': cookie.name,
  'Path raw': cookie.path,
  'Content raw': cookie.value,
  'Expires raw': `${cookie.expiry ?? 0}`,
  'Send for raw': `${cookie.secure}`,
  'HTTP only raw': `${cookie.httpOnly}`,
  'This domain only raw': `${!cookie.domain.startsWith('.')}`,
}));
const TXT = '#HttpOnly_.a.test\tTRUE\t/\tTRUE\t1900000000\tid\té 7\nwww.b.test:8080\tFALSE\t/x\tFALSE\t0\tempty\t\n';

describe.each([
  ['cookies.txt', `# Netscape HTTP Cookie File\n${TXT}`],
  ['cookies.txt with spaces and no heading', TXT.replaceAll('\t', '   ')],
  ["an add-on's list", JSON.stringify(addOn, null, 2)],
  ["an add-on's list in an object", JSON.stringify({ url: 'https://c.test', cookies: addOn }, null, 2)],
  ["Cookie Quick Manager's list", JSON.stringify(quickManager, null, 2)],
])('%s', (_format, text) => {
  test.each([
    ['UTF-8', text],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['blank lines', `\n${text.replaceAll('\n', '\n \n\n')}`],
  ])('reads the same with %s', (_form, content) => {
    expect(cookiesIn(content)).toEqual(EXPECTED);
  });
});

test.each([
  [{ url: 'https://bank.test/app/page' }, { domain: 'bank.test', path: '/app', secure: true }],
  [{ url: 'http://bank.test/page' }, { domain: 'bank.test', path: '/', secure: false }],
  [{ url: 'http://bank.test/app/' }, { path: '/app' }],
  [{ domain: '.a.test', hostOnly: true }, { domain: 'a.test' }],
  [{ domain: 'A.test', hostOnly: false }, { domain: '.a.test' }],
  [{ domain: '.bücher.test' }, { domain: '.xn--bcher-kva.test' }],
  [{ domain: '.192.0.2.1' }, { domain: '192.0.2.1' }],
  [{ domain: '[2001:db8::1]' }, { domain: '2001:db8::1' }],
  ...[{}, { domain: '.' }, { domain: 'a.test@b.test' }, { url: 'file:///a' }].map((given) => [given, { domain: '' }]),
  [{ firstPartyDomain: 'top.test' }, { partition: 'top.test' }],
  [{ partitionKey: { topLevelSite: 'https://top.test' } }, { partition: 'top.test' }],
  [{ sameSite: 'no_restriction' }, { sameSite: 'None' }],
  [{ expiry: 1_600_000_000_000 }, { expiry: 1_600_000_000 }],
  [{ expiry: 13_244_473_600_000_000 }, { expiry: 1_600_000_000 }],
  [{ expiry: 253_402_300_799 }, { expiry: 253_402_300_799 }],
])('a cookie with %j has %j', (given, expected) => {
  expect(cookieOf(given)).toMatchObject(expected);
});

test("Cookie Quick Manager's reversed field does not widen a cookie to subdomains", () => {
  const cookies = cookiesIn('a.test\ttrue\t/\tfalse\t0\ta\t1\n.b.test\tfalse\t/\tfalse\t0\tb\t2');
  expect(cookies.map(({ domain }) => domain)).toEqual(['a.test', '.b.test']);
});

test.each([
  ['id=hunter2; theme=dark', /no known format\. Give a storage state.*cookies\.txt.*add-on/],
  ['', /it is empty/],
  [`${TXT}\nb.test\tFALSE\t/\thunter2`, /line 4 does not have the fields/],
  ['[{"name": "a", "value": hunter2}]', /not valid JSON/],
])('refuses %j with the cause and none of its text', (content, cause) => {
  expect(() => cookiesIn(content)).toThrow(cause);
  expect(() => cookiesIn(content)).not.toThrow(/hunter2/);
});

test('refuses a file over the limit unread', () => {
  const file = fileOf(Buffer.of(0xe9));
  truncateSync(file, 129 * 1024 * 1024);
  expect(() => readStateFile(file)).toThrow(/it is larger than 128 MiB/);
});

test.each(['\n', '\r\n', '\r'])('marks only the cookie that is not UTF-8, with %j for line ends', (end) => {
  const latin1 = Buffer.from(
    '# Troms\xf8\nc.test\tFALSE\t/\tFALSE\t0\ttown\tTroms\xf8\n'.replaceAll('\n', end),
    'latin1',
  );
  expect(cookiesIn(Buffer.concat([latin1, Buffer.from(TXT.replaceAll('\n', end))]))).toEqual([
    expect.objectContaining({ name: 'town', domain: 'c.test', fault: expect.stringMatching(/^line 2 is not UTF-8/) }),
    ...EXPECTED,
  ]);
});
