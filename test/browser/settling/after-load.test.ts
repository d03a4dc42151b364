import { describe, expect, it } from 'vitest';
import { contentOf, isUsableOrStalled, settleAfterLoad } from '../../../src/browser/settling/after-load.js';
import { HangingPaths } from '../../../src/browser/settling/hanging-paths.js';
import { chain, scriptedPage } from './scripted-page.js';

function arriving({ contentAt = 0, content = 'enough', fetchesUntil = 0, ...script }) {
  const clock = scriptedPage(script);
  return {
    ...clock,
    wasFetching: () => clock.now() < fetchesUntil,
    read: () => Promise.resolve(clock.now() >= contentAt ? content : 'nothing'),
  };
}

describe('a page that has loaded', () => {
  it.each([
    ['is whole', {}, 0, 0],
    ['is empty', { contentAt: Infinity }, 300, 300],
    ['fetches its content in a chain', { requests: chain(10, 1500), contentAt: 15_000 }, 15_000, 15_100],
    ['begins to fetch a moment later', { requests: [{ from: 200, to: 3000 }], contentAt: 3000 }, 3000, 3100],
    ['is read before its request is announced', { requests: [{ from: 30, to: 900 }], fetchesUntil: 900 }, 900, 1000],
    ['is read just before its request ends', { fetchesUntil: 1 }, 300, 300],
    ['shows a heading and fetches in a chain', { requests: chain(6, 1500), content: 'little' }, 9000, 9100],
    ['is whole and opens a request that never ends', { requests: [{ from: 0 }] }, 4000, 4100],
    ['is whole and goes on fetching', { requests: chain(30, 1500) }, 8000, 8100],
    ['is empty and has stalled', { requests: [{ from: 0 }], contentAt: Infinity }, 15_000, 15_400],
    ['outlasts the call', { requests: chain(99, 1500), contentAt: Infinity, latest: 20_000 }, 20_000, 20_100],
    ['leaves', { requests: [{ from: 0 }], leavesAt: 700 }, 700, 750],
  ])('and %s', async (_name, script, earliest, latest) => {
    const page = arriving(script);
    await settleAfterLoad(page);
    expect(page.now()).toBeGreaterThanOrEqual(earliest);
    expect(page.now()).toBeLessThanOrEqual(latest);
  });
});

describe('a page that is still loading', () => {
  it.each([
    ['text, and a picture that never comes', {}, 0, 2000],
    ['text, and a script that blocks the parser', { requests: [{ from: 0 }] }, undefined, 9000],
    ['nothing, and a picture that never comes', { contentAt: Infinity }, 0, 10_000],
    ['nothing, and scripts that come one by one', { requests: chain(8, 4000), contentAt: 32_000 }, undefined, 32_000],
    ['nothing, and a script that never comes', { requests: [{ from: 0 }], contentAt: Infinity }, undefined, 20_000],
  ])('with %s', async (_name, script, parsedAt, usableAt) => {
    const page = arriving(script);
    while (!(await isUsableOrStalled(page, { committedAt: 0, parsedAt }))) await page.pause();
    expect(page.now()).toBe(usableAt);
  });
});

it.each([
  ['', 'nothing'],
  ['"Loading…"', 'nothing'],
  ['heading "Inbox"', 'little'],
  [`"${'Loading docks. '.repeat(40)}"`, 'enough'],
])('judges how much the outline %j shows', (outline, content) => expect(contentOf(outline)).toBe(content));

it('learns that a path hangs, whatever its query, and unlearns it after a plain answer', () => {
  const paths = new HangingPaths();
  const second = { startedAt: 8000, endedAt: undefined };
  expect(paths.begin('GET', '/poll?n=1', { startedAt: 0 })).toBe(false);
  expect(paths.begin('GET', '/poll?n=2', second)).toBe(true);
  expect(paths.begin('GET', '/other', { startedAt: 8000 })).toBe(false);
  second.endedAt = 8100;
  expect(paths.begin('GET', '/poll?n=3', { startedAt: 20_000 })).toBe(false);
});
