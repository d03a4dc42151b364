import { describe, expect, it } from 'vitest';
import { addressKey } from '../../../src/collection/links/address.js';

const keyOf = (address: string) => addressKey(new URL(address, 'http://site.test'));
const SESSION = '9f86d081884c7d659a2feaa0c55ad015';

describe('the key of an address', () => {
  it.each([
    ['/a', 'https://www.site.test/a'],
    ['/a', 'http://user:word@site.test./a#part'],
    ['/', '/#/'],
    ['/a?t=1', `/a?sid=${SESSION}&t=1`],
    ['/a?t=1', '/a?t=1&PHPSESSID=7'],
    ['/a?t=1', '/a;jsessionid=A1.node2?t=1'],
    ['/shop/a', '/shop/(S(lit3py55t21z5v55vlm25s55))/a'],
    ['/shop/a', `/shop/sid/${SESSION}/a`],
    ['/a', '/a?utm_source=mail&fbclid=1'],
    ['/a?x=1&y=2', '/a?y=2&x=1&x=1'],
    ['/~é?q=a b', '/%7e%c3%a9?q=a+b'],
    ['/a?x=1&y=2', '/a?x=1&amp;amp;y=2'],
    ['/a?x=1&y=2', '/a?x=1&amp%253Bamp%3By=2'],
    ['/files/', '/files/?C=N;O=D'],
    ['/list', '/list?sort=price&order=desc'],
  ])('is the same for %s and %s', (one, other) => {
    expect(keyOf(other)).toBe(keyOf(one));
  });

  it.each([
    ['/story?sid=123', '/story?sid=124'],
    ['/story?sid=507f1f77bcf86cd799439011', '/story?sid=507f1f77bcf86cd799439012'],
    ['/?s=harbour', '/?s=lighthouse'],
    ['/sid/12/a', '/sid/13/a'],
    ['/?dir=letters', '/?dir=maps'],
    ['/?order=1041', '/?order=1042'],
    ['/?order=Coleoptera', '/?order=Diptera'],
    ['/list?page=2', '/list?page=2&sort=name'],
    ['/list/page/2', '/list/page/2?sort=name'],
    ['/#/inbox', '/#/sent'],
    ['/#!inbox', '/#!sent'],
    ['/a/b', '/a%2Fb'],
    ['/a%2Fb', '/a%252Fb'],
    ['/a?x=1&y=2', '/a?x=1%26y%3D2'],
    ['/a?q=c%2B', '/a?q=c+'],
    ['/a?x=1&x=2', '/a?x=2&x=1'],
    ['/%E4', '/%F6'],
    ['/a', '/A'],
    ['/a', '/a/'],
    ['/a', 'http://site.test:8080/a'],
  ])('differs for %s and %s', (one, other) => {
    expect(keyOf(other)).not.toBe(keyOf(one));
  });
});
