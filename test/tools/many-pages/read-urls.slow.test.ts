import { expect, it } from 'vitest';
import { useSite } from '../../harness/browsing.js';
import { lab } from '../../harness/lab.js';
import { useServer } from '../../harness/lab-server.js';
import { useSlowLab } from '../../harness/slow-lab.js';
import { textsOf, withEnoughTime } from './replies.js';

const slow = useSlowLab();
const server = useServer(() => ({ args: slow.args }));
const sites = Array.from({ length: 6 }, () => useSite({ '/': '<title>Up</title>Open today' }));

it("reads the live sites of a list at Tor's pace, and tells each kind of dead one apart", async () => {
  await server.call('browser_navigate', { url: lab.urls.news });
  const { deadOnion, silentOnion, stalls, stallsHalfway, resets } = slow.urls;
  const live = [lab.urls.onion, ...sites.map(({ url }) => url())];
  const urls = [silentOnion, stalls, deadOnion, resets, stallsHalfway, ...live];
  // The browser asks a site that resets ten times, at three round trips each.
  const reply = await withEnoughTime(35, async (timeout) => {
    const attempt = await server.call('browser_read_urls', { urls, timeout });
    return attempt.results.slice(2).every(({ unfinished }) => !unfinished) && attempt;
  });
  const [silent, stalled, dead, reset, halfway, ...rest] = reply.results;
  expect(rest.map(({ status }) => status)).toEqual(live.map(() => 200));
  expect(textsOf(reply)[live[6]]).toBe('Open today\n');
  expect(silent).toMatchObject({ unfinished: true, error: expect.stringMatching(/tor .* onion service/) });
  expect(stalled).toMatchObject({ unfinished: true, error: expect.stringContaining('tor has connected') });
  expect([dead.code, dead.unfinished]).toEqual([expect.stringMatching(/^onion_/), undefined]);
  expect([reset.code, reset.unfinished]).toEqual(['tls_error', undefined]);
  expect(reset.error).toContain('broke off');
  expect(halfway).toMatchObject({ status: 200, loading: true });
  expect(textsOf(reply)[stallsHalfway]).toMatch(/\w/);
}, 240_000);
