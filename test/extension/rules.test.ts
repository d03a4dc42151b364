import { describe, expect, it } from 'vitest';
import { Capture, MOST_BODY_BYTES, MOST_ENTRIES } from '../../src/extension/capture.js';
import { matches, parsePattern } from '../../src/common/extension/patterns.js';
import { viewEntry } from '../../src/tools/helper-extension/entry-view.js';

describe('patterns', () => {
  it.for([
    ['<all_urls>', 'wss://a.test/', true],
    ['*', 'http://a.test/', true],
    ['*', 'file:///a', false],
    ['https://a.test/*', 'http://a.test/', false],
    ['*://a.test/*', 'https://a.test:8443/x', true],
    ['*://a.test:443/*', 'https://a.test/x', true],
    ['*://a.test:80/*', 'https://a.test/x', false],
    ['*://*:8080/*', 'http://a.test:8080/', true],
    ['*://*.a.test/*', 'https://a.test/', true],
    ['*://*.a.test/*', 'https://b.a.test./', true],
    ['*://*.a.test/*', 'https://ba.test/', false],
    ['*://a.test/*', 'https://b.a.test/', false],
    ['*://a.test/*', 'https://a.test@b.test/', false],
    ['HTTPS://Bücher.test/é*', 'https://xn--bcher-kva.test/%C3%A9s', true],
    ['*://[::1]:81/', 'http://[::1]:81/', true],
    ['*://*/x', 'https://a.test/x#part', true],
    ['*://*/x', 'https://a.test/x?q', false],
    ['*://*/a.b?c=*', 'https://a.test/a.b?c=1', true],
    ['*://*/a.b', 'https://a.test/axb', false],
    ['*://*/ab*ba', 'https://a.test/aba', false],
  ] as const)('%s on %s is %s', ([pattern, url, expected]) => {
    expect(matches(parsePattern(pattern), url)).toBe(expected);
  });

  it('are not stalled by a long URL', () => {
    expect(matches(parsePattern('*://*/*a*a*a*a*a*b*'), `https://a.test/${'a'.repeat(500_000)}`)).toBe(false);
  });

  it.for(['', 'a.test', 'https://a.test', 'https://a*.test/', 'https://a.test:99999/', 'file:///*', '*://*/#x'])(
    'refuses %j',
    (pattern) => expect(() => parsePattern(pattern)).toThrow('is not a pattern'),
  );
});

describe('a capture', () => {
  const fresh = () => new Capture('c', { patterns: [], responseBodies: true, maxBodyBytes: MOST_BODY_BYTES });
  const exchange = (key: number, body = Buffer.alloc(0)) => ({
    ...{ captureId: 'c', key: String(key), requestId: '1', method: 'GET', url: 'https://a.test/', type: 'image' },
    ...{ startedAt: key, responseBody: { base64: body.toString('base64'), truncated: false } },
  });

  it('takes a repeated report once, and counts what it has no room for', () => {
    const capture = fresh();
    capture.add(exchange(0));
    for (let key = 0; key < MOST_ENTRIES + 2; key++) capture.add(exchange(key));
    expect([capture.entries.length, capture.dropped]).toEqual([MOST_ENTRIES, 2]);
  });

  it('cuts bodies once they fill it, and says so', () => {
    const capture = fresh();
    for (const [key, size] of [MOST_BODY_BYTES - 2, 5, 5].entries()) capture.add(exchange(key, Buffer.alloc(size)));
    expect(capture.entries.map(({ responseBody }) => [responseBody.bytes.length, responseBody.truncated])).toEqual([
      [MOST_BODY_BYTES - 2, false],
      [2, true],
      [0, true],
    ]);
  });

  it('masks a secret inside a binary body, which base64 would hide from the mask', () => {
    const capture = fresh();
    capture.add(exchange(0, Buffer.from('\0\xff hunter2', 'latin1')));
    const view = viewEntry(capture.entries[0], (text) => text.replace('hunter2', '***'));
    expect(view.response_body).toEqual({ base64: Buffer.from('\0\xff ***', 'latin1').toString('base64') });
  });
});
