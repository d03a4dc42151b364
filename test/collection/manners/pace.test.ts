import { describe, expect, it } from 'vitest';
import { Pace } from '../../../src/collection/manners/pace.js';

const NOW = Date.UTC(2030, 0, 1);

/** Returns the width after each answer. */
function answer(pace: Pace, times: number[], now = NOW): number[] {
  return times.map((milliseconds) => {
    pace.answered({ status: 200, milliseconds }, now);
    return pace.width;
  });
}
const steady = (count: number, milliseconds: number) => Array<number>(count).fill(milliseconds);

describe('the pace of a crawl', () => {
  it('stays at four pages for a steady site, with jitter and some answers that take seconds', () => {
    const times = Array.from({ length: 500 }, (_, index) => (index % 5 === 4 ? 6000 : 600 + ((index * 397) % 900)));
    expect(new Set(answer(new Pace(), times))).toEqual(new Set([4]));
  });

  it('narrows while the site is slow, and widens as it recovers', () => {
    const pace = new Pace();
    expect(answer(pace, [...steady(14, 600), ...steady(14, 5000)]).at(-1)).toBe(1);
    expect(answer(pace, steady(21, 600)).at(-1)).toBe(4);
  });

  it('gets used to a site that stays slower', () => {
    expect(answer(new Pace(), [...steady(7, 600), ...steady(70, 3000)]).at(-1)).toBe(4);
  });

  it.each([
    [{ retryAfter: '120' }, 120_000],
    [{ retryAfter: 'Tue, 01 Jan 2030 00:00:30 GMT' }, 30_000],
    [{ retryAfter: 'Mon, 01 Jan 2001 00:00:30 GMT', date: 'Mon, 01 Jan 2001 00:00:00 GMT' }, 30_000],
    [{ retryAfter: 'soon', date: 'today' }, 1000],
    [{ retryAfter: '-5' }, 1000],
  ])('waits after a 429 with %j for %i ms', (headers, wait) => {
    const pace = new Pace();
    pace.answered({ status: 429, milliseconds: 1, ...headers }, NOW);
    expect(pace.notBefore - NOW).toBe(wait);
  });

  it('doubles its wait up to a minute while the site refuses, and starts afresh after an answer', () => {
    const pace = new Pace();
    const refuse = () => {
      const now = Math.max(NOW, pace.notBefore);
      pace.answered({ status: 503, milliseconds: 1 }, now);
      return (pace.notBefore - now) / 1000;
    };
    expect(Array.from({ length: 8 }, refuse)).toEqual([1, 2, 4, 8, 16, 32, 60, 60]);
    answer(pace, [100], pace.notBefore);
    expect(refuse()).toBe(1);
  });

  it('counts the refusals of loads that ran together as one, and keeps the longest wait', () => {
    const pace = new Pace();
    for (const retryAfter of ['9', undefined, '2']) pace.answered({ status: 429, milliseconds: 1, retryAfter }, NOW);
    expect([pace.width, pace.notBefore - NOW]).toEqual([2, 9000]);
  });

  it('narrows for failures in a row, but not for one', () => {
    const pace = new Pace();
    const widths = Array.from({ length: 5 }, () => {
      pace.failed(NOW);
      return pace.width;
    });
    expect(widths).toEqual([4, 3, 2, 1, 1]);
  });
});
