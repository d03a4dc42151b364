import { expect, it } from 'vitest';
import { headersFor, placementOf, validatorOf } from '../../../src/session/downloads/ranges.js';
import { Setback, Setbacks } from '../../../src/session/downloads/setbacks.js';

const DATE = 'Mon, 01 Jan 2024 00:00:00 GMT';
const KNOWN = { total: 100, etag: '"a"', last_modified: DATE };
const REST = { 'content-range': 'bytes 40-99/100', 'content-length': '60', etag: '"a"', 'last-modified': DATE };

it.each([
  ['the rest', 206, {}, 40],
  ['the rest with no total', 206, { 'content-range': 'bytes 40-99/*' }, 40],
  ['the rest with no date', 206, { 'last-modified': undefined }, 40],
  ['the whole under a range that was only echoed', 200, { 'content-length': '100' }, 0],
  ['the whole as a 206 of a length that does not fit', 206, { 'content-length': '100' }, undefined],
  ['a 200 with a range and no length', 200, { 'content-length': undefined }, undefined],
  ['several ranges', 206, { 'content-range': undefined }, undefined],
  ['another total', 206, { 'content-range': 'bytes 40-99/101' }, undefined],
  ['a range past the total', 206, { 'content-range': 'bytes 40-100/100', 'content-length': '61' }, undefined],
  ['another date under the same ETag', 206, { 'last-modified': 'Tue' }, undefined],
  ['no validator', 206, { etag: undefined, 'last-modified': undefined }, undefined],
])('places %s', (_, status, headers, start) => {
  expect(placementOf({ status, headers: { ...REST, ...headers }, decoded: false }, KNOWN, 40)?.start).toBe(start);
});

it('trusts neither a weak ETag nor the ranges of a compressed answer', () => {
  expect(headersFor({ ...KNOWN, etag: 'W/"a"' }, 40)['If-Range']).toBe(DATE);
  expect([{ etag: 'W/"a"' }, { ...KNOWN, decoded: true }].map(validatorOf)).toEqual([undefined, undefined]);
  expect(placementOf({ status: 206, headers: REST, decoded: true }, KNOWN, 40)).toBeUndefined();
});

function triesUntilItGivesUp(facts, wasAnswered, code = 'connection_failed') {
  const [setbacks, tries] = [new Setbacks(), []];
  expect(() => {
    for (;;) tries.push(setbacks.after(new Setback({ code, message: 'Failed.' }, facts), wasAnswered));
  }).toThrow(/Failed/);
  return tries;
}

it('tries for a quarter of an hour once a site has answered, and briefly before', () => {
  for (const tries of [triesUntilItGivesUp({}, true), triesUntilItGivesUp({ status: 500 }, false)])
    expect(Math.round(tries.reduce((sum, { pauseMs }) => sum + pauseMs, 0) / 60_000)).toBe(15);
  expect(triesUntilItGivesUp({}, false).map(({ newCircuit }) => newCircuit)).toEqual([false, true]);
  expect(triesUntilItGivesUp({}, false, 'host_not_found')).toEqual([]);
});

it('keeps a rate limit on the same circuit, by seconds or by date', () => {
  expect(triesUntilItGivesUp({ status: 429 }, true).some(({ newCircuit }) => newCircuit)).toBe(false);
  const retryAfter = new Date(Date.now() + 300_000).toUTCString();
  expect(triesUntilItGivesUp({ status: 429, retryAfter }, true)[0].pauseMs).toBeGreaterThan(280_000);
  expect(triesUntilItGivesUp({ status: 503, retryAfter: '86400' }, true)).toEqual([]);
});
