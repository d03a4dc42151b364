import { expect, it } from 'vitest';
import { blockAdvice } from '../../../src/browser/navigation/block-pages.js';
import { parseRefresh } from '../../../src/browser/navigation/refresh.js';

it.each([
  ['30', { in_s: 30, url: 'https://a.test/own' }],
  ['5; url=next', { in_s: 5, url: 'https://a.test/base/next' }],
  [" 2.9 , URL = '/a b' x", { in_s: 2, url: 'https://a.test/a%20b' }],
  ['0;https://user:pw@b.test/', { in_s: 0, url: 'https://b.test/' }],
  ['soon', undefined],
  ['5x', undefined],
  ['1; url=https://', undefined],
])('reads the refresh %j', (text, refresh) => {
  expect(parseRefresh(text, 'https://a.test/base/', 'https://a.test/own')).toEqual(refresh);
});

it.each([
  [403, { 'cf-mitigated': 'challenge' }, 'challenge page of Cloudflare'],
  [202, { 'X-Amzn-Waf-Action': 'challenge' }, 'challenge page of AWS WAF'],
  [403, { Server: 'ddos-guard' }, 'through DDoS-Guard'],
  [429, {}, 'too many requests'],
])('takes status %i with %j for a block', (status, headers, words) => {
  expect(blockAdvice(status, Object.entries(headers))).toMatch(new RegExp(`${words}.*tor_new_circuit.*hand_over`));
});

it.each([
  [200, { Server: 'cloudflare' }],
  [404, { Server: 'cloudflare' }],
  [403, { Server: 'nginx' }],
])("takes status %i with %j for the site's own answer", (status, headers) => {
  expect(blockAdvice(status, Object.entries(headers))).toBeUndefined();
});
