import { expect, it } from 'vitest';
import { settleAfterAction } from '../../../src/browser/settling/after-action.js';
import { chain, scriptedPage } from './scripted-page.js';

/** When the wait ends, and when the page was last compared. */
async function settle({ changesAt = [] as number[], animationEndsAt = 0, typed = false, ...script }) {
  const clock = scriptedPage(script);
  const mutations = () => changesAt.filter((at) => at <= clock.now()).length;
  let comparedAt;
  await settleAfterAction({
    ...clock,
    activity(longestMs) {
      const left = Math.max(animationEndsAt - clock.now(), 0);
      return Promise.resolve({ mutations: mutations(), animationMs: left <= longestMs ? left : 0, typed });
    },
    compare() {
      comparedAt = clock.now();
      return Promise.resolve(mutations() > 0);
    },
  });
  return { endedAt: clock.now(), comparedAt };
}

const everyFrame = Array.from({ length: 1000 }, (_, frame) => frame * 10);

it.each([
  ['a change at once', { changesAt: [0] }, 0, 50],
  ['no change at all', {}, 300, 350],
  ['a change that a short timer makes', { changesAt: [200] }, 200, 350],
  ['a request', { requests: [{ from: 0, to: 2000 }], changesAt: [0, 2000] }, 2000, 2100],
  ['a request that is announced late', { requests: [{ from: 100, to: 900 }], changesAt: [900] }, 900, 1000],
  ['a chain of requests with nothing to show', { requests: chain(8, 1500), changesAt: [12_000] }, 12_000, 12_100],
  ['a chain of requests after an answer', { requests: chain(20, 1500), changesAt: [0] }, 8000, 8100],
  ['a request that never ends', { requests: [{ from: 0 }], changesAt: [0] }, 8000, 8100],
  ['a long poll that is known as one', { requests: [{ from: 0, hangs: true }], changesAt: [0] }, 1000, 1100],
  ['a URL that is being polled', { requests: [{ from: 0, repeats: 3 }], changesAt: [0] }, 0, 50],
  ['an animation', { animationEndsAt: 400, changesAt: [0, 410] }, 410, 500],
  ['an animation of a minute', { animationEndsAt: 60_000, changesAt: [0] }, 0, 50],
  ['a page that never stops changing', { changesAt: everyFrame }, 700, 750],
  [
    'typing and a debounced request',
    { typed: true, requests: [{ from: 500, to: 1500 }], changesAt: [0, 1500] },
    1500,
    1600,
  ],
  ['a call that is running out', { requests: [{ from: 0 }], latest: 3000 }, 3000, 3100],
])('after %s', async (_name, script, earliest, latest) => {
  const { endedAt, comparedAt } = await settle(script);
  expect(endedAt).toBeGreaterThanOrEqual(earliest);
  expect(endedAt).toBeLessThanOrEqual(latest);
  expect(comparedAt).toBe(endedAt);
});

it('stops as soon as the page begins to leave', async () => {
  expect(await settle({ requests: [{ from: 0 }], leavesAt: 120 })).toEqual({ endedAt: 120, comparedAt: undefined });
});
