import { expect, it } from 'vitest';
import { otherHost } from '../../src/common/link-hosts.js';

const [LIBRARY, THIEF] = ['library2', 'libthief'].map((name) => `${name.padEnd(52, 'a')}${name.slice(-3)}d.onion`);

it.each([
  [`http://${LIBRARY}/books`, THIEF],
  [`Our mirror (${LIBRARY}), always up`, THIEF],
  [`Mirror:${LIBRARY}`, THIEF],
  [LIBRARY.replace('.onion', ''), THIEF],
  [LIBRARY.toUpperCase(), THIEF],
  [LIBRARY.replace('.on', '\u200b.o\u00adn'), THIEF],
  [LIBRARY.replace('a', 'а'), THIEF],
  [LIBRARY, `${LIBRARY.replace('.onion', '')}.${THIEF}`],
  [LIBRARY, `${LIBRARY}.gateway.com`],
  ['library2…ry2d.onion', THIEF],
  ['lib...ry2d.onion', THIEF],
  ['library2...onion', THIEF],
  ['library2aaaa…', THIEF],
  ['http://library2aa...', THIEF],
  ['bank.com', 'thief.com'],
  ['bank.com', 'mybank.com'],
  ['bank.com/login', 'bank.com.thief.net'],
  ['www.bank.example', 'thief.example'],
  ['Sign in at https://bank.example.', 'thief.example'],
  ['https://bank.com@thief.com/', 'thief.com'],
  ['anna.pages.io', 'thief.pages.io'],
  ['ｂａｎｋ。com', 'thief.com'],
  ['apple.com', 'xn--pple-43d.com'],
  ['аpple.com', 'xn--pple-43d.com'],
  ['аррӏе.com', 'xn--80ak6aa92e.com'],
  ['http://192.0.2.1/', '192.0.2.7'],
])('"%s" misleads about %s', (text, host) => {
  expect(otherHost(text, `http://bank.com@${host}/`)).toBe(host);
});

it.each([
  [LIBRARY, `www.${LIBRARY}`],
  [`forum.${LIBRARY}:8080`, `shop.${LIBRARY}`],
  [`${LIBRARY.slice(0, 28)} ${LIBRARY.slice(28)}`, LIBRARY],
  ['library2…ry2d.onion', LIBRARY],
  ['library2 ... ry2d.onion', LIBRARY],
  ['library2[...].onion', LIBRARY],
  ['http://library2aa...', LIBRARY],
  [`anna@${LIBRARY}`, THIEF],
  ['What is a .onion address?', THIEF],
  ['WWW.Bank.com', 'bank.com.'],
  ['bank.com', 'login.bank.com'],
  ['https://www.bank.com/a-long…', 'bank.com'],
  ['https://www.ban...', 'www.bank.com'],
  ['bücher.de', 'xn--bcher-kva.de'],
  ['пример.рф', 'xn--e1afmkfd.xn--p1ai'],
  ...[
    'node.js',
    'README.md',
    'setup.py',
    'ASP.NET',
    'Object.is',
    'Logger.info()',
    'v1.2.3.4',
    '3.50',
    'More…',
    'anna@bank.com',
    'Why bank.com fell',
  ].map((text) => [text, 'code.org']),
])('"%s" does not mislead about %s', (text, host) => {
  expect(otherHost(text, `https://${host}/`)).toBeUndefined();
});

it('has nothing to say of a target with no host', () => {
  expect(otherHost('bank.com', 'mailto:anna@thief.com')).toBeUndefined();
});
